//! The receipts of a request that may have been sent before.

use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QuerySelect, QueryTrait};

use crate::model::{Id, Result, Timestamp, User};
use crate::store::connection::Source;
use crate::store::entities::receipt::{self, Column};
use crate::store::row::Row;

pub struct Receipts<'a>(pub(in crate::store) &'a Source);

impl Receipts<'_> {
    /// Those that have not expired, as `(step, fingerprint, outcome)`.
    pub async fn of(
        &self,
        caller: &Id<User>,
        request_key: &str,
        now: Timestamp,
    ) -> Result<Vec<(String, String, String)>> {
        let receipts = receipt::Entity::find()
            .select_only()
            .columns([Column::Step, Column::Fingerprint, Column::Outcome])
            .filter(self.0.builder().is_partner(Column::PartnerId))
            .filter(Column::CallerId.eq(caller.as_str()))
            .filter(Column::RequestKey.eq(request_key))
            .filter(Column::ExpiresAt.gt(now.micros()));
        let rows = self.0.rows(&receipts.into_query()).await?;
        let read = |row: Row| Ok((row.at(0)?, row.at(1)?, row.at(2)?));
        rows.iter().map(Row::new).map(read).collect()
    }
}
