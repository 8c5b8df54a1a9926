use async_graphql::{Context, Enum, InputObject, SimpleObject};
use futures_util::FutureExt;

use super::arguments::ListArguments;
use super::connection::Connection;
use super::declare::query_fields;
use super::denial::AccessDenial;
use super::nodes::{Client, CredentialSet, Device, User};
use crate::access;
use crate::graphql::context::{Api, Node};
use crate::graphql::fast_path::{JsonObject, List, Single, object_with_stored_fields};
use crate::model::{self, AnyId, Entity, Id, Result, Timestamp};
use crate::service::{Check, Decision};

/// The kinds of thing on which actions are done.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "access::ResourceKind")]
pub enum ResourceKind {
    /// The partner or a client.
    Tenant,
    /// A device.
    Device,
    /// A credential set.
    CredentialSet,
}

/// Names something on which an action is done.
#[derive(InputObject)]
pub struct ResourceInput {
    /// Its kind.
    pub kind: ResourceKind,
    /// Its id.
    pub id: AnyId,
}

/// May this user do this action on this resource?
#[derive(InputObject)]
struct AccessCheckInput {
    /// The user: the caller by default.
    user_id: Option<Id<model::User>>,
    /// An action, such as `devices:view`.
    action: String,
    /// What the action is done on.
    resource: ResourceInput,
}

impl From<AccessCheckInput> for Check {
    fn from(input: AccessCheckInput) -> Self {
        Self {
            user: input.user_id,
            action: input.action,
            kind: input.resource.kind.into(),
            id: input.resource.id,
        }
    }
}

struct AccessDecision(Decision);

object_with_stored_fields!(
    /// The answer to a check.
    impl AccessDecision {
        /// Whether one single role of the user both includes the action and covers the resource.
        fn allowed(&self) -> bool {
            self.0.is_allowed()
        }

        /// Every way in which it is allowed.
        async fn grants(&self, ctx: &Context<'_>) -> Result<List<Grant>> {
            Api(ctx).charge_for(self.0.count_grants(), 0).await?;
            Ok(self.0.grants().into_iter().map(Grant::from).collect())
        }

        /// Why not. Null if it is allowed. It is worked out only when it is selected.
        async fn denial(&self, ctx: &Context<'_>) -> Option<Result<Single<AccessDenial>>> {
            let denial = AccessDenial(self.0.denial()?.clone());
            Some(Api(ctx).charge_for(1, 0).await.map(|()| Single(denial)))
        }
    }
);

/// One reason why an action is allowed.
#[derive(SimpleObject)]
struct Grant {
    /// The role that allows it.
    role_id: Id<model::Role>,
    /// The role's permission set that includes the action.
    permission_set_id: i32,
    /// The group through which the user holds the role. Null if they hold it directly.
    via_user_group_id: Option<Id<model::UserGroup>>,
    /// The device group, named by the role, through which it covers the device.
    via_device_group_id: Option<Id<model::DeviceGroup>>,
    /// When this assignment ends, if ever.
    expires_at: Option<Timestamp>,
}

impl JsonObject for Grant {}

impl From<access::Grant> for Grant {
    fn from(grant: access::Grant) -> Self {
        Self {
            role_id: grant.role,
            permission_set_id: grant.permission_set.number(),
            via_user_group_id: grant.via_user_group,
            via_device_group_id: grant.via_device_group,
            expires_at: grant.expires_at,
        }
    }
}

#[derive(Default)]
pub struct AccessQuery;

query_fields!(
    #[Object]
    impl AccessQuery {
        /// Whether a user may do an action on a resource. An unknown resource is not allowed. Asking
        /// about someone else takes `access:check` on their tenant.
        async fn check_access(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "The user: the caller by default.")] user_id: Option<Id<model::User>>,
            #[graphql(desc = "An action, such as `devices:view`.")] action: String,
            #[graphql(desc = "What the action is done on.")] resource: ResourceInput,
            #[graphql(desc = "As it was at this past instant. It takes `audit:view` there.")]
            at: Option<Timestamp>,
        ) -> Result<AccessDecision> {
            let check = AccessCheckInput {
                user_id,
                action,
                resource,
            };
            let session = Api(ctx).session_at(at).await?;
            let decision = session.check_one(check.into(), selects_denial(ctx));
            decision.boxed().await.map(AccessDecision)
        }

        /// Many checks at one moment, answered in order. If one cannot be answered, the batch fails.
        async fn check_access_many(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "At most 1,000.")] checks: Vec<AccessCheckInput>,
            #[graphql(desc = "As it was at this past instant. It takes `audit:view` there.")]
            at: Option<Timestamp>,
        ) -> Result<List<AccessDecision>> {
            let checks: Vec<_> = checks.into_iter().map(Check::from).collect();
            let session = Api(ctx).session_at(at).await?;
            let answers = session
                .check_batch(&checks, selects_denial(ctx))
                .boxed()
                .await?;
            Api(ctx).charge_for(answers.len(), 0).await?;
            Ok(answers.into_iter().map(AccessDecision).collect())
        }
    }

    #[connections]
    impl AccessQuery {
        /// The devices on which a user may do an action, of those that the caller may view.
        async fn accessible_devices(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "The user: the caller by default.")] user_id: Option<Id<model::User>>,
            #[graphql(desc = "An action, such as `devices:view`.")] action: String,
            #[graphql(desc = "As it was at this past instant. It takes `audit:view` there.")]
            at: Option<Timestamp>,
        ) -> Result<Connection<Device>> {
            accessible(Api(ctx), user_id, &action, at, list).await
        }

        /// The credential sets on which a user may do an action, of those that the caller may view.
        async fn accessible_credential_sets(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "The user: the caller by default.")] user_id: Option<Id<model::User>>,
            #[graphql(desc = "An action, such as `devices:view`.")] action: String,
            #[graphql(desc = "As it was at this past instant. It takes `audit:view` there.")]
            at: Option<Timestamp>,
        ) -> Result<Connection<CredentialSet>> {
            accessible(Api(ctx), user_id, &action, at, list).await
        }

        /// The clients on which a user may do an action, of those that the caller may view.
        async fn accessible_clients(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "The user: the caller by default.")] user_id: Option<Id<model::User>>,
            #[graphql(desc = "An action, such as `devices:view`.")] action: String,
            #[graphql(desc = "As it was at this past instant. It takes `audit:view` there.")]
            at: Option<Timestamp>,
        ) -> Result<Connection<Client>> {
            accessible(Api(ctx), user_id, &action, at, list).await
        }

        /// The users who may do an action on a resource, of those that the caller may view and check.
        async fn users_with_access(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "An action, such as `devices:view`.")] action: String,
            #[graphql(desc = "What the action is done on.")] resource: ResourceInput,
            #[graphql(desc = "As it was at this past instant. It takes `audit:view` there.")]
            at: Option<Timestamp>,
        ) -> Result<Connection<User>> {
            let (session, kind) = (Api(ctx).session_at(at).await?, resource.kind.into());
            let page = session.users_with_access_slice(
                &action,
                kind,
                &resource.id,
                list.search,
                &list.paging,
            );
            Ok(Api(ctx).one_at_a_time(page.boxed()).await?.into())
        }
    }
);

fn selects_denial(ctx: &Context<'_>) -> bool {
    ctx.look_ahead().field("denial").exists()
}

async fn accessible<N: Node>(
    api: Api<'_>,
    user: Option<Id<model::User>>,
    action: &str,
    at: Option<Timestamp>,
    list: ListArguments,
) -> Result<Connection<N>> {
    let session = api.session_at(at).await?;
    let page = session.accessible_slice(N::Entity::KIND, user, action, list.search, &list.paging);
    Ok(api.one_at_a_time(page.boxed()).await?.into())
}
