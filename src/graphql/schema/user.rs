use async_graphql::{Context, InputObject, MaybeUndefined, Object};
use futures_util::FutureExt;

use super::connection::Connection;
use super::declare::{node_fields, query_fields};
use super::inputs::set;
use super::nodes::{Role, User, UserGroup};
use super::own_access::OwnAccess;
use crate::graphql::context::{Api, Found};
use crate::graphql::fast_path::{List, Single};
use crate::model::{self, AnyId, Id, Relation, Result, TenantId};
use crate::service::{Command, Criterion, Route};

node_fields!(
    /// A person or program that can hold roles.
    impl User {
        /// Unique among the partner's users.
        fn id(&self) -> &Id<model::User> {
            &self.0.id
        }

        /// The partner or client that it belongs to.
        fn tenant_id(&self) -> &TenantId {
            &self.0.tenant
        }

        /// Unique in the partner, regardless of letter case.
        fn login_name(&self) -> &str {
            &self.0.login_name
        }

        /// Given name.
        fn first_name(&self) -> Option<&str> {
            self.0.first_name.as_deref()
        }

        /// Family name.
        fn last_name(&self) -> Option<&str> {
            self.0.last_name.as_deref()
        }

        /// E-mail address.
        fn email(&self) -> Option<&str> {
            self.0.email.as_deref()
        }

        /// Telephone number.
        fn phone_number(&self) -> Option<&str> {
            self.0.phone_number.as_deref()
        }

        /// An inactive user holds nothing and cannot sign in. It is false while they are suspended.
        fn active(&self) -> bool {
            self.0.active
        }

        /// Whether they are switched off by `suspendUser`, whatever their directory says.
        async fn suspended(&self, ctx: &Context<'_>) -> Result<bool> {
            let loaders = Api(ctx).loaders_of(&self.0)?;
            Ok(loaders.suspension(self.0.upcast()).await?.is_some())
        }

        /// Why they are suspended, if a reason was given.
        async fn suspension_reason(&self, ctx: &Context<'_>) -> Result<Option<String>> {
            let loaders = Api(ctx).loaders_of(&self.0)?;
            let suspension = loaders.suspension(self.0.upcast()).await?;
            let reason = suspension.and_then(|it| it.reason);
            let text = reason.as_ref().map_or(0, String::len);
            Api(ctx).charge_for(0, text).await.map(|()| reason)
        }

        /// The roles held now, directly or through a group.
        async fn roles(&self, ctx: &Context<'_>) -> Result<List<Role>> {
            let roles = Api(ctx)
                .loaders_of(&self.0)?
                .held_roles(self.0.upcast())
                .await?;
            Api(ctx).nodes(&Vec::from_iter(roles.iter())).await
        }

        /// What the caller may do, and where. Null for anyone but the caller, and for a past state.
        async fn access(&self, ctx: &Context<'_>) -> Option<Result<Single<OwnAccess>>> {
            let own = async {
                let caller = Api(ctx).session()?.user_id().boxed().await?;
                let is_caller = caller == self.0.id && self.0.as_of().is_none();
                Ok(is_caller.then_some(Single(OwnAccess)))
            };
            own.await.transpose()
        }

        /// Whether the caller's rights may leave entries out of `roles`. It never tells whether there are any.
        async fn roles_restricted(&self, ctx: &Context<'_>) -> Result<bool> {
            Api(ctx)
                .loaders_of(&self.0)?
                .session()
                .restricts_roles_of(&self.0)
                .await
        }
    }

    #[connections]
    impl User {
        /// The roles that name them directly, expired assignments included.
        async fn assigned_roles(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<Role>> {
            Api(ctx)
                .nested(Route::Owners(Relation::Users), self.0.upcast(), list)
                .await
        }

        /// The user groups that they are in.
        async fn groups(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<UserGroup>> {
            Api(ctx)
                .nested(
                    Route::Owners(Relation::UserGroupMembers),
                    self.0.upcast(),
                    list,
                )
                .await
        }
    }
);

/// A new user.
#[derive(InputObject)]
struct CreateUserInput {
    /// An id from another system. One is generated if it is omitted.
    id: Option<Id<model::User>>,
    /// Unique in the partner, regardless of letter case.
    login_name: String,
    /// Given name.
    first_name: Option<String>,
    /// Family name.
    last_name: Option<String>,
    /// E-mail address.
    email: Option<String>,
    /// Telephone number.
    phone_number: Option<String>,
    /// True by default.
    active: Option<bool>,
}

/// An omitted field stays as it is. Null clears a field that can be null, and otherwise counts as omitted.
#[derive(InputObject)]
struct UpdateUserInput {
    /// A new login name. Changing your own takes a full administrator.
    login_name: Option<String>,
    /// Given name.
    first_name: MaybeUndefined<String>,
    /// Family name.
    last_name: MaybeUndefined<String>,
    /// E-mail address.
    email: MaybeUndefined<String>,
    /// Telephone number.
    phone_number: MaybeUndefined<String>,
    /// An inactive user holds nothing and cannot sign in. It does not lift a suspension.
    active: Option<bool>,
}

#[derive(Default)]
pub struct UserQuery;

query_fields!(
    #[Object]
    impl UserQuery {
        /// The caller's own user.
        async fn viewer(&self, ctx: &Context<'_>) -> Result<User> {
            let session = Api(ctx).session()?;
            let id = session.user_id().boxed().await?;
            Api(ctx)
                .node(
                    &session
                        .object(model::Kind::User, &id.cast())
                        .boxed()
                        .await?,
                )
                .await
        }

        /// The user with this id, or null.
        async fn user(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "The user's id.")] id: Id<model::User>,
        ) -> Found<User> {
            Api(ctx).find(id).await
        }
    }

    #[connections]
    impl UserQuery {
        /// The users that the caller may view.
        async fn users(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "Only those of this partner or client.")] tenant_id: Option<TenantId>,
            #[graphql(desc = "Only the members of this user group.")] group_id: Option<AnyId>,
        ) -> Result<Connection<User>> {
            let criteria = [
                tenant_id.map(Criterion::OwnedBy),
                group_id.map(|id| Criterion::LinkedFrom(Relation::UserGroupMembers, id)),
            ];
            Api(ctx).list(criteria, list).await
        }
    }
);

#[derive(Default)]
pub struct UserMutation;

#[Object]
impl UserMutation {
    /// Creates a user, who holds nothing at first.
    async fn create_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The partner or client that it will belong to.")] tenant_id: TenantId,
        #[graphql(desc = "Its fields.")] input: CreateUserInput,
    ) -> Result<User> {
        let command = Command::create(tenant_id, input.id, move |user, _| {
            user.login_name = input.login_name;
            user.first_name = input.first_name;
            user.last_name = input.last_name;
            user.email = input.email;
            user.phone_number = input.phone_number;
            set(&mut user.active, input.active);
        });
        Api(ctx).write(command).await
    }

    /// Changes a user. The caller must hold all the access that this user has been given, unless all
    /// that changes is that `active` becomes false.
    async fn update_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The user's id.")] id: Id<model::User>,
        #[graphql(desc = "The fields to change.")] input: UpdateUserInput,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<User> {
        let command = Command::update(id, move |user, _| {
            set(&mut user.login_name, input.login_name);
            set(&mut user.active, input.active);
            input.first_name.update_to(&mut user.first_name);
            input.last_name.update_to(&mut user.last_name);
            input.email.update_to(&mut user.email);
            input.phone_number.update_to(&mut user.phone_number);
        });
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Switches a user off until `resumeUser`. No sync, import or `updateUser` lifts it. It takes what
    /// setting `active` to false does.
    async fn suspend_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The user's id.")] id: Id<model::User>,
        #[graphql(desc = "Why. Whoever may view the user can read it.")] reason: Option<String>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<User> {
        let command = Command::suspend(id, reason);
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Lifts a suspension, so that the user's own `active` counts again. The caller must hold all the
    /// access that this user has been given.
    async fn resume_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The user's id.")] id: Id<model::User>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<User> {
        let command = Command::resume(id);
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Deletes a user with their keys, and removes them from roles and groups. Returns its id.
    async fn delete_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The user's id.")] id: Id<model::User>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<AnyId> {
        Api(ctx).delete(id, expected_version).await
    }
}
