//! Stores objects and their lists. The number of statements depends on the tables touched, not on the
//! number of records, so one role and a whole import take the same path.

use sea_orm::sea_query::{BinOper, Condition, ExprTrait, Query};
use sea_orm::{ConnectionTrait, DatabaseTransaction, DbBackend, Statement};

use super::insert::{BATCH, OnStored, Progress};
use super::inserts::Inserts;
use super::links::LinkRows;
use super::objects::save;
use super::provisioned;
use crate::model::{
    AnyId, Change, Kind, Object, PartnerId, Provisioned, Relation, Result, Versions, fold,
};
use crate::store::builder::{Builder, constant};
use crate::store::entities::ObjectTable;

/// In the order that foreign keys allow: objects, their links, then deletions.
pub async fn apply(
    inserts: &mut Inserts<'_>,
    partner: &PartnerId,
    changes: &[&Change],
    first_revision: i64,
    versions: &Versions,
    progress: Progress<'_>,
) -> Result<()> {
    let (db, backend) = (inserts.db, inserts.db.get_database_backend());
    let rows = Rows { backend, partner };
    let of_kind = |kind| {
        let changes = changes.iter().copied();
        Vec::from_iter(changes.filter(|it| it.object().kind() == kind))
    };
    for kind in Kind::ALL {
        let changes = of_kind(kind);
        release_names(db, partner, kind, &passing_names_on(kind, &changes)).await?;
        let saved = changes.iter().filter_map(|it| it.after());
        let saved = Vec::from_iter(saved.map(|it| (&it.object, versions.of(&it.object))));
        let on_stored = match replaces_any(&changes) {
            true => OnStored::ReplaceObject(ObjectTable::of(kind)),
            false => OnStored::Fail,
        };
        for batch in saved.chunks(BATCH) {
            inserts
                .add(save(backend, partner, kind, batch, on_stored)?)
                .await?;
            progress(batch.len());
        }
    }
    for kind in Provisioned::KINDS {
        provisioned::apply(db, partner, kind, &of_kind(kind)).await?;
    }
    for relation in Relation::ALL {
        let links = LinkRows {
            db,
            partner,
            relation,
        };
        links.apply(inserts, changes, first_revision).await?;
    }
    for kind in Kind::ALL.into_iter().rev() {
        let deleted = of_kind(kind).into_iter().filter(|it| it.after().is_none());
        for batch in Vec::from_iter(deleted.map(|it| it.object().id())).chunks(BATCH) {
            db.execute_raw(rows.delete(kind, batch)).await?;
        }
    }
    Ok(())
}

/// Until they are saved again, these records keep no other from having their name.
pub async fn release_names(
    db: &DatabaseTransaction,
    partner: &PartnerId,
    kind: Kind,
    ids: &[AnyId],
) -> Result<()> {
    let backend = db.get_database_backend();
    for batch in ids.chunks(BATCH) {
        let release = Rows { backend, partner }.free_names(kind, batch);
        db.execute_raw(release).await?;
    }
    Ok(())
}

fn replaces_any(changes: &[&Change]) -> bool {
    changes.iter().any(|change| change.before().is_some())
}

/// The records that give up a unique name, which an import may pass to another.
fn passing_names_on(kind: Kind, changes: &[&Change]) -> Vec<AnyId> {
    if changes.len() < 2 || !matches!(kind, Kind::User | Kind::Role) {
        return Vec::new();
    }
    let place = |it: &Object| (it.owner().clone(), fold(it.name()));
    let renamed = changes.iter().filter(|change| {
        let before = change.before();
        before.is_some_and(|it| place(&it.object) != place(change.object()))
    });
    renamed.map(|change| change.object().id()).collect()
}

/// Builds the statements for one partner's rows.
#[derive(Clone, Copy)]
struct Rows<'a> {
    backend: DbBackend,
    partner: &'a PartnerId,
}

impl Rows<'_> {
    /// The placeholder cannot clash, because real names are trimmed.
    fn free_names(self, kind: Kind, ids: &[AnyId]) -> Statement {
        let table = ObjectTable::of(kind);
        let mut update = Query::update();
        update
            .table(table.id.table.clone())
            .value(
                table.name_key.name.clone(),
                constant(" ").binary(BinOper::Custom("||"), table.id.expr()),
            )
            .cond_where(self.with_ids(table, ids));
        self.backend.build(&update)
    }

    fn delete(self, kind: Kind, ids: &[AnyId]) -> Statement {
        let (table, mut delete) = (ObjectTable::of(kind), Query::delete());
        delete.from_table(table.id.table.clone());
        self.backend
            .build(delete.cond_where(self.with_ids(table, ids)))
    }

    fn with_ids(self, table: &ObjectTable, ids: &[AnyId]) -> Condition {
        let builder = Builder::new(self.backend, self.partner);
        Condition::all()
            .add(builder.is_partner(table.id.partner()))
            .add(builder.one_of(&table.id, ids))
    }
}
