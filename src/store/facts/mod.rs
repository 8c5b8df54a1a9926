//! Facts: the questions that are asked by id, in batches. Loaders and decisions are built on them.

mod decision;
mod objects;

use sea_orm::QueryResult;

pub use decision::{PlacementOf, PolicyOf, PrincipalOf};
pub use objects::{Link, Linked, LinksOf, ObjectOf};

use super::sql::Lookup;
use crate::model::{AnyId, PartnerId, Result};

pub trait Fact: Copy + Send + Sync + 'static {
    type Value: Clone + Send + Sync + 'static;

    /// How many rows one batch may have.
    const MAX_ROWS: Option<usize> = None;

    /// A `SELECT` over the table of `keys`, whose first column is the id that a row is about.
    fn query(self, keys: &Lookup) -> String;

    /// Builds the value from the rows about one id. Their columns start at [`FIRST_COLUMN`].
    fn read(
        self,
        partner: &PartnerId,
        id: &AnyId,
        rows: &[QueryResult],
    ) -> Result<Option<Self::Value>>;
}

/// After the partner's stamp and the id that the row is about.
const FIRST_COLUMN: usize = 2;

fn union_all(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(" UNION ALL ")
}

/// A row of a fact that is gathered from several tables; `part` tells which, and what the other
/// columns mean.
struct Piece {
    part: i32,
    id: AnyId,
    text: Option<String>,
    number: Option<i64>,
}

const NO_TEXT: &str = "CAST(NULL AS TEXT)";
const NO_NUMBER: &str = "CAST(NULL AS BIGINT)";

impl Piece {
    fn select(subject: &str, part: i32, id: &str, text: &str, number: &str) -> String {
        format!(
            "SELECT {subject} AS subject, {part} AS part, {id} AS id, {text} AS txt, {number} AS num"
        )
    }

    fn read(row: &QueryResult) -> Result<Self> {
        Ok(Self {
            part: row.try_get_by_index(FIRST_COLUMN)?,
            id: super::reader::id_at(row, FIRST_COLUMN + 1)?,
            text: row.try_get_by_index(FIRST_COLUMN + 2)?,
            number: row.try_get_by_index(FIRST_COLUMN + 3)?,
        })
    }
}
