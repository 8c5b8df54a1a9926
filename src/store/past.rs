//! What the audit log tells of deleted clients, and of where objects used to be.

use serde::Deserialize;

use super::Reader;
use super::audit::read_operation;
use super::row::Row;
use crate::model::past::{Departure, Stays};
use crate::model::{AnyId, Id, Kind, Map, Result, Role, Set, TenantId, Timestamp};

/// Written out, so that both planners see that the partial index applies.
pub(super) const IS_DEPARTURE: &str = "d.kind = 'client' AND d.operation = 'delete'";

impl Reader {
    /// Every deletion of a client, oldest first, with those of `roles` that excluded it.
    pub(crate) async fn departures(&self, roles: &[Id<Role>]) -> Result<Vec<Departure>> {
        let text = format!(
            "SELECT d.object_id, d.revision, d.happened_at FROM audit_events d \
             WHERE d.partner_id = $1 AND {IS_DEPARTURE} ORDER BY d.revision"
        );
        let rows = self.query(self.sql().finish(text)).await?;
        let histories = match rows.is_empty() || roles.is_empty() {
            true => Map::default(),
            false => self.role_events_at_departures(roles).await?,
        };
        let read = |row: Row| {
            let (client, revision, at) = (row.at(0)?, row.at(1)?, row.at(2)?);
            let excluding = histories
                .iter()
                .filter(|(_, events)| excluded(events, &client, revision, at));
            Ok(Departure {
                excluded_by: excluding.map(|(role, _)| role.clone()).collect(),
                client,
                revision,
            })
        };
        rows.iter().map(Row::new).map(read).collect()
    }

    /// Each role's creations, and its changes at the instants when a client was deleted.
    async fn role_events_at_departures(
        &self,
        roles: &[Id<Role>],
    ) -> Result<Map<Id<Role>, Vec<RoleEvent>>> {
        let mut sql = self.sql();
        let text = format!(
            "SELECT t.object_id, t.revision, t.happened_at, t.before_json FROM {} \
             WHERE t.kind = 'role' AND (t.operation = 'create' OR t.happened_at IN ( \
                SELECT d.happened_at FROM audit_events d WHERE d.partner_id = $1 AND {IS_DEPARTURE})) \
             ORDER BY t.revision",
            sql.lookup(&Set::from_iter(roles.iter().cloned())).by_key(
                "audit_events",
                "t",
                "object_id"
            ),
        );
        let mut histories: Map<_, Vec<_>> = Map::default();
        for row in self.query(sql.finish(text)).await?.iter().map(Row::new) {
            let before: Option<&str> = row.at(3)?;
            histories.entry(row.at(0)?).or_default().push(RoleEvent {
                revision: row.at(1)?,
                at: row.at(2)?,
                before: before.map(serde_json::from_str).transpose()?,
            });
        }
        Ok(histories)
    }

    pub(crate) async fn stays(&self, kind: Kind, ids: &[AnyId]) -> Result<Map<AnyId, Stays>> {
        let mut sql = self.sql();
        let text = format!(
            "SELECT object_id, operation, tenant_id, revision, happened_at FROM ( \
                SELECT t.object_id, t.operation, t.tenant_id, t.revision, t.happened_at, \
                    LAG(t.tenant_id) OVER (PARTITION BY t.object_id ORDER BY t.revision) AS earlier \
                FROM {} WHERE t.kind = {}) AS events \
             WHERE operation <> 'update' OR tenant_id <> earlier ORDER BY revision",
            sql.lookup(ids).by_key("audit_events", "t", "object_id"),
            sql.text(kind.noun()),
        );
        let mut stays: Map<AnyId, Stays> = Map::default();
        for row in self.query(sql.finish(text)).await?.iter().map(Row::new) {
            let (of_id, operation) = (stays.entry(row.at(0)?), read_operation(row.at(1)?)?);
            of_id
                .or_default()
                .record(operation, row.at(2)?, row.at(3)?, row.at(4)?);
        }
        Ok(stays)
    }
}

struct RoleEvent {
    revision: i64,
    at: Timestamp,
    /// None for a creation.
    before: Option<Exclusions>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Exclusions {
    excluded_clients: Vec<Excluded>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Excluded {
    unique_id: TenantId,
}

/// Deleting a client changes each role that excludes it, in the same write. So the role's next
/// event tells, unless it was an earlier role with the same id.
fn excluded(events: &[RoleEvent], client: &TenantId, revision: i64, at: Timestamp) -> bool {
    let mut later = events.iter().filter(|it| it.revision > revision);
    let next = later.next().filter(|it| it.at == at);
    let exclusions = next.and_then(|it| it.before.as_ref());
    exclusions.is_some_and(|it| it.excluded_clients.iter().any(|it| it.unique_id == *client))
        && later.all(|it| it.before.is_some())
}
