use sea_orm::{ConnectionTrait, DbBackend, DbErr, Statement, Value};

/// SQL that was written by hand. Its text is fixed when the program is compiled, so nothing that a
/// caller sends can become part of it.
pub struct StaticSql {
    text: &'static str,
    values: Vec<Value>,
}

impl StaticSql {
    pub const fn new(text: &'static str) -> Self {
        Self {
            text,
            values: Vec::new(),
        }
    }

    /// Gives the next of `$1`, `$2`… its value.
    pub fn bind(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        self
    }

    pub fn for_database(self, backend: DbBackend) -> Statement {
        Statement::from_sql_and_values(backend, self.text, self.values)
    }

    pub async fn has_rows(self, db: &impl ConnectionTrait) -> Result<bool, DbErr> {
        let rows = db.query_all_raw(self.for_database(db.get_database_backend()));
        Ok(!rows.await?.is_empty())
    }

    /// For several statements in one text, which can take no values.
    pub async fn run_script(db: &impl ConnectionTrait, text: &'static str) -> Result<(), DbErr> {
        db.execute_unprepared(text).await.map(drop)
    }
}
