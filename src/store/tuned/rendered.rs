//! Turns a built `SELECT` into text. A [`Template`] is rendered once and then only given values, which
//! saves building a batched query again for every request. That speeds up reads that miss the cache:
//! see "What the shortcuts gain" in `docs/performance.md`.

use std::fmt::{self, Write};

use sea_orm::sea_query::{
    Expr, PostgresQueryBuilder, QueryBuilder, SelectStatement, SqlWriter, SqliteQueryBuilder,
};
use sea_orm::{DbBackend, Statement, Value};

use super::static_sql::StaticSql;

/// A statement that only reads.
pub struct Rendered(Statement);

impl Rendered {
    pub fn new(backend: DbBackend, select: &SelectStatement) -> Self {
        let Text { text, values, .. } = Text::of(backend, select, false);
        Self(Statement::from_sql_and_values(backend, text, values))
    }

    pub(super) fn of_static(backend: DbBackend, select: StaticSql) -> Self {
        Self(select.for_database(backend))
    }

    pub fn into_statement(self) -> Statement {
        self.0
    }
}

/// The text of a `SELECT` whose only values are a partner and some keys.
pub struct Template {
    backend: DbBackend,
    text: String,
}

impl Template {
    /// `build` is given what stands for the two values. It must bind none of its own but limits.
    pub fn new(backend: DbBackend, build: impl FnOnce(Expr, Expr) -> SelectStatement) -> Self {
        let Text { text, values, .. } =
            Text::of(backend, &build(Expr::cust("$1"), Expr::cust("$2")), true);
        debug_assert!(values.is_empty(), "{text}");
        Self { backend, text }
    }

    pub fn bind(&self, partner: Value, keys: Value) -> Rendered {
        let (backend, values) = (self.backend, [partner, keys]);
        Rendered(Statement::from_sql_and_values(backend, &self.text, values))
    }
}

struct Text {
    text: String,
    values: Vec<Value>,
    writes_limits_out: bool,
}

impl Text {
    fn of(backend: DbBackend, select: &SelectStatement, writes_limits_out: bool) -> Self {
        let mut text = Self {
            text: String::with_capacity(512),
            values: Vec::new(),
            writes_limits_out,
        };
        match backend {
            DbBackend::Postgres => select.build_collect_into(PostgresQueryBuilder, &mut text),
            _ => select.build_collect_into(SqliteQueryBuilder, &mut text),
        }
        text
    }
}

impl SqlWriter for Text {
    fn push_param<T: QueryBuilder>(&mut self, value: Value, _: &T) {
        let written = match value {
            // `OFFSET 0` is a hint to the planner, which must see it.
            Value::BigUnsigned(Some(rows)) if rows == 0 || self.writes_limits_out => {
                write!(self.text, "{rows}")
            }
            _ => {
                self.values.push(value);
                write!(self.text, "${}", self.values.len())
            }
        };
        debug_assert!(written.is_ok());
    }

    fn as_writer(&mut self) -> &mut dyn Write {
        self
    }
}

impl Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.write_str(text)
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
