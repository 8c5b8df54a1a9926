//! `Query.node` and its interface, as Relay wants them. The subgraph schema leaves both out.

use async_graphql::{Context, Interface, Object};
use futures_util::FutureExt;

use super::audit::AuditEvent;
use super::node_id::{self, Named};
use super::nodes::{
    ApiKey, Client, CredentialSet, Device, DeviceGroup, Partner, PermissionSet, Role, User,
    UserGroup,
};
use crate::access::Visible;
use crate::graphql::context::{Api, Node};
use crate::model::{self, AnyId, Kind, Result};

macro_rules! any_node {
    ($($name:ident),*) => {
        /// Anything that has a `nodeId`.
        #[derive(Interface)]
        #[graphql(
            name = "Node",
            field(name = "nodeId", method = "await_node_id", ty = "AnyId", desc = "Unique among all objects of any kind.")
        )]
        enum AnyNode {
            $($name($name),)*
            AuditEvent(AuditEvent),
        }

        impl AnyNode {
            fn of(object: &Visible<model::Object>) -> Result<Self> {
                match object.kind() {
                    $(Kind::$name => $name::of(object).map(Self::$name),)*
                }
            }
        }

        // The derive awaits an interface's fields, and `nodeId` is a stored one.
        $(impl $name {
            async fn await_node_id(&self, ctx: &Context<'_>) -> Result<AnyId> {
                Ok(node_id::of_object(ctx, &self.0.upcast()))
            }
        })*
    };
}

impl AuditEvent {
    async fn await_node_id(&self, ctx: &Context<'_>) -> Result<AnyId> {
        Ok(self.node_id(ctx))
    }
}

any_node!(
    Partner,
    Client,
    User,
    UserGroup,
    Device,
    DeviceGroup,
    CredentialSet,
    PermissionSet,
    Role,
    ApiKey
);

#[derive(Default)]
pub struct NodeQuery;

#[Object]
impl NodeQuery {
    /// The object with this `nodeId`, or null.
    async fn node(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "An object's `nodeId`.")] node_id: AnyId,
    ) -> Option<Result<AnyNode>> {
        find(Api(ctx), node_id.as_str()).boxed().await.transpose()
    }
}

async fn find(api: Api<'_>, node_id: &str) -> Result<Option<AnyNode>> {
    let session = api.session()?;
    let object = match node_id::read(api.0, node_id)? {
        Named::OfAnotherPartner => None,
        Named::Object(Kind::Partner, id) => {
            Some(session.own_partner().await?).filter(|it| it.id() == id)
        }
        Named::Object(kind, id) => api.loaders()?.object(kind, id).await?,
        Named::AuditEvent(id) => {
            api.charge_for(1, 0).await?;
            let event = api.one_at_a_time(session.audit_event(&id).boxed()).await?;
            return Ok(event.map(AuditEvent::from).map(AnyNode::AuditEvent));
        }
    };
    let Some(object) = object else {
        return Ok(None);
    };
    api.charge(&[&object]).await?;
    AnyNode::of(&object).map(Some)
}
