use std::sync::Arc;

use async_graphql::{Context, Enum, Object};
use futures_util::FutureExt;

use super::arguments::PageArguments;
use super::row_connection::row_connection;
use crate::graphql::context::Api;
use crate::graphql::fast_path::{JsonObject, List, Single};
use crate::model::paging::Sort;
use crate::model::{self, AnyId, Id, Kind, Result, Timestamp};
use crate::service;

const BY_NAME: Sort = Sort {
    by_name: true,
    descending: false,
};

/// The kinds of object that a role reaches.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum OwnResourceKind {
    /// A client.
    Client,
    /// A device.
    Device,
    /// A credential set.
    CredentialSet,
}

pub struct OwnAccess;

impl JsonObject for OwnAccess {}

/// What the caller may do now. It takes no right, and is never cut short.
#[Object]
impl OwnAccess {
    /// Each way in which the caller holds a role, by the role's name.
    async fn grants(&self, ctx: &Context<'_>) -> Result<List<OwnGrant>> {
        let session = Api(ctx).session()?;
        let grants = Api(ctx).one_at_a_time(session.own_grants().boxed()).await?;
        grant_list(ctx, &grants).await
    }

    /// The objects on which the caller may do anything, by name, whether or not they may view them.
    #[allow(clippy::too_many_arguments, reason = "each is an argument in GraphQL")]
    async fn resources(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "What to list.")] kind: OwnResourceKind,
        #[graphql(desc = "Only what this role of the caller reaches.")] role_id: Option<
            Id<model::Role>,
        >,
        #[graphql(desc = "A part of the name, whatever its letter case and accents.")]
        search: Option<String>,
        #[graphql(desc = "How many items from the start: 100 by default, at most 1,000.")]
        first: Option<i32>,
        #[graphql(desc = "Only items after this cursor.")] after: Option<String>,
        #[graphql(desc = "How many items from the end: at most 1,000.")] last: Option<i32>,
        #[graphql(desc = "Only items before this cursor.")] before: Option<String>,
    ) -> Result<OwnResourceConnection> {
        let kind = match kind {
            OwnResourceKind::Client => Kind::Client,
            OwnResourceKind::Device => Kind::Device,
            OwnResourceKind::CredentialSet => Kind::CredentialSet,
        };
        let page = PageArguments {
            first,
            after,
            last,
            before,
        };
        let (session, paging) = (Api(ctx).session()?, page.read(ctx, BY_NAME, Some(kind))?);
        let page = session.own_resources(kind, role_id.as_ref(), search.as_deref(), &paging);
        let page = Api(ctx).one_at_a_time(page.boxed()).await?;
        let grants = page.items().map(|it| it.grants.len()).sum::<usize>();
        Api(ctx)
            .charge_for(0, grants * size_of::<Arc<service::OwnGrant>>())
            .await?;
        Ok(OwnResourceConnection(page))
    }
}

struct OwnGrant(Arc<service::OwnGrant>);

impl JsonObject for OwnGrant {}

/// One way in which the caller holds a role now.
#[Object]
impl OwnGrant {
    /// The role's id.
    fn role_id(&self) -> &Id<model::Role> {
        &self.0.role
    }

    /// The role's name.
    fn role_name(&self) -> &str {
        &self.0.role_name
    }

    /// The name of the group through which they hold it. Null if they hold it directly.
    fn via_user_group_name(&self) -> Option<&str> {
        self.0.group_name.as_deref()
    }

    /// When this assignment ends, if ever.
    fn expires_at(&self) -> Option<Timestamp> {
        self.0.expires_at
    }

    /// The actions of all the role's permission sets, in alphabetical order.
    async fn actions(&self, ctx: &Context<'_>) -> Result<Vec<&str>> {
        let actions = Vec::from_iter(self.0.actions.iter().map(|it| it.as_str()));
        let text = actions.iter().map(|it| it.len()).sum();
        Api(ctx).charge_for(actions.len(), text).await?;
        Ok(actions)
    }

    /// Whether the actions hold on the partner itself too.
    fn reaches_partner(&self) -> bool {
        self.0.reaches_partner
    }

    /// Whether it covers every device of the clients that it reaches.
    fn all_devices(&self) -> bool {
        self.0.all_devices
    }

    /// Whether it covers every credential set of the clients that it reaches.
    fn all_credentials(&self) -> bool {
        self.0.all_credentials
    }
}

async fn grant_list(
    ctx: &Context<'_>,
    grants: &[Arc<service::OwnGrant>],
) -> Result<List<OwnGrant>> {
    let text = grants
        .iter()
        .map(|it| it.role_name.len() + it.group_name.as_ref().map_or(0, String::len));
    let text = text.sum();
    Api(ctx).charge_for(grants.len(), text).await?;
    Ok(grants.iter().cloned().map(OwnGrant).collect())
}

struct OwnResource<'a>(&'a service::OwnResource);

impl JsonObject for OwnResource<'_> {}

/// Something on which the caller may do an action. Its other fields take the right to view it.
#[Object]
impl OwnResource<'_> {
    /// Its id, for `checkAccess`.
    // Not `id`: a client's cache would take a device and a client of one id for the same object.
    fn resource_id(&self) -> &AnyId {
        &self.0.id
    }

    /// Its name, or a device's host name if it has one.
    fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// The name of its client. For a client, that is its own.
    fn client_name(&self) -> &str {
        &self.0.client_name
    }

    /// Every grant that covers it.
    async fn grants(&self, ctx: &Context<'_>) -> Result<List<OwnGrant>> {
        grant_list(ctx, &self.0.grants).await
    }
}

row_connection!(
    /// One page of what the caller reaches, ordered by name.
    OwnResourceConnection of OwnResourceEdge to OwnResource from service::OwnResource
);
