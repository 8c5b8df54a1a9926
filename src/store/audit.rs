//! The audit log: one row for each changed record, numbered by the partner's revision.

use sea_orm::FromQueryResult;

use super::Reader;
use super::cache::LogEntry;
use super::entities::{audit_event, audit_table};
use super::past::IS_DEPARTURE;
use super::sql::Sql;
use crate::access::{Approved, Hindsight, Right, Selection, TenantSet};
use crate::model::past::{Departure, Logged};
use crate::model::{
    Actor, AnyId, AuditEvent, AuditFilter, Change, Error, Kind, Operation, PageRequest, PartnerId,
    Record, Result, Source, Timestamp,
};

const OPERATIONS: [(Operation, &str); 3] = [
    (Operation::Create, "create"),
    (Operation::Update, "update"),
    (Operation::Delete, "delete"),
];
const SOURCES: [(Source, &str); 3] = [
    (Source::Api, "api"),
    (Source::CommandLine, "command line"),
    (Source::Import, "import"),
];

impl Reader {
    /// The events that `reader` may see, newest first, and whether more follow. They end early
    /// with the one whose snapshots take the total to `max_bytes`; with None, they have no snapshots.
    pub(crate) async fn audit_events(
        &self,
        reader: &Hindsight<'_>,
        filter: &AuditFilter,
        page: &PageRequest,
        max_bytes: Option<usize>,
    ) -> Result<(Vec<Logged>, bool)> {
        let mut sql = self.sql();
        let mut matching = sql.events_matching(reader, filter);
        if let Some(after) = &page.after {
            matching += &format!(
                " AND t.revision < {}",
                sql.bind(self.revision_of(after).await?)
            );
        }
        let mut columns = audit_table().select_list();
        if max_bytes.is_none() {
            for snapshot in ["before_json", "after_json"] {
                columns = columns.replace(
                    &format!("t.{snapshot}"),
                    &format!("CAST(NULL AS TEXT) AS {snapshot}"),
                );
            }
        }
        // Neither database reads a value to tell its `octet_length`.
        let text = format!(
            "SELECT {columns}, running.matches FROM ( \
                SELECT number, COUNT(*) OVER () AS matches, \
                    SUM(bytes) OVER (ORDER BY number DESC) - bytes AS earlier_bytes \
                FROM (SELECT t.revision AS number, COALESCE(octet_length(t.before_json), 0) \
                    + COALESCE(octet_length(t.after_json), 0) AS bytes \
                    {matching} ORDER BY t.revision DESC LIMIT {limit}) AS sized) AS running \
             CROSS JOIN audit_events t \
             WHERE t.partner_id = $1 AND t.revision = running.number \
             AND running.earlier_bytes < {max_bytes} ORDER BY running.number DESC",
            max_bytes = max_bytes.unwrap_or(isize::MAX.unsigned_abs()),
            limit = page.size + 1,
        );
        let rows = self.query(sql.finish(text)).await?;
        let matches: i64 = match rows.first() {
            Some(row) => row.try_get("", "matches")?,
            None => 0,
        };
        let read = |row| read_event(audit_event::Model::from_query_result(row, "")?);
        let events = rows.iter().take(page.size).map(read);
        let events = events.collect::<Result<Vec<_>>>()?;
        let more = matches > events.len() as i64;
        Ok((events, more))
    }

    pub(crate) async fn count_audit_events(
        &self,
        reader: &Hindsight<'_>,
        filter: &AuditFilter,
    ) -> Result<u64> {
        let mut sql = self.sql();
        let text = format!("SELECT COUNT(*) {}", sql.events_matching(reader, filter));
        self.query_count(sql.finish(text)).await
    }

    async fn revision_of(&self, event: &AnyId) -> Result<i64> {
        let stamp =
            u64::from_str_radix(event.as_str(), 16).map_err(|_| PageRequest::bad_cursor())?;
        let mut sql = self.sql();
        let text = format!(
            "SELECT revision FROM audit_events WHERE partner_id = $1 AND stamp = {}",
            sql.bind(stamp.cast_signed())
        );
        let rows = self.query(sql.finish(text)).await?;
        Ok(rows
            .first()
            .ok_or_else(PageRequest::bad_cursor)?
            .try_get_by_index(0)?)
    }
}

impl Sql {
    fn events_matching(&mut self, reader: &Hindsight, filter: &AuditFilter) -> String {
        let of_kind = |kind: Kind| {
            let viewable = self.viewable(reader, kind, "t.object_id", "t.tenant_id");
            let mut condition = format!("t.kind = '{}' AND {viewable}", kind.noun());
            if let Some(id) = &filter.object_id {
                condition += &format!(" AND {}", self.one_of("t.object_id", [&kind.read_id(id)]));
            }
            condition
        };
        let viewable: Vec<_> = filter.kinds().map(of_kind).collect();
        let audited = &reader.audited.tenants;
        let closed = reader.closed(Right::Audit, audited);
        let mut conditions = vec![
            self.happened_in(audited, &closed, "t.tenant_id"),
            format!("({})", viewable.join(" OR ")),
        ];
        if let Some(id) = &filter.object_id {
            // Repeats what `viewable` says for each kind, in a form that can use the index.
            let spellings = [Kind::Role.read_id(id), Kind::PermissionSet.read_id(id)];
            conditions.push(self.one_of("t.object_id", &spellings));
        }
        if let Some(tenant) = &filter.tenant {
            conditions.push(self.one_of("t.tenant_id", [tenant]));
        }
        if let Some(actor) = &filter.actor {
            conditions.push(self.one_of("t.actor_id", [actor]));
            conditions.push(self.viewable(reader, Kind::User, "t.actor_id", "t.actor_tenant_id"));
        }
        for (bound, comparison) in [(filter.since, ">="), (filter.until, "<")] {
            if let Some(instant) = bound {
                conditions.push(format!(
                    "t.happened_at {comparison} {}",
                    self.bind(instant.micros())
                ));
            }
        }
        format!(
            "FROM audit_events t WHERE t.partner_id = $1 AND {}",
            conditions.join(" AND ")
        )
    }

    /// Whether the reader may view the object that the event's column `id` meant at the time.
    fn viewable(&mut self, reader: &Hindsight, kind: Kind, id: &str, tenant: &str) -> String {
        let view = reader.authority.view(kind);
        let closed = reader.closed(Right::ViewAll(kind), &view.tenants);
        let whole_tenant = self.happened_in(&view.tenants, &closed, tenant);
        if !view.names_some() || view.tenants.is_everything() {
            return whole_tenant;
        }
        let mut named = view.clone();
        named.tenants = TenantSet::default();
        // Naming an object is no right to an earlier one with its id, or to its time elsewhere.
        format!(
            "({whole_tenant} OR {} AND NOT EXISTS (SELECT 1 FROM audit_events later \
                WHERE later.object_id = {id} AND later.partner_id = $1 \
                AND later.revision > t.revision AND later.kind = '{}' \
                AND (later.operation = 'create' OR later.tenant_id <> {tenant})))",
            self.admits(&named, kind, id, tenant),
            kind.noun(),
        )
    }

    /// Whether the event's column `tenant` is one of `tenants`, and did not mean a `closed` client.
    fn happened_in(&mut self, tenants: &TenantSet, closed: &[&Departure], tenant: &str) -> String {
        let selection = Selection {
            tenants: tenants.clone(),
            ..Selection::default()
        };
        let today = self.admits(&selection, Kind::Client, tenant, tenant);
        if closed.is_empty() {
            return today;
        }
        let clients = Vec::from_iter(closed.iter().map(|it| it.client.clone()));
        let revisions = closed.iter().map(|it| it.revision.to_string().into());
        let next_departure = format!(
            "CAST(COALESCE((SELECT MIN(d.revision) FROM audit_events d WHERE d.object_id = {tenant} \
             AND d.partner_id = $1 AND d.revision >= t.revision AND {IS_DEPARTURE}), 0) AS TEXT)"
        );
        format!(
            "({today} AND NOT ({} AND {}))",
            self.one_of(tenant, &clients),
            self.one_of(&next_departure, &revisions.collect::<Vec<AnyId>>()),
        )
    }
}

pub(super) fn event_row(
    partner: &PartnerId,
    approved: &Approved,
    change: &Change,
    event: &LogEntry,
    now: Timestamp,
) -> Result<audit_event::Model> {
    let snapshot =
        |record: Option<&Record>| record.map(|it| Ok::<_, Error>(it.to_json()?.to_string()));
    Ok(audit_event::Model {
        partner_id: partner.to_string(),
        revision: event.head.revision,
        stamp: event.head.stamp,
        touched: event.touched.clone(),
        happened_at: now.micros(),
        actor_id: approved.actor().map(|actor| actor.user.to_string()),
        actor_tenant_id: approved.actor().map(|actor| actor.tenant.to_string()),
        source: word_for(&SOURCES, approved.source()),
        operation: word_for(&OPERATIONS, change.operation()),
        kind: change.object().kind().noun().to_owned(),
        object_id: change.object().id().to_string(),
        tenant_id: change.object().owner().to_string(),
        before_json: snapshot(change.before()).transpose()?,
        after_json: snapshot(change.after()).transpose()?,
    })
}

fn read_event(row: audit_event::Model) -> Result<Logged> {
    let snapshot = |json: Option<String>| json.map(|it| serde_json::from_str(&it)).transpose();
    let event = AuditEvent {
        id: format!("{:016x}", row.stamp),
        at: Timestamp::from_micros(row.happened_at),
        actor: row
            .actor_id
            .zip(row.actor_tenant_id)
            .map(|(user, tenant)| Actor {
                user: user.into(),
                tenant: tenant.into(),
            }),
        source: meaning_of(&SOURCES, &row.source)?,
        operation: read_operation(&row.operation)?,
        kind: meaning_of(&Kind::ALL.map(|kind| (kind, kind.noun())), &row.kind)?,
        object_id: row.object_id.into(),
        tenant: row.tenant_id.into(),
        before: snapshot(row.before_json)?,
        after: snapshot(row.after_json)?,
    };
    Ok(Logged {
        event,
        revision: row.revision,
    })
}

pub(super) fn read_operation(word: &str) -> Result<Operation> {
    meaning_of(&OPERATIONS, word)
}

fn word_for<T: PartialEq>(words: &[(T, &str)], meaning: T) -> String {
    let entry = words.iter().find(|(it, _)| *it == meaning);
    entry
        .map(|(_, word)| (*word).to_owned())
        .unwrap_or_default()
}

fn meaning_of<T: Copy>(words: &[(T, &str)], word: &str) -> Result<T> {
    let entry = words.iter().find(|(_, it)| *it == word);
    entry
        .map(|(meaning, _)| *meaning)
        .ok_or_else(|| Error::internal(format!("unknown word {word:?} in the audit log")))
}
