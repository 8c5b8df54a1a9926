use async_graphql::{Context, Object};
use futures_util::FutureExt;

use super::declare::node_fields;
use super::nodes::Partner;
use crate::graphql::context::Api;
use crate::model::{Result, TenantId};

node_fields!(
    /// The provider that all of the caller's objects belong to.
    impl Partner {
        /// The `tenantId` of its own users, groups and roles.
        fn id(&self) -> &TenantId {
            &self.0.id
        }

        /// What people call it.
        fn name(&self) -> &str {
            &self.0.name
        }
    }
);

#[derive(Default)]
pub struct PartnerQuery;

#[Object]
impl PartnerQuery {
    /// The caller's partner.
    async fn partner(&self, ctx: &Context<'_>) -> Result<Partner> {
        let partner = Api(ctx).session()?.own_partner().boxed().await?;
        Api(ctx).node(&partner).await
    }
}
