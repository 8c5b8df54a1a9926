//! Facts: the questions that are asked by id, in batches. Loaders and decisions are built on them.

mod decision;
mod fetch;
mod objects;

pub use decision::{PlacementOf, PolicyOf, PrincipalOf};
pub use objects::{Link, Linked, LinksOf, ObjectOf};

use super::row::Row;
use super::sql::Lookup;
use crate::model::{AnyId, Kind, PartnerId, Relation, Result};

/// Tells facts about one id apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Topic {
    Object(Kind),
    Linked(Relation),
    Links(Kind),
    Principal,
    Policy,
    Placement(Kind),
}

pub trait Fact: Copy + Send + Sync + 'static {
    type Value: Clone + Send + Sync + 'static;

    /// How many rows one batch may have.
    const MAX_ROWS: Option<usize> = None;

    fn topic(self) -> Topic;

    /// A `SELECT` over the table of `keys`, whose first column is the id that a row is about.
    fn query(self, keys: &Lookup) -> String;

    /// Builds the value from the rows about one id. They start after that first column.
    fn read(self, partner: &PartnerId, id: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>>;
}

fn union_all(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(" UNION ALL ")
}

/// A row of a fact that is gathered from several tables; `part` tells which, and what the other
/// columns mean.
struct Piece<'a> {
    part: i32,
    id: AnyId,
    text: Option<&'a str>,
    number: Option<i64>,
}

const NO_TEXT: &str = "CAST(NULL AS TEXT)";
const NO_NUMBER: &str = "CAST(NULL AS BIGINT)";

impl<'a> Piece<'a> {
    fn select(subject: &str, part: i32, id: &str, text: &str, number: &str) -> String {
        format!(
            "SELECT {subject} AS subject, {part} AS part, {id} AS id, {text} AS txt, {number} AS num"
        )
    }

    fn read(row: Row<'a>) -> Result<Self> {
        Ok(Self {
            part: row.at(0)?,
            id: row.at(1)?,
            text: row.at(2)?,
            number: row.at(3)?,
        })
    }
}
