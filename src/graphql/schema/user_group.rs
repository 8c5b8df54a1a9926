use async_graphql::{Context, InputObject, MaybeUndefined, Object};

use super::connection::Connection;
use super::declare::{node_fields, query_fields};
use super::inputs::{IdRef, references, set};
use super::nodes::{Role, User, UserGroup};
use crate::graphql::context::{Api, Found};
use crate::graphql::fast_path::List;
use crate::model::{self, AnyId, Id, Relation, Result, TenantId};
use crate::service::{Command, Criterion, Route};

node_fields!(
    /// Users of one tenant who hold roles together.
    impl UserGroup {
        /// Unique among the partner's user groups.
        fn id(&self) -> &Id<model::UserGroup> {
            &self.0.id
        }

        /// The same as `id`, under OpsRamp's name.
        fn unique_id(&self) -> &Id<model::UserGroup> {
            &self.0.id
        }

        /// The partner or client that it belongs to.
        fn tenant_id(&self) -> &TenantId {
            &self.0.tenant
        }

        /// What people call it.
        fn name(&self) -> &str {
            &self.0.name
        }

        /// What it is for.
        fn description(&self) -> Option<&str> {
            self.0.description.as_deref()
        }

        /// The members.
        async fn users(&self, ctx: &Context<'_>) -> Result<List<User>> {
            Api(ctx)
                .linked(Relation::UserGroupMembers, self.0.upcast())
                .await
        }
    }

    #[connections]
    impl UserGroup {
        /// `users`, in pages.
        async fn users_connection(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<User>> {
            Api(ctx)
                .nested(
                    Route::Entries(Relation::UserGroupMembers),
                    self.0.upcast(),
                    list,
                )
                .await
        }

        /// The roles that name it, expired assignments included.
        async fn roles(&self, ctx: &Context<'_>, list: ListArguments) -> Result<Connection<Role>> {
            Api(ctx)
                .nested(Route::Owners(Relation::UserGroups), self.0.upcast(), list)
                .await
        }
    }
);

/// A new user group.
#[derive(InputObject)]
struct CreateUserGroupInput {
    /// An id from another system. One is generated if it is omitted.
    unique_id: Option<Id<model::UserGroup>>,
    /// What people call it.
    name: String,
    /// What it is for.
    description: Option<String>,
    /// The first members, from the same tenant.
    users: Option<Vec<IdRef>>,
}

/// An omitted field stays as it is. Null clears a field that can be null, and otherwise counts as omitted.
#[derive(InputObject)]
struct UpdateUserGroupInput {
    /// A new name.
    name: Option<String>,
    /// What it is for.
    description: MaybeUndefined<String>,
}

#[derive(Default)]
pub struct UserGroupQuery;

query_fields!(
    #[Object]
    impl UserGroupQuery {
        /// The user group with this id, or null.
        async fn user_group(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "The user group's id.")] id: Id<model::UserGroup>,
        ) -> Found<UserGroup> {
            Api(ctx).find(id).await
        }
    }

    #[connections]
    impl UserGroupQuery {
        /// The user groups that the caller may view.
        async fn user_groups(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "Only those of this partner or client.")] tenant_id: Option<TenantId>,
        ) -> Result<Connection<UserGroup>> {
            let criteria = [tenant_id.map(Criterion::OwnedBy)];
            Api(ctx).list(criteria, list).await
        }
    }
);

#[derive(Default)]
pub struct UserGroupMutation;

#[Object]
impl UserGroupMutation {
    /// Creates a user group.
    async fn create_user_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The partner or client that it will belong to.")] tenant_id: TenantId,
        #[graphql(desc = "Its fields.")] input: CreateUserGroupInput,
    ) -> Result<UserGroup> {
        let command = Command::create(tenant_id, input.unique_id, move |group, edits| {
            group.name = input.name;
            group.description = input.description;
            edits.add(
                Relation::UserGroupMembers,
                &references(input.users.unwrap_or_default()),
            );
        });
        Api(ctx).write(command).await
    }

    /// Changes a user group's name or description. Files find it by name, so renaming it takes what
    /// changing its members does.
    async fn update_user_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The user group's id.")] id: Id<model::UserGroup>,
        #[graphql(desc = "The fields to change.")] input: UpdateUserGroupInput,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<UserGroup> {
        let command = Command::update(id, move |group, _| {
            set(&mut group.name, input.name);
            input.description.update_to(&mut group.description);
        })
        .touching([]);
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Deletes a user group, and removes it from the roles that name it. Returns its id.
    async fn delete_user_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The user group's id.")] id: Id<model::UserGroup>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<AnyId> {
        Api(ctx).delete(id, expected_version).await
    }

    /// Adds users to a group. Repeating it is harmless.
    async fn add_users_to_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The group's id.")] group_id: Id<model::UserGroup>,
        #[graphql(desc = "The users' ids.")] user_ids: Vec<AnyId>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<UserGroup> {
        let command =
            Command::add_members(group_id, Relation::UserGroupMembers, "userIds", user_ids);
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Removes users from a group. Repeating it is harmless.
    async fn remove_users_from_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The group's id.")] group_id: Id<model::UserGroup>,
        #[graphql(desc = "The users' ids.")] user_ids: Vec<AnyId>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<UserGroup> {
        let command = Command::remove_members(group_id, Relation::UserGroupMembers, user_ids);
        Api(ctx).write(command.expecting(expected_version)).await
    }
}
