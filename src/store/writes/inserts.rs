//! Runs a write's inserts. Those of a new role go to PostgreSQL as one statement, since each has so few
//! rows that its round trip costs as much as they do.

use sea_orm::sea_query::{CommonTableExpression, InsertStatement, WithClause};
use sea_orm::{ConnectionTrait, DatabaseTransaction};

use crate::model::{Change, Kind, Relation, Result};

/// These are in the joined statement even if they are empty. So it has only one text, whose large plan
/// PostgreSQL keeps on every connection.
const JOINED_LISTS: [Relation; 5] = [
    Relation::Clients,
    Relation::Users,
    Relation::Devices,
    Relation::CredentialSets,
    Relation::Permissions,
];

#[must_use = "some inserts may not have run until it is finished"]
pub struct Inserts<'a> {
    pub db: &'a DatabaseTransaction,
    /// None if each runs at once.
    held: Option<Held>,
}

#[derive(Default)]
struct Held {
    /// They run in no order, and foreign keys are checked when all are done.
    joined: Vec<InsertStatement>,
    afterwards: Vec<InsertStatement>,
}

impl<'a> Inserts<'a> {
    /// A write that only creates a role runs nothing but inserts, so they can wait until its end.
    pub fn of(db: &'a DatabaseTransaction, changes: &[&Change], can_join: bool) -> Self {
        let is_new_role = matches!(changes, [Change::Create(it)] if it.object.kind() == Kind::Role);
        let held = (can_join && is_new_role).then(Held::default);
        Self { db, held }
    }

    pub fn joins(&self, relation: Relation) -> bool {
        self.held.is_some() && JOINED_LISTS.contains(&relation)
    }

    pub async fn add(&mut self, insert: InsertStatement) -> Result<()> {
        match &mut self.held {
            Some(held) => held.joined.push(insert),
            None => self.db.execute(&insert).await.map(drop)?,
        }
        Ok(())
    }

    /// It gets a statement of its own.
    pub async fn add_apart(&mut self, insert: InsertStatement) -> Result<()> {
        match &mut self.held {
            Some(held) => held.afterwards.push(insert),
            None => self.db.execute(&insert).await.map(drop)?,
        }
        Ok(())
    }

    pub async fn finish(self) -> Result<()> {
        let Held { joined, afterwards } = self.held.unwrap_or_default();
        for insert in as_one(joined).into_iter().chain(afterwards) {
            self.db.execute(&insert).await?;
        }
        Ok(())
    }
}

fn as_one(mut inserts: Vec<InsertStatement>) -> Option<InsertStatement> {
    let (mut last, mut others) = (inserts.pop()?, WithClause::new());
    if inserts.is_empty() {
        return Some(last);
    }
    for (place, insert) in inserts.into_iter().enumerate() {
        let mut other = CommonTableExpression::new();
        other.table_name(format!("insert_{place}")).query(insert);
        others.cte(other);
    }
    last.with_cte(others);
    Some(last)
}
