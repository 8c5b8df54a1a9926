//! The partner's own row, whose lock orders its writes.

use sea_orm::ActiveValue::Set;
use sea_orm::sea_query::{ExprTrait, Query};
use sea_orm::{
    ColumnTrait, ConnectionTrait, DatabaseTransaction, EntityTrait, FromQueryResult, Iterable,
    QueryFilter, QueryTrait, UpdateMany,
};

use crate::model::{PartnerId, Result};
use crate::store::builder::{bindable, constant};
use crate::store::entities::partner::{self, Column};

/// Does nothing if the partner exists.
pub async fn found(db: &DatabaseTransaction, id: &PartnerId) -> Result<()> {
    let partner = partner::ActiveModel {
        id: Set(bindable(id.as_str())),
        ..Default::default()
    };
    let insert = partner::Entity::insert(partner).on_conflict_do_nothing();
    insert.exec_without_returning(db).await?;
    Ok(())
}

/// Takes the lock, with a new revision and stamp. None if there is no such partner.
pub async fn raise_revision(
    db: &DatabaseTransaction,
    id: &PartnerId,
) -> Result<Option<partner::Model>> {
    let mut raise = update(id.as_str())
        .col_expr(
            Column::Revision,
            Column::Revision.into_expr().add(constant(1)),
        )
        .col_expr(Column::PreviousStamp, Column::Stamp.into_expr())
        .set(partner::ActiveModel {
            stamp: Set(new_stamp()),
            ..Default::default()
        })
        .into_query();
    raise.returning(Query::returning().columns(Column::iter()));
    let rows = db.query_all(&raise).await?;
    let read = |row| partner::Model::from_query_result(row, "");
    Ok(rows.first().map(read).transpose()?)
}

/// Takes the lock, and changes nothing.
pub async fn lock(db: &DatabaseTransaction, id: &PartnerId) -> Result<()> {
    let touch = update(id.as_str()).col_expr(Column::Revision, Column::Revision.into_expr());
    touch.exec(db).await?;
    Ok(())
}

pub async fn save(db: &DatabaseTransaction, partner: partner::Model) -> Result<()> {
    let save = update(&partner.id).set(partner::ActiveModel {
        revision: Set(partner.revision),
        stamp: Set(partner.stamp),
        last_client: Set(partner.last_client),
        last_user: Set(partner.last_user),
        last_permission_set: Set(partner.last_permission_set),
        ..Default::default()
    });
    save.exec(db).await?;
    Ok(())
}

pub fn new_stamp() -> i64 {
    let (high, low) = uuid::Uuid::new_v4().as_u64_pair();
    (high ^ low).cast_signed()
}

fn update(id: &str) -> UpdateMany<partner::Entity> {
    partner::Entity::update_many().filter(Column::Id.eq(bindable(id)))
}
