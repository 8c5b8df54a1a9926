use sea_orm::sea_query::SelectStatement;

use crate::model::{AnyId, Kind, PartnerId, Relation, Result};
use crate::store::builder::IndexJoin;
use crate::store::row::Row;

/// The name of the first column of every batched query: the id that the row is about.
pub(super) const SUBJECT: &str = "subject";

/// Tells the queries about one id apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum QueryKind {
    Object(Kind),
    Linked(Relation),
    Links(Kind),
    Principal,
    Policy,
    Placement(Kind),
}

pub trait BatchQuery: Copy + Send + Sync + 'static {
    type Value: Clone + Send + Sync + 'static;

    /// How many rows one batch may have.
    const MAX_ROWS: Option<usize> = None;

    fn kind(self) -> QueryKind;

    /// Its first column is the key that a row is about. It is rendered only once, so it must depend
    /// on nothing but [`BatchQuery::kind`], and bind no value.
    fn select(self, keys: &IndexJoin) -> SelectStatement;

    /// Builds the value from the rows about one id. They start after that first column.
    fn read(self, partner: &PartnerId, id: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>>;
}
