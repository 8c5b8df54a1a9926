//! Stores what a directory has said of users and groups. Only a difference is written, so a change
//! whose records were read without it leaves it alone.

use sea_orm::{ColumnTrait, ConnectionTrait, DatabaseTransaction, EntityTrait, QueryFilter};

use super::insert::{BATCH, OnStored, insert};
use crate::model::{Change, Kind, Links, PartnerId, Result};
use crate::store::builder::Builder;
use crate::store::entities::Word;
use crate::store::entities::provisioned::{self, Column};

/// `changes` are all of one kind.
pub async fn apply(
    db: &DatabaseTransaction,
    partner: &PartnerId,
    kind: Kind,
    changes: &[&Change],
) -> Result<()> {
    let (backend, none) = (db.get_database_backend(), Links::default());
    let changed = changes.iter().filter_map(|change| {
        let before = change.before().map_or(&none, |it| &it.links).provisioned();
        change.after().filter(|it| it.links.provisioned() != before)
    });
    for batch in Vec::from_iter(changed).chunks(BATCH) {
        let rows = batch
            .iter()
            .map(|it| provisioned::ActiveModel::of(partner, it));
        db.execute(&insert(backend, rows.collect(), OnStored::Replace)?)
            .await?;
    }
    let (builder, deleted) = (
        Builder::new(backend, partner),
        changes.iter().filter(|it| it.after().is_none()),
    );
    for batch in Vec::from_iter(deleted.map(|it| it.object().id())).chunks(BATCH) {
        let delete = provisioned::Entity::delete_many()
            .filter(builder.is_partner(Column::PartnerId))
            .filter(Column::Kind.eq(kind.word()))
            .filter(builder.one_of(Column::Id, batch));
        delete.exec(db).await?;
    }
    Ok(())
}
