use async_graphql::{Context, Object, Subscription};
use futures_util::{Stream, stream};

use super::audit::WriteOperation;
use super::nodes::Role;
use crate::graphql::context::Api;
use crate::model::{self, Id, Result, TenantId};
use crate::service::RoleEvent;

struct RoleChange(RoleEvent);

/// A role was created, changed or deleted.
#[Object]
impl RoleChange {
    /// What happened to it.
    fn operation(&self) -> WriteOperation {
        self.0.operation.into()
    }

    /// The role's id.
    fn role_id(&self) -> &Id<model::Role> {
        &self.0.role_id
    }

    /// The tenant that it belongs to.
    fn tenant_id(&self) -> &TenantId {
        &self.0.tenant
    }

    /// The role as it is when this is sent. Null once it is deleted.
    async fn role(&self, ctx: &Context<'_>) -> Option<Result<Role>> {
        Some(Api(ctx).node(self.0.role.as_ref()?).await)
    }
}

pub struct Subscription;

/// Live updates, over WebSocket at `/graphql` with the protocol `graphql-transport-ws`.
#[Subscription]
impl Subscription {
    /// Each change, from any node or import, to a role that the caller may view when it is sent.
    async fn role_changed(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Only this tenant's roles.")] tenant_id: Option<TenantId>,
    ) -> impl Stream<Item = RoleChange> {
        // The engine runs this once for each event, so that each gets a fresh caller and loaders.
        let event = ctx.data_opt::<RoleEvent>().cloned();
        let wanted = event.filter(|event| tenant_id.is_none_or(|tenant| tenant == event.tenant));
        stream::iter(wanted.map(RoleChange))
    }
}
