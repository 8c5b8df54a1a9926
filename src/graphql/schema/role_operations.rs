use async_graphql::{Context, Object};

use super::connection::Connection;
use super::nodes::Role;
use super::role_inputs::{CreateRoleInput, RoleListsInput, UpdateRoleInput};
use crate::graphql::context::{Api, Found};
use crate::model::{self, AnyId, Id, Result, TenantId};
use crate::service::Criterion;

#[derive(Default)]
pub struct RoleQuery;

#[Object]
impl RoleQuery {
    /// The role with this id, or null.
    async fn role(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The role's id.")] id: Id<model::Role>,
    ) -> Found<Role> {
        Api(ctx).find(id).await
    }

    /// A tenant's own roles.
    async fn roles(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The partner or client that they belong to.")] tenant_id: TenantId,
        #[graphql(desc = "A part of the name, in any letter case.")] search: Option<String>,
        #[graphql(desc = "Page size: 100 by default, at most 1,000.")] first: Option<i32>,
        #[graphql(desc = "The previous page's `endCursor`.")] after: Option<String>,
    ) -> Result<Connection<Role>> {
        let criteria = [
            Some(Criterion::OwnedBy(tenant_id)),
            search.map(Criterion::Search),
        ];
        Api(ctx).list(criteria, first, after).await
    }
}

#[derive(Default)]
pub struct RoleMutation;

#[Object]
impl RoleMutation {
    /// Creates a role. The caller must hold all the access that it gives, for as long as it gives it.
    async fn create_role(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The partner or client that it will belong to.")] tenant_id: TenantId,
        #[graphql(desc = "Its fields and lists.")] input: CreateRoleInput,
    ) -> Result<Role> {
        Api(ctx).write(input.command(tenant_id)).await
    }

    /// Changes a role. A list that is sent replaces the stored one.
    async fn update_role(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The role's id.")] id: Id<model::Role>,
        #[graphql(desc = "The fields and lists to change.")] input: UpdateRoleInput,
        #[graphql(desc = "Refuse with `CONFLICT` unless the role has this version.")]
        expected_version: Option<i32>,
    ) -> Result<Role> {
        Api(ctx)
            .write(input.command(id).expecting(expected_version))
            .await
    }

    /// Deletes a role that is not a default role. Returns its id.
    async fn delete_role(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The role's id.")] id: Id<model::Role>,
        #[graphql(desc = "Refuse with `CONFLICT` unless the role has this version.")]
        expected_version: Option<i32>,
    ) -> Result<AnyId> {
        Api(ctx).delete(id, expected_version).await
    }

    /// Adds to a role's lists and leaves the rest of them alone. Repeating it is harmless.
    async fn add_to_role(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The role's id.")] id: Id<model::Role>,
        #[graphql(desc = "What to add. A holder sent with an expiry gets that expiry.")]
        input: RoleListsInput,
        #[graphql(desc = "Refuse with `CONFLICT` unless the role has this version.")]
        expected_version: Option<i32>,
    ) -> Result<Role> {
        Api(ctx)
            .write(input.add_to(id).expecting(expected_version))
            .await
    }

    /// Removes from a role's lists and leaves the rest of them alone. Repeating it is harmless.
    async fn remove_from_role(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The role's id.")] id: Id<model::Role>,
        #[graphql(desc = "What to remove. Expiries play no part.")] input: RoleListsInput,
        #[graphql(desc = "Refuse with `CONFLICT` unless the role has this version.")]
        expected_version: Option<i32>,
    ) -> Result<Role> {
        Api(ctx)
            .write(input.remove_from(id).expecting(expected_version))
            .await
    }
}
