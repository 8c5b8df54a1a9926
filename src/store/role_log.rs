//! The audit log as a feed of role changes.

use super::audit::read_operation;
use super::row::Row;
use super::{Head, Reader};
use crate::model::{Error, Id, Kind, Operation, Result, Role, TenantId};

const BATCH: usize = 500;

pub struct RoleLogEntry {
    pub revision: i64,
    pub operation: Operation,
    pub role: Id<Role>,
    pub tenant: TenantId,
}

impl Reader {
    /// The partner's latest audit event.
    pub async fn head(&self) -> Result<Head> {
        match &self.view {
            Some(view) => Ok(view.head()),
            None => (self.read_head().await?)
                .ok_or_else(|| Error::not_found(Kind::Partner, &self.partner.cast())),
        }
    }

    /// The first few role changes after one head and up to another, and how far they reach. None if
    /// the log does not lead from the one to the other, as after a restore.
    pub async fn role_log(
        &self,
        after: Head,
        until: Head,
    ) -> Result<Option<(Vec<RoleLogEntry>, Head)>> {
        let mut sql = self.sql();
        let start = sql.bind(after.revision);
        let text = format!(
            "SELECT revision, stamp, operation, object_id, tenant_id FROM audit_events \
             WHERE partner_id = $1 AND revision >= {start} AND revision <= {} \
             AND (kind = {} OR revision = {start}) ORDER BY revision LIMIT {BATCH}",
            sql.bind(until.revision),
            sql.text(Kind::Role.noun()),
        );
        let rows = self.query(sql.finish(text)).await?;
        let head_at = |index| rows.get(index).map(Row::new).map(Head::read).transpose();
        if head_at(0)? != Some(after) {
            return Ok(None);
        }
        let entries = rows.iter().skip(1).map(Row::new).map(|row| {
            Ok(RoleLogEntry {
                revision: row.at(0)?,
                operation: read_operation(row.at(2)?)?,
                role: row.at(3)?,
                tenant: row.at(4)?,
            })
        });
        let reached = head_at(BATCH - 1)?.unwrap_or(until);
        Ok(Some((entries.collect::<Result<_>>()?, reached)))
    }
}
