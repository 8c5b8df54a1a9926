use std::sync::Arc;

use async_graphql::{Context, Enum, InputObject, Object, Value};
use futures_util::FutureExt;

use super::arguments::PageArguments;
use super::connection::PageInfo;
use super::node_id;
use super::nodes::User;
use super::scalars::Json;
use crate::graphql::context::{Api, Found};
use crate::graphql::fast_path::{JsonObject, List, Single};
use crate::model::paging::{Edge, Slice, Sort};
use crate::model::{self, AnyId, Entity, Id, Result, TenantId, Timestamp};
use crate::service::{Audited, Detail, EventQuery};

/// What a write did to an object.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "model::Operation")]
pub enum WriteOperation {
    /// It was created, or for a key, issued.
    Create,
    /// Its fields or lists changed, or for a key, it was revoked.
    Update,
    /// It was deleted.
    Delete,
}

/// The door through which a write came.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum AuditSource {
    /// A signed-in user, over HTTP.
    Api,
    /// The operator's `rolegraph init` or `rolegraph key`.
    CommandLine,
    /// The operator's `rolegraph import`.
    Import,
    /// The directory that provisions the tenant, through SCIM.
    Provisioning,
}

/// The kinds of stored object.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "model::Kind")]
pub enum ObjectKind {
    /// The partner itself.
    Partner,
    /// A client.
    Client,
    /// A user.
    User,
    /// A user group.
    UserGroup,
    /// A device.
    Device,
    /// A device group.
    DeviceGroup,
    /// A credential set.
    CredentialSet,
    /// A permission set.
    PermissionSet,
    /// A role.
    Role,
    /// An API key.
    ApiKey,
}

/// Narrows the audit log to the events that meet all of these.
#[derive(Default, InputObject)]
struct AuditEventFilter {
    /// About this tenant's objects.
    tenant_id: Option<TenantId>,
    /// By this user.
    actor_id: Option<Id<model::User>>,
    /// By a user whose `actorName` or login this is, in any letter case. It finds deleted users too, and
    /// unlike `actorId` never another user with the same id.
    actor_name: Option<String>,
    /// About this kind of object.
    object_kind: Option<ObjectKind>,
    /// About the object with this id.
    object_id: Option<AnyId>,
    /// At or after this instant.
    since: Option<Timestamp>,
    /// Before this instant.
    until: Option<Timestamp>,
}

#[derive(Clone)]
pub struct AuditEvent(Arc<Audited>);

impl From<Audited> for AuditEvent {
    fn from(audited: Audited) -> Self {
        Self(Arc::new(audited))
    }
}

impl JsonObject for AuditEvent {}

/// One change to one object, stored in the transaction that made it.
#[Object]
impl AuditEvent {
    /// Unique among all objects of any kind. `node(nodeId:)` finds it again.
    pub fn node_id(&self, ctx: &Context<'_>) -> AnyId {
        node_id::of_audit_event(ctx, &self.0.event.id)
    }

    /// Unique in the partner.
    fn id(&self) -> AnyId {
        self.0.event.id.as_str().into()
    }

    /// When it happened.
    fn at(&self) -> Timestamp {
        self.0.event.at
    }

    /// The id of the user who did it. Null for the operator or a directory, or if the caller may not view them.
    fn actor_id(&self) -> Option<&Id<model::User>> {
        self.0.event.actor.as_ref().map(|actor| &actor.user)
    }

    /// That user, if they still exist.
    async fn actor(&self, ctx: &Context<'_>) -> Found<User> {
        let present = self.0.actor.as_ref().filter(|it| it.as_of().is_none());
        Some(Api(ctx).node(present?).await.map(Single))
    }

    /// That user's first and last name, or else their login. One who has been deleted, or moved out of
    /// the caller's view, keeps the name that they last had. Null where `actorId` is.
    fn actor_name(&self) -> Option<String> {
        Some(model::User::of(self.0.actor.as_ref()?)?.display_name())
    }

    /// How the write came in.
    fn source(&self) -> AuditSource {
        match self.0.event.source {
            _ if self.0.by_provider => AuditSource::Provisioning,
            model::Source::Api => AuditSource::Api,
            model::Source::CommandLine => AuditSource::CommandLine,
            model::Source::Import => AuditSource::Import,
        }
    }

    /// What it did.
    fn operation(&self) -> WriteOperation {
        self.0.event.operation.into()
    }

    /// The kind of the object.
    fn object_kind(&self) -> ObjectKind {
        self.0.event.kind.into()
    }

    /// The object's id.
    fn object_id(&self) -> AnyId {
        self.0.event.kind.show_id(&self.0.event.object_id).into()
    }

    /// The tenant that the object belonged to.
    fn tenant_id(&self) -> &TenantId {
        &self.0.event.tenant
    }

    /// The object before, in the import format, less references that the caller may not view. Null
    /// if it has moved here from a tenant whose events the caller may not read.
    async fn before(&self, ctx: &Context<'_>) -> Option<Result<Json>> {
        Some(snapshot(Api(ctx), self.0.event.before.as_ref()?).await)
    }

    /// The object after, in the same form.
    async fn after(&self, ctx: &Context<'_>) -> Option<Result<Json>> {
        Some(snapshot(Api(ctx), self.0.event.after.as_ref()?).await)
    }

    /// The fields and the entries of lists that differ between `before` and `after`, other than
    /// versions and dates. It is far cheaper than those, and empty if `before` is hidden.
    async fn changes(&self, ctx: &Context<'_>) -> Result<List<AuditChange<'_>>> {
        Api(ctx).charge_for(self.0.changes.len(), 0).await?;
        Ok(self.0.changes.iter().map(AuditChange).collect())
    }
}

struct AuditChange<'a>(&'a model::FieldChange);

impl JsonObject for AuditChange<'_> {}

/// One field that changed, or one entry that joined a list, left it or got another expiry.
#[Object]
impl AuditChange<'_> {
    /// Its name in the import format, such as `name`, `generalInfo.hostName` or `users`.
    fn field(&self) -> &str {
        &self.0.field
    }

    /// For an entry of a role's or group's list: the id that it names.
    fn entry_id(&self) -> Option<AnyId> {
        let (kind, id) = self.0.target.as_ref()?;
        Some(kind.show_id(id).into())
    }

    /// The value or the entry before. Null if there was none.
    async fn before(&self, ctx: &Context<'_>) -> Option<Result<Json>> {
        Some(snapshot(Api(ctx), self.0.before.as_ref()?).await)
    }

    /// The value or the entry after. Null if there is none.
    async fn after(&self, ctx: &Context<'_>) -> Option<Result<Json>> {
        Some(snapshot(Api(ctx), self.0.after.as_ref()?).await)
    }
}

async fn snapshot(api: Api<'_>, json: &serde_json::Value) -> Result<Json> {
    api.charge_for(1, json.to_string().len()).await?;
    Ok(Json(Value::from_json(json.clone())?))
}

struct AuditEventEdge<'a>(&'a Edge<AuditEvent>);

impl JsonObject for AuditEventEdge<'_> {}

/// One event of the audit log.
#[Object]
impl AuditEventEdge<'_> {
    /// Its place in the log, for `after` or `before`.
    fn cursor(&self) -> String {
        self.0.position.cursor()
    }

    /// The event.
    async fn node(&self, ctx: &Context<'_>) -> Result<AuditEvent> {
        Api(ctx).charge_for(1, 0).await?;
        Ok(self.0.item.clone())
    }
}

struct AuditEventConnection(Slice<AuditEvent>);

/// One page of the audit log, newest first. It is cut short once its snapshots pass 8 MiB.
#[Object]
impl AuditEventConnection {
    /// The events on this page.
    async fn nodes(&self, ctx: &Context<'_>) -> Result<List<AuditEvent>> {
        Api(ctx).charge_for(self.0.edges.len(), 0).await?;
        Ok(self.0.items().cloned().collect())
    }

    /// The same events, each with its cursor.
    async fn edges(&self, ctx: &Context<'_>) -> Result<List<AuditEventEdge<'_>>> {
        Api(ctx).charge_for(self.0.edges.len(), 0).await?;
        Ok(self.0.edges.iter().map(AuditEventEdge).collect())
    }

    /// Where this page starts and ends.
    fn page_info(&self) -> PageInfo {
        (&self.0).into()
    }

    /// How many events are on all pages together.
    fn total_count(&self) -> u64 {
        self.0.total.unwrap_or_default()
    }

    /// Whether the caller's rights may leave events out. It never tells whether there are any.
    fn restricted(&self) -> bool {
        self.0.restricted
    }
}

#[derive(Default)]
pub struct AuditQuery;

#[Object]
impl AuditQuery {
    /// The audit log. An event takes `audit:view` on its tenant, and the right to view its object.
    async fn audit_events(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Which events: all by default.")] filter: Option<AuditEventFilter>,
        #[graphql(desc = "How many of the newest: 100 by default, at most 1,000.")] first: Option<
            i32,
        >,
        #[graphql(desc = "Only events that are older than this cursor.")] after: Option<String>,
        #[graphql(desc = "How many of the oldest: at most 1,000.")] last: Option<i32>,
        #[graphql(desc = "Only events that are newer than this cursor.")] before: Option<String>,
    ) -> Result<AuditEventConnection> {
        let page = PageArguments {
            first,
            after,
            last,
            before,
        };
        let (api, paging) = (Api(ctx), page.read(ctx, Sort::default(), None)?);
        let filter = filter.unwrap_or_default();
        let author = filter.actor_name;
        let filter = model::AuditFilter {
            tenant: filter.tenant_id,
            actor: filter.actor_id,
            kind: filter.object_kind.map(Into::into),
            object_id: filter.object_id.map(|id| id.to_string()),
            since: filter.since,
            until: filter.until,
        };
        let query = EventQuery {
            filter,
            author,
            ..EventQuery::default()
        };
        let session = api.session()?;
        let selected = ctx.look_ahead();
        let events = [
            selected.field("nodes"),
            selected.field("edges").field("node"),
        ];
        let shows = |name| events.iter().any(|event| event.field(name).exists());
        let detail = match (shows("before") || shows("after"), shows("changes")) {
            (true, _) => Detail::Whole,
            (false, true) => Detail::Changes,
            (false, false) => Detail::None,
        };
        let page = session.events(&query, &paging, detail);
        let page = api.one_at_a_time(page.boxed()).await?;
        Ok(AuditEventConnection(page.map(AuditEvent::from)))
    }
}
