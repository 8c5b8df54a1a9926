//! What the audit log tells of its authors, and of the names of what is gone.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{Expr, ExprTrait, Query};

use super::audit_log::AuditLog;
use crate::model::{AnyId, Kind, Map, Object, Operation, Result, Timestamp};
use crate::store::builder::constant;
use crate::store::entities::audit_event::{self, Column};
use crate::store::entities::{AnyColumn, Word};
use crate::store::row::Row;
use crate::store::snapshot::read_object;

impl AuditLog<'_> {
    /// The ids of all users, past or present, who have changed something. It goes through the events
    /// about users, which are far fewer than those by them.
    pub(crate) async fn author_ids(&self) -> Result<Vec<AnyId>> {
        const AUTHORED: &str = "authored";
        let builder = self.0.builder();
        let mut authored = Query::select();
        authored
            .expr(constant(1))
            .from_as(audit_event::Entity, AUTHORED)
            .and_where(Expr::col((AUTHORED, Column::ActorId)).eq(Column::ObjectId.into_expr()))
            .and_where(builder.is_partner(AnyColumn::new(AUTHORED, Column::PartnerId)));
        let is = |column: Column, word| column.into_expr().eq(constant(word));
        let mut created = Query::select();
        created
            .column(Column::ObjectId)
            .from(audit_event::Entity)
            .and_where(builder.is_partner(Column::PartnerId))
            .and_where(is(Column::Kind, Kind::User.word()))
            .and_where(is(Column::Operation, Operation::Create.word()))
            // Always true, but the index by kind is only for statements that say so.
            .and_where(
                Column::Revision
                    .into_expr()
                    .add(constant(0))
                    .gt(constant(0)),
            )
            .and_where(Expr::exists(authored));
        let mut ids: Vec<AnyId> = self.0.ids(&created).await?;
        ids.sort();
        ids.dedup();
        Ok(ids)
    }

    /// The object of each of these events as it was before it, with the event's time.
    pub(crate) async fn objects_before(
        &self,
        revisions: Vec<i64>,
    ) -> Result<Map<i64, (Object, Timestamp)>> {
        use Column::{BeforeJson, HappenedAt, ObjectId, Revision, TenantId};
        let (builder, mut objects) = (self.0.builder(), Map::default());
        if revisions.is_empty() {
            return Ok(objects);
        }
        let mut select = Query::select();
        select
            .columns([
                Revision,
                Column::Kind,
                ObjectId,
                TenantId,
                BeforeJson,
                HappenedAt,
            ])
            .from(audit_event::Entity)
            .and_where(builder.is_partner(Column::PartnerId))
            .and_where(builder.one_of_numbers(Revision.into_expr(), revisions))
            .and_where(BeforeJson.is_not_null());
        for row in self.0.rows(&select).await?.iter().map(Row::new) {
            let kind = Kind::from_word(row.at(1)?)?;
            let object = read_object(kind, &row.at(2)?, &row.at(3)?, row.at(4)?)?;
            objects.insert(row.at(0)?, (object, row.at(5)?));
        }
        Ok(objects)
    }
}
