use async_graphql::{Context, Enum, Object};
use futures_util::FutureExt;

use super::arguments::PageArguments;
use super::nodes::{ApiKey, Role, User, UserGroup};
use super::row_connection::row_connection;
use crate::graphql::context::{Api, Found};
use crate::graphql::fast_path::{JsonObject, List, Single};
use crate::model::paging::Sort;
use crate::model::{Result, TenantId, Timestamp};
use crate::service::report::{self, DEFAULT_DAYS, Finding, Review};

/// What a review looks for.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "report::FindingKind")]
enum AccessFindingKind {
    /// A user who may do everything, without expiry.
    FullAdministrator,
    /// An assignment to an active user or to a group that ends within `endingWithinDays`.
    AssignmentEndsSoon,
    /// A role that an inactive user would hold again if they were switched on.
    InactiveUserWithRole,
    /// A key that would work again if its user were switched on.
    InactiveUserWithKey,
    /// A role that no active user holds.
    RoleWithoutHolders,
    /// A provisioning key or someone else's key whose issuer has seen its secret, and is now inactive
    /// or gone. `user` is that issuer, or null if they are gone.
    KeyIssuedByLeaver,
}

struct AccessFinding<'a>(&'a Finding);

impl JsonObject for AccessFinding<'_> {}

/// One thing that needs a reviewer's attention.
#[Object]
impl AccessFinding<'_> {
    /// What was found.
    fn kind(&self) -> AccessFindingKind {
        self.0.kind.into()
    }

    /// The user that it is about.
    async fn user(&self, ctx: &Context<'_>) -> Found<User> {
        Api(ctx).optional(self.0.user.as_ref()).await
    }

    /// The group that the role is given to.
    async fn user_group(&self, ctx: &Context<'_>) -> Found<UserGroup> {
        Api(ctx).optional(self.0.group.as_ref()).await
    }

    /// The role that it is about.
    async fn role(&self, ctx: &Context<'_>) -> Found<Role> {
        Api(ctx).optional(self.0.role.as_ref()).await
    }

    /// The key that it is about.
    async fn api_key(&self, ctx: &Context<'_>) -> Found<ApiKey> {
        Api(ctx).optional(self.0.key.as_ref()).await
    }

    /// When the assignment or the key ends, if ever.
    fn expires_at(&self) -> Option<Timestamp> {
        self.0.expires_at
    }
}

row_connection!(
    /// One page of a review, ordered by kind.
    AccessFindingConnection of AccessFindingEdge to AccessFinding from Finding
);

#[derive(Default)]
pub struct ReviewQuery;

#[Object]
impl ReviewQuery {
    /// What a review of `accessReport` looks for, among what the caller may view.
    #[allow(clippy::too_many_arguments, reason = "each is an argument in GraphQL")]
    async fn access_review(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Only this tenant's users, groups, roles and keys.")] tenant_id: Option<
            TenantId,
        >,
        #[graphql(desc = "Only findings of this kind.")] kind: Option<AccessFindingKind>,
        #[graphql(desc = "How many days ahead is soon: 30 by default, at most 3,650.")]
        ending_within_days: Option<i32>,
        #[graphql(desc = "As it was at this past instant. It takes `audit:view` there.")]
        at: Option<Timestamp>,
        #[graphql(desc = "How many items from the start: 100 by default, at most 1,000.")]
        first: Option<i32>,
        #[graphql(desc = "Only items after this cursor.")] after: Option<String>,
        #[graphql(desc = "How many items from the end: at most 1,000.")] last: Option<i32>,
        #[graphql(desc = "Only items before this cursor.")] before: Option<String>,
    ) -> Result<AccessFindingConnection> {
        let paging = PageArguments {
            first,
            after,
            last,
            before,
        }
        .read(ctx, Sort::default(), None)?;
        let review = Review {
            tenant: tenant_id,
            days: ending_within_days.unwrap_or(DEFAULT_DAYS),
        };
        let session = Api(ctx).session_at(at).await?;
        let page = session
            .access_review(&review, kind.map(Into::into), &paging)
            .boxed();
        Api(ctx)
            .one_at_a_time(page)
            .await
            .map(AccessFindingConnection)
    }
}
