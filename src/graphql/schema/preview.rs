use async_graphql::{Context, Enum, InputObject, Object, SimpleObject, Value};
use futures_util::FutureExt;

use super::access::ResourceKind;
use super::nodes::User;
use super::role_inputs::{CreateRoleInput, UpdateRoleInput};
use super::scalars::Json;
use crate::access;
use crate::graphql::context::Api;
use crate::graphql::fast_path::{JsonObject, List};
use crate::model::{self, AnyId, Error, Fault, Id, Kind, PageRequest, Result, Role, TenantId};
use crate::service::{Command, Preview};

/// The arguments of `createRole`.
#[derive(InputObject)]
struct ProposedRoleCreation {
    /// The partner or client that the role would belong to.
    tenant_id: TenantId,
    /// Its fields and lists.
    input: CreateRoleInput,
}

/// The arguments of `updateRole`.
#[derive(InputObject)]
struct ProposedRoleUpdate {
    /// The role's id.
    id: Id<Role>,
    /// The fields and lists to change.
    input: UpdateRoleInput,
    /// Refuse with `CONFLICT` unless the role has this version.
    expected_version: Option<i32>,
}

/// The arguments of `deleteRole`.
#[derive(InputObject)]
struct ProposedRoleDeletion {
    /// The role's id.
    id: Id<Role>,
    /// Refuse with `CONFLICT` unless the role has this version.
    expected_version: Option<i32>,
}

/// What is wrong with one part of an input.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "Fault")]
enum ViolationCode {
    /// It is missing or blank.
    Required,
    /// It is malformed.
    Invalid,
    /// It names something that does not exist, or that the caller may not view.
    UnknownReference,
    /// It names something of a tenant that does not fit.
    WrongTenant,
    /// It does not fit the scope.
    WrongScope,
    /// It contradicts another part.
    Contradictory,
    /// It is an expiry that has passed.
    InThePast,
    /// The name or id is in use.
    Taken,
    /// It is past a limit.
    TooLarge,
}

/// One reason why a write would be refused, as in an error's `extensions.violations`.
#[derive(SimpleObject)]
struct Violation {
    /// Field names and list positions that lead into the input, such as `["users", 1, "id"]`.
    path: Json,
    /// What is wrong.
    code: ViolationCode,
    /// The same, for people.
    message: String,
}

impl JsonObject for Violation {}

struct AccessChange<'a>(&'a access::AccessChange);

impl JsonObject for AccessChange<'_> {}

/// One action on one resource that one user would gain or lose.
#[Object]
impl AccessChange<'_> {
    /// The user.
    async fn user(&self, ctx: &Context<'_>) -> Result<User> {
        Api(ctx).node(&self.0.user).await
    }

    /// The action as the role has it. A wildcard counts unless the user has the whole of it anyway.
    fn action(&self) -> &str {
        self.0.action.as_str()
    }

    /// The kind of the resource.
    fn resource_kind(&self) -> ResourceKind {
        match self.0.resource.kind {
            Kind::Device => ResourceKind::Device,
            Kind::CredentialSet => ResourceKind::CredentialSet,
            _ => ResourceKind::Tenant,
        }
    }

    /// The resource's id.
    fn resource_id(&self) -> &AnyId {
        &self.0.resource.id
    }
}

struct AccessDifference<'a>(&'a access::Difference);

/// All that would be gained, or all that would be lost.
#[Object]
impl AccessDifference<'_> {
    /// How many users it concerns.
    fn user_count(&self) -> usize {
        self.0.users
    }

    /// How many combinations of user, action and resource there are. It is a whole number that may
    /// be too large for an `Int`.
    fn total_count(&self) -> f64 {
        self.0.total as f64
    }

    /// The first of them, ordered by user.
    async fn changes(&self, ctx: &Context<'_>) -> Result<List<AccessChange<'_>>> {
        Api(ctx).charge_for(self.0.details.len(), 0).await?;
        Ok(self.0.details.iter().map(AccessChange).collect())
    }

    /// Whether `changes` holds fewer than `totalCount`.
    fn truncated(&self) -> bool {
        (self.0.details.len() as u64) < self.0.total
    }
}

struct RoleChangePreview(Preview);

/// What a role change would do to access on the resources that exist now.
#[Object]
impl RoleChangePreview {
    /// Why the write would be refused. If there are any, nothing is gained or lost.
    async fn violations(&self, ctx: &Context<'_>) -> Result<List<Violation>> {
        Api(ctx).charge_for(self.0.violations.len(), 0).await?;
        let present = |violation: &model::Violation| {
            Ok(Violation {
                path: Json(Value::from_json(serde_json::to_value(&violation.path)?)?),
                code: violation.code.into(),
                message: violation.message.clone(),
            })
        };
        self.0.violations.iter().map(present).collect()
    }

    /// Access that users would have, and do not have now through any role.
    fn gained(&self) -> AccessDifference<'_> {
        AccessDifference(&self.0.impact.gained)
    }

    /// Access that users have now, and would not keep through any role.
    fn lost(&self) -> AccessDifference<'_> {
        AccessDifference(&self.0.impact.lost)
    }

    /// Whether the caller sees only a part: it leaves out users whose access they may not check,
    /// and resources that they may not view.
    fn restricted(&self) -> bool {
        self.0.restricted
    }
}

#[derive(Default)]
pub struct PreviewQuery;

#[Object]
impl PreviewQuery {
    /// What a change would do, without writing it. Give exactly one of `create`, `update` and
    /// `delete`. Apart from violations, it fails just as the write would.
    async fn preview_role_change(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A role to create.")] create: Option<ProposedRoleCreation>,
        #[graphql(desc = "A role to change.")] update: Option<ProposedRoleUpdate>,
        #[graphql(desc = "A role to delete.")] delete: Option<ProposedRoleDeletion>,
        #[graphql(desc = "How many changes to list: 100 by default, at most 1,000.")] first: Option<
            i32,
        >,
    ) -> Result<RoleChangePreview> {
        let command = match (create, update, delete) {
            (Some(it), None, None) => it.input.command(it.tenant_id),
            (None, Some(it), None) => it.input.command(it.id).expecting(it.expected_version),
            (None, None, Some(it)) => Command::delete(it.id).expecting(it.expected_version),
            _ => {
                let message = "give exactly one of create, update and delete";
                return Err(Error::violation(
                    model::Path::default(),
                    Fault::Invalid,
                    message,
                ));
            }
        };
        let (session, size) = (Api(ctx).session()?, PageRequest::size("first", first)?);
        Api(ctx)
            .one_at_a_time(session.preview(command, size).boxed())
            .await
            .map(RoleChangePreview)
    }
}
