//! Expressions for one partner, and the few places where the two databases differ.
//!
//! A list of any length is bound as one value. That keeps one prepared statement per query, and
//! stays clear of SQLite's limit on the number of bound values.

use sea_orm::sea_query::extension::postgres::PgFunc;
use sea_orm::sea_query::{Expr, ExprTrait, Func, FunctionCall, Query, SelectStatement, UnionType};
use sea_orm::{DbBackend, Value};

use crate::model::{Id, PartnerId};
use crate::store::entities::AnyColumn;

/// Names both the table of keys and its column: PostgreSQL calls a function's only column after its
/// alias, and SQLite calls it this.
pub(super) const KEY: &str = "value";

#[derive(Clone)]
pub struct Builder {
    pub(super) backend: DbBackend,
    partner: Expr,
}

/// Some ids as one value. A single id is bound by itself, which lets the planner read an index in order.
pub enum Keys<V = Value> {
    One(V),
    Many(V),
}

impl Builder {
    pub fn new(backend: DbBackend, partner: &PartnerId) -> Self {
        Self::with_partner(backend, Expr::val(bindable(partner.as_str())))
    }

    pub fn with_partner(backend: DbBackend, partner: Expr) -> Self {
        Self { backend, partner }
    }

    pub fn is_partner(&self, column: impl Into<AnyColumn>) -> Expr {
        column.into().expr().eq(self.partner.clone())
    }

    pub fn one_of<'a, T: 'a>(
        &self,
        column: impl Into<AnyColumn>,
        ids: impl IntoIterator<Item = &'a Id<T>>,
    ) -> Expr {
        self.is_among(column.into().expr(), Keys::of(self.backend, ids))
    }

    pub fn one_of_numbers(&self, value: Expr, numbers: Vec<i64>) -> Expr {
        let list = match self.backend {
            DbBackend::Postgres => numbers.into(),
            _ => serde_json::Value::from(numbers).to_string().into(),
        };
        self.is_among(value, Keys::Many(list))
    }

    /// A function that gives a row for each item of a list.
    pub(super) fn items_of(&self, list: Expr) -> FunctionCall {
        match self.backend {
            DbBackend::Postgres => Func::cust("unnest").arg(list),
            _ => Func::cust("json_each").arg(list),
        }
    }

    fn is_among(&self, value: Expr, keys: Keys) -> Expr {
        match (keys, self.backend) {
            (Keys::One(id), _) => value.eq(id),
            (Keys::Many(list), DbBackend::Postgres) => value.eq(PgFunc::any(list)),
            (Keys::Many(list), _) => {
                let items = self.items_of(Expr::val(list));
                value.in_subquery(Query::select().column(KEY).from_function(items, KEY).take())
            }
        }
    }
}

impl Keys {
    pub fn of<'a, T: 'a>(backend: DbBackend, ids: impl IntoIterator<Item = &'a Id<T>>) -> Self {
        let ids = Vec::from_iter(ids.into_iter().map(|id| bindable(id.as_str())));
        match (<[String; 1]>::try_from(ids), backend) {
            (Ok([only]), _) => Self::One(only.into()),
            (Err(ids), DbBackend::Postgres) => Self::Many(ids.into()),
            (Err(ids), _) => Self::Many(serde_json::Value::from(ids).to_string().into()),
        }
    }
}

/// PostgreSQL cannot bind a NUL. No id holds a control character, so asking with another one gives
/// the right answer on both databases: nothing.
pub fn bindable(text: &str) -> String {
    text.replace('\0', "\u{1}")
}

/// A value of the program's own that is written into the statement, where the planner can see it.
pub fn constant(value: impl Into<Value>) -> Expr {
    Expr::Constant(value.into())
}

/// A text without its first characters. One more argument gives a length.
pub fn rest_of(text: Expr, skipped: usize) -> FunctionCall {
    Func::cust("substr").args([text, constant(skipped as i32 + 1)])
}

pub fn union_all(
    mut first: SelectStatement,
    rest: impl IntoIterator<Item = SelectStatement>,
) -> SelectStatement {
    first.unions(rest.into_iter().map(|it| (UnionType::All, it)));
    first
}
