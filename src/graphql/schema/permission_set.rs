use async_graphql::{Context, InputObject, MaybeUndefined, Object};

use futures_util::FutureExt;

use super::connection::Connection;
use super::declare::{node_fields, query_fields};
use super::inputs::set;
use super::nodes::{PermissionSet, Role};
use super::role::RoleScope;
use crate::graphql::context::{Api, Found};
use crate::model::{self, Id, Relation, Result, TenantId};
use crate::service::{Command, Criterion, Route};

node_fields!(
    /// A named list of actions.
    impl PermissionSet {
        /// Unique among the partner's permission sets.
        fn id(&self) -> i32 {
            self.0.id.number()
        }

        /// The partner or client that it belongs to.
        fn tenant_id(&self) -> &TenantId {
            &self.0.tenant
        }

        /// The scope of the roles that can use it.
        fn scope(&self) -> RoleScope {
            self.0.scope.into()
        }

        /// What people call it.
        fn name(&self) -> &str {
            &self.0.name
        }

        /// What it is for.
        fn description(&self) -> Option<&str> {
            self.0.description.as_deref()
        }

        /// Each is `area:verb`. `area:manage` covers every verb of its area, and `*` everything.
        fn actions(&self) -> Vec<&str> {
            self.0.actions.iter().map(model::Action::as_str).collect()
        }
    }

    #[connections]
    impl PermissionSet {
        /// The roles that use it.
        async fn roles(&self, ctx: &Context<'_>, list: ListArguments) -> Result<Connection<Role>> {
            Api(ctx)
                .nested(Route::Owners(Relation::Permissions), self.0.upcast(), list)
                .await
        }
    }
);

/// A new permission set.
#[derive(InputObject)]
struct CreatePermissionSetInput {
    /// An id from another system. One is generated if it is omitted.
    id: Option<i32>,
    /// What people call it.
    name: String,
    /// What it is for.
    description: Option<String>,
    /// `MSP` by default for the partner, and always `CLIENT` for a client.
    scope: Option<RoleScope>,
    /// Each is `area:verb`, `area:manage` or `*`.
    actions: Option<Vec<String>>,
}

/// An omitted field stays as it is. Null clears a field that can be null, and otherwise counts as omitted.
#[derive(InputObject)]
struct UpdatePermissionSetInput {
    /// A new name.
    name: Option<String>,
    /// What it is for.
    description: MaybeUndefined<String>,
    /// Replaces the actions.
    actions: Option<Vec<String>>,
}

#[derive(Default)]
pub struct PermissionSetQuery;

query_fields!(
    #[Object]
    impl PermissionSetQuery {
        /// The permission set with this id, or null.
        async fn permission_set(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "The permission set's id.")] id: i32,
        ) -> Found<PermissionSet> {
            Api(ctx).find(Id::from_number(id)).await
        }

        /// The actions of the permission sets that the caller may view, in order and each once.
        async fn actions(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "Only of the sets that this tenant's roles can use.")]
            tenant_id: Option<TenantId>,
            #[graphql(desc = "A part of the action, in any letter case.")] search: Option<String>,
        ) -> Result<Vec<String>> {
            let (api, search) = (Api(ctx), search.unwrap_or_default());
            let session = api.session()?;
            let actions = session.actions_in_use(tenant_id, &search, &api.state()?.budget);
            let actions = api.one_at_a_time(actions.boxed()).await?;
            Ok(actions.iter().map(ToString::to_string).collect())
        }
    }

    #[connections]
    impl PermissionSetQuery {
        /// The permission sets that the caller may view.
        async fn permission_sets(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(
                desc = "Only those that this tenant's roles can use: its own, and the partner's CLIENT-scope ones."
            )]
            tenant_id: Option<TenantId>,
            #[graphql(desc = "Only those with this scope.")] scope: Option<RoleScope>,
        ) -> Result<Connection<PermissionSet>> {
            let criteria = [
                tenant_id.map(Criterion::UsableIn),
                scope.map(|scope| Criterion::HasScope(scope.into())),
            ];
            Api(ctx).list(criteria, list).await
        }
    }
);

#[derive(Default)]
pub struct PermissionSetMutation;

#[Object]
impl PermissionSetMutation {
    /// Creates a permission set.
    async fn create_permission_set(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The partner or client that it will belong to.")] tenant_id: TenantId,
        #[graphql(desc = "Its fields.")] input: CreatePermissionSetInput,
    ) -> Result<PermissionSet> {
        let command = Command::create(
            tenant_id,
            input.id.map(Id::from_number),
            move |it, edits| {
                it.name = input.name;
                it.description = input.description;
                set(&mut it.scope, input.scope.map(Into::into));
                it.actions = edits.actions(&input.actions.unwrap_or_default());
            },
        );
        Api(ctx).write(command).await
    }

    /// Changes a permission set. The caller must hold each action that is added or removed, over
    /// the whole reach of every role that uses it.
    async fn update_permission_set(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The permission set's id.")] id: i32,
        #[graphql(desc = "The fields to change.")] input: UpdatePermissionSetInput,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<PermissionSet> {
        let command = Command::update(Id::from_number(id), move |it, edits| {
            set(&mut it.name, input.name);
            input.description.update_to(&mut it.description);
            set(
                &mut it.actions,
                input.actions.map(|texts| edits.actions(&texts)),
            );
        });
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Deletes a permission set that no role uses. Returns its id.
    async fn delete_permission_set(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The permission set's id.")] id: i32,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<i32> {
        Api(ctx)
            .delete(Id::from_number(id), expected_version)
            .await
            .map(|_| id)
    }
}
