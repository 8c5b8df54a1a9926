//! The subgraph's two root fields. They are ordinary resolvers, because async-graphql's own fail
//! the whole of `_entities` for one bad representation.

use async_graphql::{Any, Context, Object, SimpleObject, Union, Value};
use futures_util::future::join_all;

use super::nodes::{
    Client, CredentialSet, Device, DeviceGroup, PermissionSet, Role, User, UserGroup,
};
use crate::access::Visible;
use crate::graphql::context::{Api, Node};
use crate::graphql::fast_path::SparseList;
use crate::model::{self, AnyId, Error, Fault, Kind, Path, Result, limits};

macro_rules! entities {
    ($($name:ident),*) => {
        pub const ENTITIES: &[&str] = &[$(stringify!($name)),*];

        /// Anything that other subgraphs can refer to by `id`.
        #[derive(Union)]
        #[graphql(name = "_Entity")]
        enum Entity {
            $($name($name),)*
        }

        impl Entity {
            fn kind(type_name: &str) -> Option<Kind> {
                match type_name {
                    $(stringify!($name) => Some(Kind::$name),)*
                    _ => None,
                }
            }

            fn of(object: &Visible<model::Object>) -> Option<Self> {
                None$(.or_else(|| object.downcast().map($name::new).map(Self::$name)))*
            }
        }
    };
}

entities!(
    Role,
    User,
    UserGroup,
    Client,
    Device,
    DeviceGroup,
    CredentialSet,
    PermissionSet
);

/// Gives the text for `_service`. It is handed in as data, since it is made from the finished schema.
pub struct SubgraphSdl(pub Box<dyn Fn() -> &'static str + Send + Sync>);

/// This subgraph.
#[derive(SimpleObject)]
#[graphql(name = "_Service")]
struct Subgraph {
    /// Its schema, with the federation directives.
    sdl: &'static str,
}

#[derive(Default)]
pub struct FederationQuery;

#[Object]
impl FederationQuery {
    /// For federated gateways: this subgraph's schema.
    #[graphql(name = "_service")]
    async fn service(&self, ctx: &Context<'_>) -> Result<Subgraph> {
        let sdl = ctx.data_opt::<SubgraphSdl>();
        let sdl = sdl
            .ok_or_else(|| Error::internal("a schema without its text"))?
            .0();
        Api(ctx).charge_for(1, sdl.len()).await?;
        Ok(Subgraph { sdl })
    }

    /// For federated gateways: the entities with these keys, in order. A hidden or unknown one is
    /// null.
    #[graphql(name = "_entities")]
    async fn entities(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Each has `__typename` and `id`.")] representations: Vec<Any>,
    ) -> Result<SparseList<Option<Result<Entity>>>> {
        if representations.len() > limits::REFERENCES_PER_LIST {
            let message = format!("holds at most {} entities", limits::REFERENCES_PER_LIST);
            return Err(Error::violation(
                "representations",
                Fault::TooLarge,
                message,
            ));
        }
        let api = Api(ctx);
        api.charge_for(0, representations.len() * size_of::<Value>())
            .await?;
        let entities = representations
            .iter()
            .enumerate()
            .map(|(index, it)| entity(api, index, &it.0));
        let entities: Vec<_> = entities.collect();
        let entities = join_all(entities).await.into_iter();
        Ok(SparseList(entities.map(Result::transpose).collect()))
    }
}

async fn entity(api: Api<'_>, index: usize, representation: &Value) -> Result<Option<Entity>> {
    let (kind, id) = key(representation).ok_or_else(|| {
        let path = Path::from("representations").index(index);
        Error::violation(
            path,
            Fault::Invalid,
            "must have the __typename of an entity, and an id",
        )
    })?;
    let Some(object) = api.loaders()?.object(kind, id).await? else {
        return Ok(None);
    };
    api.charge(&[&object]).await?;
    Ok(Entity::of(&object))
}

fn key(representation: &Value) -> Option<(Kind, AnyId)> {
    let Value::Object(fields) = representation else {
        return None;
    };
    let Value::String(type_name) = fields.get("__typename")? else {
        return None;
    };
    let kind = Entity::kind(type_name)?;
    match fields.get("id")? {
        Value::String(id) => Some((kind, kind.read_id(id))),
        Value::Number(id) => Some((kind, kind.read_id(&id.to_string()))),
        _ => None,
    }
}
