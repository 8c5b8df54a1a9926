//! Who has made objects answer to their names.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{ExprTrait, Order};
use serde_json::Value;

use super::audit_log::AuditLog;
use crate::model::{AnyId, Id, Kind, Map, Result, Timestamp, User};
use crate::store::builder::{IndexJoin, constant};
use crate::store::entities::Word;
use crate::store::entities::audit_event::Column;
use crate::store::row::Row;
use crate::store::snapshot::read_object;

/// A user created an object, renamed it or moved it.
pub struct Naming {
    pub name: String,
    pub by: Id<User>,
    pub at: Timestamp,
    pub is_creation: bool,
}

impl AuditLog<'_> {
    /// For each object, oldest first. Imports and directories do not count, nor does a change to a
    /// name that `is_same` takes for the old one.
    pub(crate) async fn namings(
        &self,
        kind: Kind,
        ids: &[AnyId],
        is_same: impl Fn(&str, &str) -> bool,
    ) -> Result<Map<AnyId, Vec<Naming>>> {
        use Column::{ActorId, AfterJson, BeforeJson, HappenedAt, ObjectId, Revision};
        let by_user = (Column::Kind.into_expr().eq(constant(kind.word())))
            .and(ActorId.is_not_null())
            .and(AfterJson.is_not_null());
        let keys = self.0.builder().keys(ids);
        let events = keys.by_and(ObjectId, IndexJoin::key(), Some(by_user));
        let columns = [ObjectId, ActorId, HappenedAt, BeforeJson, AfterJson];
        let mut select = events.select(columns.map(ColumnTrait::into_expr));
        select.order_by_expr(Revision.into_expr(), Order::Asc);
        let mut namings: Map<AnyId, Vec<Naming>> = Map::default();
        for row in self.0.rows(&select).await?.iter().map(Row::new) {
            let id: AnyId = row.at(0)?;
            let place = |json: &str| -> Result<(String, Value)> {
                let object = read_object(kind, &id, &Id::default(), json)?;
                let owner = serde_json::from_str::<Value>(json)?[kind.owner_field()].take();
                Ok((object.name().to_owned(), owner))
            };
            let before = row.at::<Option<&str>>(3)?.map(place).transpose()?;
            let (name, owner) = place(row.at(4)?)?;
            if (before.as_ref()).is_none_or(|old| !is_same(&old.0, &name) || old.1 != owner) {
                namings.entry(id).or_default().push(Naming {
                    name,
                    by: row.at(1)?,
                    at: row.at(2)?,
                    is_creation: before.is_none(),
                });
            }
        }
        Ok(namings)
    }
}
