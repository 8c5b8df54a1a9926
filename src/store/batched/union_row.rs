//! The one shape of row in which a query gathers several tables with `UNION ALL`.

use sea_orm::sea_query::{Expr, ExprTrait, SelectStatement};

use super::query::SUBJECT;
use crate::model::{AnyId, Links, Relation, Result, Timestamp};
use crate::store::builder::{IndexJoin, constant};
use crate::store::entities::{AnyColumn, LinkTable};
use crate::store::row::Row;

/// The row of the subject itself. Its `id` is the owner tenant.
pub const OWN_ROW: i32 = -1;

/// `part` tells which table it is from, and so what the other columns mean. From 0 up, it is the
/// entry of a list, and the relation's place in [`Relation::ALL`].
pub struct UnionRow<'a> {
    pub part: i32,
    pub id: AnyId,
    pub text: Option<&'a str>,
    pub number: Option<i64>,
}

/// Where the columns of one part come from.
pub struct Part {
    part: i32,
    subject: Expr,
    id: Expr,
    text: Expr,
    number: Expr,
}

impl Part {
    pub fn new(part: i32, subject: impl Into<AnyColumn>, id: impl Into<AnyColumn>) -> Self {
        Self {
            part,
            subject: subject.into().expr(),
            id: id.into().expr(),
            text: Expr::null().cast_as("TEXT"),
            number: Expr::null().cast_as("BIGINT"),
        }
    }

    pub fn text(self, column: impl Into<AnyColumn>) -> Self {
        let text = column.into().expr();
        Self { text, ..self }
    }

    pub fn number(self, number: Expr) -> Self {
        Self { number, ..self }
    }

    pub fn from(self, tables: &IndexJoin) -> SelectStatement {
        let mut select = tables.select([]);
        let [part, id, text, number] = UnionRow::COLUMNS;
        select
            .expr_as(self.subject, SUBJECT)
            .expr_as(constant(self.part), part)
            .expr_as(self.id, id)
            .expr_as(self.text, text)
            .expr_as(self.number, number);
        select
    }

    /// The entries of each key's list.
    pub fn links(relation: Relation, keys: &IndexJoin) -> SelectStatement {
        let links = LinkTable::of(relation);
        Self::new(relation as i32, &links.owner, &links.target)
            .number(links.expiry())
            .from(&keys.by_key(&links.owner))
    }
}

impl<'a> UnionRow<'a> {
    pub const COLUMNS: [&'static str; 4] = ["part", "id", "text", "number"];

    pub fn read(row: Row<'a>) -> Result<Self> {
        Ok(Self {
            part: row.at(0)?,
            id: row.at(1)?,
            text: row.at(2)?,
            number: row.at(3)?,
        })
    }

    /// For a row of [`Part::links`].
    pub fn add_to(self, links: &mut Links) {
        let mut relations = Relation::ALL.into_iter();
        if let Some(relation) = relations.find(|it| *it as i32 == self.part) {
            links.insert(relation, self.id, self.number.map(Timestamp::from_micros));
        }
    }
}
