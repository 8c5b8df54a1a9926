//! Statement building, and the few places where the two dialects differ.
//!
//! A list of any length is bound as one value. That keeps one prepared statement per query, and
//! stays clear of SQLite's limit on the number of bound values.

use std::fmt::{self, Display};

use sea_orm::{DbBackend, Statement, Value};
use serde::Serialize;

use super::entities::Table;
use crate::model::{Id, PartnerId, Result};

/// The bound values of one statement, in which `$1` is always the partner.
pub struct Sql {
    backend: DbBackend,
    values: Vec<Value>,
}

impl Sql {
    pub fn new(backend: DbBackend, partner: &PartnerId) -> Self {
        Self {
            backend,
            values: vec![bindable(partner.as_str()).into()],
        }
    }

    pub fn finish(self, text: String) -> Statement {
        Statement::from_sql_and_values(self.backend, text, self.values)
    }

    pub fn bind(&mut self, value: impl Into<Value>) -> String {
        self.values.push(value.into());
        format!("${}", self.values.len())
    }

    pub fn text(&mut self, text: &str) -> String {
        self.bind(bindable(text))
    }

    /// A table `k` whose column `value` holds the ids. Written first in a `CROSS JOIN`, it makes
    /// SQLite look each one up, whatever its statistics say.
    pub fn keys<'a, T: 'a>(&mut self, ids: impl IntoIterator<Item = &'a Id<T>>) -> String {
        let list = self.list(ids);
        match self.backend {
            DbBackend::Postgres => format!("unnest({list}) AS k(value)"),
            _ => format!("json_each({list}) AS k"),
        }
    }

    /// The start of a [`Lookup`] by these ids.
    pub fn lookup<'a, T: 'a>(
        &mut self,
        ids: impl IntoIterator<Item = &'a Id<T>, IntoIter: Clone + ExactSizeIterator>,
    ) -> Lookup {
        let ids = ids.into_iter();
        let from = match (ids.len(), ids.clone().next()) {
            (1, Some(only)) => format!("(SELECT {} AS value) AS k", self.text(only.as_str())),
            _ => self.keys(ids),
        };
        Lookup {
            backend: self.backend,
            from,
        }
    }

    pub fn one_of<'a, T: 'a>(
        &mut self,
        column: &str,
        ids: impl IntoIterator<Item = &'a Id<T>, IntoIter: Clone + ExactSizeIterator>,
    ) -> String {
        let ids = ids.into_iter();
        // Equality lets the planner read an index in order.
        if let (1, Some(only)) = (ids.len(), ids.clone().next()) {
            return format!("{column} = {}", self.text(only.as_str()));
        }
        let list = self.list(ids);
        match self.backend {
            DbBackend::Postgres => format!("{column} = ANY({list})"),
            _ => format!("{column} IN (SELECT value FROM json_each({list}))"),
        }
    }

    /// Unlike `LIKE`, this gives `%` and `_` no meaning.
    pub fn contains(&mut self, column: &str, part: &str) -> String {
        let part = self.text(part);
        match self.backend {
            DbBackend::Postgres => format!("strpos({column}, {part}) > 0"),
            _ => format!("instr({column}, {part}) > 0"),
        }
    }

    /// Lowers A to Z only, as SQLite does.
    pub fn ascii_lowercase(&self, column: &str) -> String {
        match self.backend {
            DbBackend::Postgres => format!(r#"lower({column} COLLATE "C")"#),
            _ => format!("lower({column})"),
        }
    }

    /// A `SELECT` of `columns` from `rows`, which serialize with the table's column names.
    pub fn rows<R: Serialize>(
        &mut self,
        table: &Table,
        columns: &[&str],
        rows: &[R],
    ) -> Result<String> {
        let json = self.bind(serde_json::to_string(rows)?);
        Ok(match self.backend {
            DbBackend::Postgres => format!(
                "SELECT {} FROM json_populate_recordset(NULL::{table}, {json}::json)",
                columns.join(", ")
            ),
            _ => format!(
                "SELECT value ->> '{}' FROM json_each({json})",
                columns.join("', value ->> '")
            ),
        })
    }

    fn list<'a, T: 'a>(&mut self, ids: impl IntoIterator<Item = &'a Id<T>>) -> String {
        let ids: Vec<String> = ids.into_iter().map(|id| bindable(id.as_str())).collect();
        match self.backend {
            DbBackend::Postgres => self.bind(ids),
            _ => self.bind(serde_json::Value::from(ids).to_string()),
        }
    }
}

/// Joins in which each row so far looks its matches up by index. Left to choose, a planner that
/// knows only the average partner would scan all of a large one.
#[derive(Clone)]
pub struct Lookup {
    backend: DbBackend,
    from: String,
}

impl Lookup {
    /// Joins the partner's rows of `table` whose `column` equals `value`.
    pub fn then(&self, table: impl Display, alias: &str, column: &str, value: &str) -> Self {
        let matching = format!("{alias}.partner_id = $1 AND {alias}.{column} = {value}");
        let join = match self.backend {
            // The offset keeps PostgreSQL from merging the subquery into a join of its own choice.
            DbBackend::Postgres => {
                format!("LATERAL (SELECT * FROM {table} {alias} WHERE {matching} OFFSET 0) {alias}")
            }
            _ => format!("{table} {alias} ON {matching}"),
        };
        self.from(format!("{} CROSS JOIN {join}", self.from))
    }

    /// Joins the rows whose `column` is one of the keys.
    pub fn by_key(&self, table: impl Display, alias: &str, column: &str) -> Self {
        self.then(table, alias, column, "k.value")
    }

    /// Starts again, from other rows.
    pub fn from(&self, from: impl Into<String>) -> Self {
        Self {
            backend: self.backend,
            from: from.into(),
        }
    }
}

impl Display for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.from)
    }
}

/// PostgreSQL cannot bind a NUL. No id holds a control character, so asking with another one gives
/// the right answer on both databases: nothing.
fn bindable(text: &str) -> String {
    text.replace('\0', "\u{1}")
}
