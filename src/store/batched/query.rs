use sea_orm::sea_query::SelectStatement;

use crate::model::{AnyId, Error, Kind, Map, PartnerId, Relation, Result};
use crate::store::builder::IndexJoin;
use crate::store::row::Row;

/// The name of the first column of every batched query: the id that the row is about.
pub const SUBJECT: &str = "subject";

/// How many entries of lists one request may hold at a time. A page of long lists could otherwise
/// fill the memory before its size is known.
pub const MAX_ROWS: usize = 200_000;

pub fn too_many_rows(most: usize) -> Error {
    Error::LimitExceeded(format!(
        "these lists hold more than {most} entries together: ask for fewer at once"
    ))
}

/// Tells the queries about one id apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum QueryKind {
    Object(Kind),
    Linked(Relation),
    SeveralLists(u8),
    Links(Kind),
    Principal,
    Policy,
    KeyHolder,
    Placement(Kind),
    NamedBy(Relation),
    HasDependents(Kind),
    AssignedIn,
    IssuedBy,
    OverAllClients,
    Provisioned(Kind),
    WithExternalId(Kind),
    DeletedClients,
    RoleEventsAtDeletions,
}

/// A statement's rows, by their first column.
pub type Subjects<'a> = Map<&'a str, Vec<Row<'a>>>;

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

    /// Override this when several answers share rows.
    fn read_all(self, partner: &PartnerId, rows: Subjects) -> Result<Map<AnyId, Self::Value>> {
        let mut found = Map::default();
        for (subject, rows) in rows {
            let subject = AnyId::from(subject);
            if let Some(value) = self.read(partner, &subject, &rows)? {
                found.insert(subject, value);
            }
        }
        Ok(found)
    }
}
