//! The audit log as a feed of role changes.

use super::Reader;
use super::audit::read_operation;
use super::reader::id_at;
use crate::model::{Id, Kind, Operation, Result, Role, TenantId};

const BATCH: usize = 500;

pub struct RoleLogEntry {
    pub operation: Operation,
    pub role: Id<Role>,
    pub tenant: TenantId,
}

impl Reader {
    /// The number of the partner's latest audit event.
    pub async fn revision(&self) -> Result<i64> {
        if let Some(view) = &self.view {
            return Ok(view.head().revision);
        }
        let text = "SELECT revision FROM partners WHERE id = $1";
        Ok(self
            .query_count(self.sql().finish(text.to_owned()))
            .await?
            .cast_signed())
    }

    /// The first few role changes after one revision and up to another, and how far they reach.
    pub async fn role_log(&self, after: i64, until: i64) -> Result<(Vec<RoleLogEntry>, i64)> {
        let mut sql = self.sql();
        let text = format!(
            "SELECT revision, operation, object_id, tenant_id FROM audit_events \
             WHERE partner_id = $1 AND revision > {} AND revision <= {} AND kind = {} \
             ORDER BY revision LIMIT {BATCH}",
            sql.bind(after),
            sql.bind(until),
            sql.text(Kind::Role.noun()),
        );
        let rows = self.query(sql.finish(text)).await?;
        let reached = match rows.get(BATCH - 1) {
            Some(last) => last.try_get_by_index(0)?,
            None => until,
        };
        let entries = rows.iter().map(|row| {
            Ok(RoleLogEntry {
                operation: read_operation(&row.try_get_by_index::<String>(1)?)?,
                role: id_at(row, 2)?,
                tenant: id_at(row, 3)?,
            })
        });
        Ok((entries.collect::<Result<_>>()?, reached))
    }
}
