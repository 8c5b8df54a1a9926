//! Where a partner stands, which is all that a request with a warm cache asks the database.

use sea_orm::{EntityTrait, QueryFilter, QuerySelect, QueryTrait};

use super::connection::Source;
use super::entities::partner;
use super::row::Row;
use crate::model::Result;

/// A partner's latest write. After a restore from a backup, revisions recur; stamps do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub revision: i64,
    pub stamp: i64,
}

impl Head {
    /// None if there is no such partner.
    pub(super) async fn fetch(source: &Source) -> Result<Option<Self>> {
        let head = partner::Entity::find()
            .select_only()
            .columns([partner::Column::Revision, partner::Column::Stamp])
            .filter(source.builder().is_partner(partner::Column::Id));
        let rows = source.rows(&head.into_query()).await?;
        rows.first().map(Row::new).map(Self::read).transpose()
    }

    /// From a row that starts with the revision and the stamp.
    pub(super) fn read(row: Row) -> Result<Self> {
        Ok(Self {
            revision: row.at(0)?,
            stamp: row.at(1)?,
        })
    }
}
