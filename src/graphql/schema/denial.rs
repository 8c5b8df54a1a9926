use async_graphql::{Context, Enum, Object};

use super::nodes::{Role, UserGroup};
use crate::access;
use crate::graphql::context::{Api, Found};
use crate::graphql::fast_path::{JsonObject, List, Single};
use crate::model::{Result, Timestamp};

/// Why a check is denied: the first of these that holds, among what the caller may view.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "access::Reason")]
enum DenialReason {
    /// The user is suspended.
    UserSuspended,
    /// The user is switched off.
    UserInactive,
    /// The user's client is deactivated.
    ClientDeactivated,
    /// The user belongs to a client, and the resource to another tenant. No role can allow that.
    OutsideOwnClient,
    /// A role would allow it, but its assignment has expired.
    AssignmentExpired,
    /// A role has the action, but the resource's client is among its `excludedClients`.
    ClientExcluded,
    /// A role has the action, but does not cover the resource.
    ResourceNotCovered,
    /// A role covers the resource, but does not have the action.
    ActionNotIncluded,
    /// The user holds no role at all.
    NoRole,
    /// The resource does not exist, or the caller may not view it.
    ResourceNotFound,
    /// No role that the user holds has the action or covers the resource.
    NoMatchingRole,
    /// The reason lies in a user, client or role that the caller may not view.
    Undisclosed,
}

/// What keeps one role from allowing a check.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "access::Lack")]
enum RoleLack {
    /// The assignment has expired.
    Assignment,
    /// It excludes the resource's client.
    Client,
    /// It does not cover the resource.
    Resource,
    /// None of its permission sets includes the action.
    Action,
}

pub struct AccessDenial(pub access::Denial);

impl JsonObject for AccessDenial {}

/// Why a check is denied. It tells only what the caller may view.
#[Object]
impl AccessDenial {
    /// The cause.
    fn reason(&self) -> DenialReason {
        self.0.reason.into()
    }

    /// The same in plain words.
    fn message(&self) -> &str {
        self.0.message()
    }

    /// For `ASSIGNMENT_EXPIRED`: when that was.
    fn expired_at(&self) -> Option<Timestamp> {
        self.0.expired_at
    }

    /// Up to ten of the user's roles that have the action or cover the resource, the nearest first.
    async fn nearest_roles(&self, ctx: &Context<'_>) -> Result<List<NearRole<'_>>> {
        Api(ctx).charge_for(self.0.roles.len(), 0).await?;
        Ok(self.0.roles.iter().map(NearRole).collect())
    }

    /// Whether the caller's rights may hide a nearer role. It never tells whether there is one.
    fn restricted(&self) -> bool {
        self.0.restricted
    }
}

struct NearRole<'a>(&'a access::NearRole);

impl JsonObject for NearRole<'_> {}

/// A role that the user has been given, and that comes close to allowing the check.
#[Object]
impl NearRole<'_> {
    /// The role.
    async fn role(&self, ctx: &Context<'_>) -> Result<Single<Role>> {
        Api(ctx).node(&self.0.role).await.map(Single)
    }

    /// What would have to change. It is empty if only the user or their client is switched off.
    fn lacks(&self) -> Vec<RoleLack> {
        self.0.lacks.iter().map(|it| (*it).into()).collect()
    }

    /// The group that it is given to. Null if it is given directly, or the group is hidden.
    async fn via_user_group(&self, ctx: &Context<'_>) -> Found<UserGroup> {
        Api(ctx).optional(self.0.group.as_ref()).await
    }

    /// When the assignment expired, if it has.
    fn expired_at(&self) -> Option<Timestamp> {
        self.0.expired_at
    }
}
