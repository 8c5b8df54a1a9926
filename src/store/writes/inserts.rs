//! Runs a write's inserts. A role's go to PostgreSQL in one statement, since each has so few rows
//! that its round trip costs as much as they do.

use sea_orm::sea_query::{CommonTableExpression, InsertStatement, WithClause};
use sea_orm::{ConnectionTrait, DatabaseTransaction};

use crate::model::{Change, Kind, Result};

#[must_use = "some inserts may not have run until it is finished"]
pub struct Inserts<'a> {
    pub db: &'a DatabaseTransaction,
    /// None if each runs at once.
    held: Option<Vec<InsertStatement>>,
}

impl<'a> Inserts<'a> {
    /// Held inserts run last, and in no order. That suits a single role: each is into another table,
    /// foreign keys are checked when all are done, and no other statement of the write needs their rows.
    pub fn of(db: &'a DatabaseTransaction, changes: &[&Change], can_join: bool) -> Self {
        let is_one_role = matches!(changes, [only] if only.object().kind() == Kind::Role);
        let held = (can_join && is_one_role).then(Vec::new);
        Self { db, held }
    }

    pub fn are_joined(&self) -> bool {
        self.held.is_some()
    }

    pub async fn add(&mut self, insert: InsertStatement) -> Result<()> {
        match &mut self.held {
            Some(held) => held.push(insert),
            None => drop(self.db.execute(&insert).await?),
        }
        Ok(())
    }

    pub async fn finish(self) -> Result<()> {
        let mut held = self.held.unwrap_or_default();
        let Some(mut last) = held.pop() else {
            return Ok(());
        };
        if !held.is_empty() {
            let mut others = WithClause::new();
            for (place, insert) in held.into_iter().enumerate() {
                let mut other = CommonTableExpression::new();
                other.table_name(format!("insert_{place}")).query(insert);
                others.cte(other);
            }
            last.with_cte(others);
        }
        Ok(self.db.execute(&last).await.map(drop)?)
    }
}
