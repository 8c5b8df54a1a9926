//! Who has given objects their names.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{ExprTrait, Order};

use super::audit_log::AuditLog;
use crate::model::{AnyId, Id, Kind, Map, Operation, Result, Timestamp, User};
use crate::store::builder::{IndexJoin, constant};
use crate::store::entities::Word;
use crate::store::entities::audit_event::Column;
use crate::store::row::Row;
use crate::store::snapshot::read_object;

pub struct Rename {
    pub name: String,
    pub by: Id<User>,
    pub at: Timestamp,
}

impl AuditLog<'_> {
    /// For each object, the last time that a user renamed it. Imports and directories do not count,
    /// nor does a change to a name that `is_same` takes for the old one.
    pub(crate) async fn last_renames(
        &self,
        kind: Kind,
        ids: &[AnyId],
        is_same: impl Fn(&str, &str) -> bool,
    ) -> Result<Map<AnyId, Rename>> {
        use Column::{ActorId, AfterJson, BeforeJson, HappenedAt, ObjectId, Revision};
        let is = |column: Column, word| column.into_expr().eq(constant(word));
        let by_user = is(Column::Kind, kind.word())
            .and(is(Column::Operation, Operation::Update.word()))
            .and(ActorId.is_not_null());
        let keys = self.0.builder().keys(ids);
        let events = keys.by_and(ObjectId, IndexJoin::key(), Some(by_user));
        let columns = [ObjectId, ActorId, HappenedAt, BeforeJson, AfterJson];
        let mut select = events.select(columns.map(ColumnTrait::into_expr));
        select.order_by_expr(Revision.into_expr(), Order::Asc);
        let mut renames = Map::default();
        for row in self.0.rows(&select).await?.iter().map(Row::new) {
            let id: AnyId = row.at(0)?;
            let object = |place| read_object(kind, &id, &Id::default(), row.at(place)?);
            let (before, after) = (object(3)?, object(4)?);
            if !is_same(before.name(), after.name()) {
                let (name, by, at) = (after.name().to_owned(), row.at(1)?, row.at(2)?);
                renames.insert(id, Rename { name, by, at });
            }
        }
        Ok(renames)
    }
}
