use async_graphql::{Context, Object};

use super::connection::Connection;
use super::declare::query_fields;
use super::nodes::Role;
use super::role_inputs::{CreateRoleInput, RoleListsInput, UpdateRoleInput};
use crate::graphql::context::{Api, Found};
use crate::model::{self, AnyId, Id, Kind, Relation, Result, TenantId};
use crate::service::{Criterion, Filter, RoleFilter};

#[derive(Default)]
pub struct RoleQuery;

query_fields!(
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
    }

    #[connections]
    impl RoleQuery {
        /// The roles that the caller may view.
        async fn roles(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "Only those that belong to this partner or client.")]
            tenant_id: Option<TenantId>,
            #[graphql(desc = "Only those that this user holds now, directly or through a group.")]
            user_id: Option<Id<model::User>>,
            #[graphql(desc = "Only those given to this user group, expired assignments included.")]
            user_group_id: Option<AnyId>,
            #[graphql(desc = "Only those that reach this client, also through `allClients`.")]
            client_id: Option<TenantId>,
            #[graphql(desc = "Only those that use this permission set.")] permission_set_id: Option<
                i32,
            >,
        ) -> Result<Connection<Role>> {
            let session = Api(ctx).session()?;
            let set = permission_set_id.map(|id| Id::from_number(id).cast());
            let of_roles = [
                user_id.map(|user| RoleFilter::HeldBy(user, session.now())),
                user_group_id.map(|group| RoleFilter::Names(Relation::UserGroups, group)),
                client_id.map(RoleFilter::Reaches),
                set.map(|set| RoleFilter::Names(Relation::Permissions, set)),
            ];
            let mut filter = Filter::new(Kind::Role, tenant_id.map(Criterion::OwnedBy));
            filter.of_roles.extend(of_roles.into_iter().flatten());
            Ok(Api(ctx).filtered(filter, list).await?.into())
        }
    }
);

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
