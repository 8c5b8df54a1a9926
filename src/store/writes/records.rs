//! Stores objects and their lists. The number of statements depends on the tables touched, not on the
//! number of records, so one role and a whole import take the same path.

use sea_orm::sea_query::{BinOper, Condition, ExprTrait, Query};
use sea_orm::{
    ConnectionTrait, DatabaseTransaction, DbBackend, QueryFilter, QueryTrait, Statement,
};

use super::insert::{BATCH, OnStored, Progress, insert, key_of};
use super::objects::save;
use super::provisioned;
use crate::model::{
    AnyId, Change, Kind, Object, PartnerId, Provisioned, Relation, Result, Timestamp, Versions,
    fold,
};
use crate::store::builder::{Builder, constant};
use crate::store::entities::ObjectTable;
use crate::store::entities::link::{LinkEntity, with_link_entity};
use crate::store::tuned::bulk;

/// An owner, a target, and when the link expires.
type Entry<'a> = (AnyId, &'a AnyId, Option<Timestamp>);

/// In the order that foreign keys allow: objects, their links, then deletions.
pub async fn apply(
    db: &DatabaseTransaction,
    partner: &PartnerId,
    changes: &[&Change],
    versions: &Versions,
    progress: Progress<'_>,
) -> Result<()> {
    let backend = db.get_database_backend();
    let rows = Rows { backend, partner };
    let of_kind = |kind| {
        let changes = changes.iter().copied();
        Vec::from_iter(changes.filter(|it| it.object().kind() == kind))
    };
    for kind in Kind::ALL {
        let changes = of_kind(kind);
        for batch in passing_names_on(kind, &changes).chunks(BATCH) {
            db.execute_raw(rows.free_names(kind, batch)).await?;
        }
        let saved = changes.iter().filter_map(|it| it.after());
        let saved = Vec::from_iter(saved.map(|it| (&it.object, versions.of(&it.object))));
        let on_stored = match replaces_any(&changes) {
            true => OnStored::ReplaceObject(ObjectTable::of(kind)),
            false => OnStored::Fail,
        };
        for batch in saved.chunks(BATCH) {
            db.execute_raw(save(backend, partner, kind, batch, on_stored)?)
                .await?;
            progress(batch.len());
        }
    }
    for kind in Provisioned::KINDS {
        provisioned::apply(db, partner, kind, &of_kind(kind)).await?;
    }
    for relation in Relation::ALL {
        relink(db, rows, relation, &of_kind(relation.owner())).await?;
    }
    for kind in Kind::ALL.into_iter().rev() {
        let deleted = of_kind(kind).into_iter().filter(|it| it.after().is_none());
        for batch in Vec::from_iter(deleted.map(|it| it.object().id())).chunks(BATCH) {
            db.execute_raw(rows.delete(kind, batch)).await?;
        }
    }
    Ok(())
}

async fn relink(
    db: &DatabaseTransaction,
    rows: Rows<'_>,
    relation: Relation,
    changes: &[&Change],
) -> Result<()> {
    let (mut removed, mut added) = (Vec::new(), Vec::new());
    for change in changes {
        let owner = change.object().id();
        removed.extend(change.removed(relation).map(|id| (owner.clone(), id, None)));
        added.extend(
            change
                .added(relation)
                .map(|(id, end)| (owner.clone(), id, end)),
        );
    }
    for batch in removed.chunks(BATCH) {
        db.execute_raw(with_link_entity!(relation, unlink(rows, batch))?)
            .await?;
    }
    let on_stored = match relation.is_assignment() && replaces_any(changes) {
        true => OnStored::Replace,
        false => OnStored::Fail,
    };
    for batch in added.chunks(BATCH) {
        db.execute_raw(with_link_entity!(relation, link(rows, batch, on_stored))?)
            .await?;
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

    fn links<E: LinkEntity>(self, entries: &[Entry]) -> Vec<E::ActiveModel> {
        let row = |(owner, target, end): &Entry| E::row(self.partner, owner, target, *end);
        entries.iter().map(row).collect()
    }
}

fn link<E: LinkEntity>(rows: Rows, entries: &[Entry], on_stored: OnStored) -> Result<Statement> {
    insert(rows.backend, rows.links::<E>(entries), on_stored)
}

fn unlink<E: LinkEntity>(rows: Rows, entries: &[Entry]) -> Result<Statement> {
    let (backend, builder) = (rows.backend, Builder::new(rows.backend, rows.partner));
    match entries {
        [(owner, ..), rest @ ..] if rest.iter().all(|(other, ..)| other == owner) => {
            let targets = entries.iter().map(|(_, target, _)| *target);
            let delete = E::delete_many()
                .filter(builder.is_partner(E::PARTNER))
                .filter(builder.one_of(E::OWNER, [owner]))
                .filter(builder.one_of(E::TARGET, targets));
            Ok(delete.build(backend))
        }
        _ => {
            let keys = bulk::Rows::of(rows.links::<E>(entries), key_of::<E::ActiveModel>());
            Ok(backend.build(&keys.delete(backend)?))
        }
    }
}
