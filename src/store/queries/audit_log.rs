//! Reading the audit log: one row for each changed record, numbered by the partner's revision.

use sea_orm::sea_query::{
    Asterisk, Condition, Expr, ExprTrait, Func, Query, SelectStatement, WindowStatement,
};
use sea_orm::{
    ColumnTrait, EntityTrait, FromQueryResult, Iterable, Order, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait, Select,
};
use serde_json::Value;

use super::audit_filter::EventFilter;
use super::whole_lists::with_whole_lists;
use crate::access::Hindsight;
use crate::model::event_selection::EventSelection;
use crate::model::past::Logged;
use crate::model::{
    self, Actor, AnyId, AuditEvent, Id, Kind, Operation, Result, Role, TenantId, Timestamp,
};
use crate::store::builder::constant;
use crate::store::connection::Source;
use crate::store::entities::audit_event::{self, Column};
use crate::store::entities::{BY_PROVIDER, Word};
use crate::store::head::Head;
use crate::store::history::cut_at;
use crate::store::row::Row;
use crate::store::snapshot::ChangedEntries;

const ROLE_LOG_BATCH: usize = 500;

/// The columns of [`sized`].
const NUMBER: &str = "number";
const MATCHES: &str = "matches";
const BYTES: &str = "bytes";
const BYTES_SO_FAR: &str = "bytes_so_far";

pub struct RoleLogEntry {
    pub revision: i64,
    pub operation: Operation,
    pub role: Id<Role>,
    pub tenant: TenantId,
}

/// A stretch of the log between two revisions, and the direction in which to read it.
#[derive(Clone, Copy, Default)]
pub struct EventSpan {
    pub older_than: Option<i64>,
    pub newer_than: Option<i64>,
    pub oldest_first: bool,
}

/// How much of each event's two snapshots to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    None,
    /// The fields, and at least the entries that differ.
    Changes,
    Whole,
}

struct Matching {
    condition: Condition,
    /// What to order by.
    revision: Expr,
}

pub struct AuditLog<'a>(pub(in crate::store) &'a Source);

impl AuditLog<'_> {
    /// The first `size` events of `span` that `reader` may see, and whether more follow. They end early
    /// with the one whose snapshots take the total to `max_bytes`.
    pub(crate) async fn events(
        &self,
        reader: &Hindsight<'_>,
        selection: &EventSelection,
        span: EventSpan,
        size: usize,
        detail: Detail,
        max_bytes: usize,
    ) -> Result<(Vec<Logged>, bool)> {
        let has_snapshots = detail != Detail::None;
        let matching = self.matching(reader, selection, span).await?;
        let order = match span.oldest_first {
            true => Order::Asc,
            false => Order::Desc,
        };
        let first = sized(matching, &order, size + 1);
        let first = self.0.builder().start_from(first, "running");
        let mut select = first
            .by(Column::Revision, Expr::col(("running", NUMBER)))
            .select([]);
        for column in Column::iter() {
            let is_snapshot = matches!(
                column,
                Column::BeforeJson | Column::AfterJson | Column::EntriesJson
            );
            match is_snapshot && !has_snapshots {
                true => select.expr_as(Expr::null().cast_as("TEXT"), column),
                false => select.expr_as(column.into_expr(), column),
            };
        }
        let bytes_before = || Expr::col(BYTES_SO_FAR).sub(Expr::col(BYTES));
        select
            .column(MATCHES)
            .and_where_option(has_snapshots.then(|| bytes_before().lt(max_bytes as i64)))
            .order_by(NUMBER, order);

        let rows = self.0.rows(&select).await?;
        let matches = rows
            .first()
            .map_or(Ok(0_i64), |it| it.try_get("", MATCHES))?;
        let read = |row| read_event(audit_event::Model::from_query_result(row, "")?);
        let events = rows.iter().take(size).map(read);
        let events = events.collect::<Result<Vec<_>>>()?;
        let events = match detail {
            Detail::Whole => with_whole_lists(self.0, events, max_bytes).await?,
            Detail::None | Detail::Changes => events.into_iter().map(|(it, _)| it).collect(),
        };
        let more = matches > events.len() as i64;
        Ok((events, more))
    }

    pub(crate) async fn count(
        &self,
        reader: &Hindsight<'_>,
        selection: &EventSelection,
    ) -> Result<u64> {
        let matching = self
            .matching(reader, selection, EventSpan::default())
            .await?;
        let count = audit_event::Entity::find()
            .select_only()
            .expr(Func::count(Expr::col(Asterisk)))
            .filter(matching.condition);
        self.0.count(&count.into_query()).await
    }

    /// The first few role changes after one head and up to another, and how far they reach. None if
    /// the log does not lead from the one to the other, as after a restore.
    pub async fn role_changes(
        &self,
        after: Head,
        until: Head,
    ) -> Result<Option<(Vec<RoleLogEntry>, Head)>> {
        let is_of_role = Column::Kind.eq(Kind::Role.word());
        let log = self
            .select([Column::Revision, Column::Stamp, Column::Operation])
            .columns([Column::ObjectId, Column::TenantId])
            .filter(Column::Revision.between(after.revision, until.revision))
            .filter(is_of_role.or(Column::Revision.eq(after.revision)))
            .order_by_asc(Column::Revision)
            .limit(ROLE_LOG_BATCH as u64);
        let rows = self.0.rows(&log.into_query()).await?;
        let head_at = |index| rows.get(index).map(Row::new).map(Head::read).transpose();
        if head_at(0)? != Some(after) {
            return Ok(None);
        }
        let entries = rows.iter().skip(1).map(Row::new).map(|row| {
            Ok(RoleLogEntry {
                revision: row.at(0)?,
                operation: Operation::from_word(row.at(2)?)?,
                role: row.at(3)?,
                tenant: row.at(4)?,
            })
        });
        let reached = head_at(ROLE_LOG_BATCH - 1)?.unwrap_or(until);
        Ok(Some((entries.collect::<Result<_>>()?, reached)))
    }

    async fn matching(
        &self,
        reader: &Hindsight<'_>,
        selection: &EventSelection,
        mut span: EventSpan,
    ) -> Result<Matching> {
        // Times become revisions, which every index of the log is ordered by.
        let just_before = |it: Timestamp| Timestamp::from_micros(it.micros().saturating_sub(1));
        if let Some(since) = selection.filter.since {
            let last_earlier = cut_at(self.0, just_before(since)).await?.revision;
            span.newer_than = Ord::max(span.newer_than, Some(last_earlier));
        }
        if let Some(until) = selection.filter.until {
            let cut = cut_at(self.0, just_before(until)).await?;
            let first_later = cut.is_clean.then_some(cut.revision + 1);
            span.older_than = span.older_than.into_iter().chain(first_later).min();
        }
        let builder = &self.0.builder();
        let events = EventFilter {
            builder,
            reader,
            selection,
            partner: self.0.partner().cast(),
        };
        let revision = events.revision();
        let condition = events
            .condition()
            .add_option(span.older_than.map(|it| revision.clone().lt(it)))
            .add_option(span.newer_than.map(|it| revision.clone().gt(it)));
        Ok(Matching {
            condition,
            revision,
        })
    }

    /// The number of the event with this id, if there is one.
    pub async fn revision_of(&self, event: &AnyId) -> Result<Option<i64>> {
        let Ok(stamp) = u64::from_str_radix(event.as_str(), 16) else {
            return Ok(None);
        };
        let event = self.select([Column::Revision]);
        let event = event.filter(Column::Stamp.eq(stamp.cast_signed()));
        let rows = self.0.rows(&event.into_query()).await?;
        rows.first().map(|row| Row::new(row).at(0)).transpose()
    }

    /// Whether a user created the object that has this id now, rather than an import or a directory.
    pub(crate) async fn was_created_by_user(&self, kind: Kind, id: &AnyId) -> Result<bool> {
        let creations = self
            .select([Column::Revision, Column::ActorId])
            .filter(self.0.builder().one_of(Column::ObjectId, [id]))
            .filter(Column::Kind.eq(kind.word()))
            .filter(Column::Operation.eq(Operation::Create.word()));
        let rows = self.0.rows(&creations.into_query()).await?;
        let read = |row: Row| Ok((row.at(0)?, row.at(1)?));
        let creations: Result<Vec<(i64, Option<String>)>> =
            rows.iter().map(Row::new).map(read).collect();
        Ok(creations?.iter().max().is_some_and(|it| it.1.is_some()))
    }

    fn select(&self, columns: impl IntoIterator<Item = Column>) -> Select<audit_event::Entity> {
        audit_event::Entity::find()
            .select_only()
            .columns(columns)
            .filter(self.0.builder().is_partner(Column::PartnerId))
    }
}

/// The first events that match, with the size of their snapshots. Neither database reads a value to
/// tell its length.
fn sized(matching: Matching, order: &Order, limit: usize) -> SelectStatement {
    let length = |column: Column| {
        let length = Func::cust("octet_length").arg(column.into_expr());
        Func::coalesce([length.into(), constant(0)])
    };
    let first = audit_event::Entity::find()
        .select_only()
        .column_as(Column::Revision, NUMBER)
        .expr_as(
            length(Column::BeforeJson)
                .add(length(Column::AfterJson))
                .add(length(Column::EntriesJson)),
            BYTES,
        )
        .filter(matching.condition)
        .order_by(matching.revision, order.clone())
        .limit(limit as u64);
    let so_far = WindowStatement::new()
        .order_by(NUMBER, order.clone())
        .take();
    Query::select()
        .columns([NUMBER, BYTES])
        .expr_window_as(
            Func::count(Expr::col(Asterisk)),
            WindowStatement::new(),
            MATCHES,
        )
        .expr_window_as(Func::sum(Expr::col(BYTES)), so_far, BYTES_SO_FAR)
        .from_subquery(first.into_query(), "matching")
        .take()
}

/// With whether its lists hold only the entries that changed.
fn read_event(row: audit_event::Model) -> Result<(Logged, bool)> {
    let snapshot = |json: Option<String>| json.map(|it| serde_json::from_str(&it)).transpose();
    let actor = |(user, tenant): (String, String)| Actor {
        user: user.into(),
        tenant: tenant.into(),
    };
    let by_provider = row.source == BY_PROVIDER;
    let mut event = AuditEvent {
        id: format!("{:016x}", row.stamp),
        at: Timestamp::from_micros(row.happened_at),
        actor: row.actor_id.zip(row.actor_tenant_id).map(actor),
        source: match by_provider {
            true => model::Source::Api,
            false => Word::from_word(&row.source)?,
        },
        operation: Word::from_word(&row.operation)?,
        kind: Word::from_word(&row.kind)?,
        object_id: row.object_id.into(),
        tenant: row.tenant_id.into(),
        before: snapshot(row.before_json)?,
        after: snapshot(row.after_json)?,
    };
    let is_partial = row.entries_json.is_some() && event.operation == Operation::Update;
    if let Some(json) = row.entries_json {
        let ChangedEntries { before, after } = serde_json::from_str(&json)?;
        for (snapshot, mut lists) in [(&mut event.before, before), (&mut event.after, after)] {
            if let Some(Value::Object(snapshot)) = snapshot {
                for field in event.kind.relations().map(|it| it.field()) {
                    let entries = lists.remove(field).unwrap_or(Value::Array(Vec::new()));
                    snapshot.insert(field.to_owned(), entries);
                }
            }
        }
    }
    let logged = Logged {
        event,
        revision: row.revision,
        by_provider,
    };
    Ok((logged, is_partial))
}
