//! Stores the entries of lists. One that leaves, or gets another expiry, is kept in `ended_links`.

use sea_orm::sea_query::{DeleteStatement, InsertStatement, Query};
use sea_orm::{ConnectionTrait, DatabaseTransaction, DbBackend, QueryFilter, QueryTrait};

use super::insert::{BATCH, OnStored, insert, insert_in_bulk, key_of};
use super::inserts::Inserts;
use crate::model::past::Span;
use crate::model::{AnyId, Change, Map, PartnerId, Relation, Result, Timestamp};
use crate::store::builder::Builder;
use crate::store::entities::ended_link;
use crate::store::entities::link::{LinkEntity, with_link_entity};
use crate::store::row::Row;
use crate::store::tuned::bulk;

/// An entry, with the revision that adds or removes it.
pub struct Entry {
    pub owner: AnyId,
    pub target: AnyId,
    pub expires_at: Option<Timestamp>,
    pub revision: i64,
}

/// One partner's rows of one link table.
#[derive(Clone, Copy)]
pub struct LinkRows<'a> {
    pub db: &'a DatabaseTransaction,
    pub partner: &'a PartnerId,
    pub relation: Relation,
}

impl LinkRows<'_> {
    /// The first change has `first_revision`, and each further one the next.
    pub async fn apply(
        self,
        inserts: &mut Inserts<'_>,
        changes: &[&Change],
        first_revision: i64,
    ) -> Result<()> {
        let (mut ended, mut added) = (Vec::new(), Vec::new());
        for (revision, change) in (first_revision..).zip(changes) {
            let entry = |(target, expires_at): (&AnyId, _)| Entry {
                owner: change.object().id(),
                target: target.clone(),
                expires_at,
                revision,
            };
            ended.extend(change.ended(self.relation).map(entry));
            added.extend(change.added(self.relation).map(entry));
        }
        for batch in ended.chunks(BATCH) {
            self.end(batch).await?;
        }
        if inserts.joins(self.relation) {
            let insert = with_link_entity!(self.relation, link_in_bulk(self, &added))?;
            return inserts.add(insert).await;
        }
        for batch in added.chunks(BATCH) {
            let insert = with_link_entity!(self.relation, link(self, batch, OnStored::Fail))?;
            inserts.add_apart(insert).await?;
        }
        Ok(())
    }

    pub async fn replace(self, entries: &[Entry]) -> Result<()> {
        let insert = with_link_entity!(self.relation, link(self, entries, OnStored::Replace))?;
        Ok(self.db.execute(&insert).await.map(drop)?)
    }

    async fn end(self, entries: &[Entry]) -> Result<()> {
        let delete = with_link_entity!(self.relation, unlink(self, entries))?;
        let mut since: Map<(AnyId, AnyId), i64> = Map::default();
        for row in self.db.query_all(&delete).await?.iter().map(Row::new) {
            since.insert((row.at(0)?, row.at(1)?), row.at(2)?);
        }
        let span = |entry: &Entry| {
            let since = since.get(&(entry.owner.clone(), entry.target.clone()))?;
            Some(Span {
                relation: self.relation,
                owner: entry.owner.clone(),
                target: entry.target.clone(),
                expires_at: entry.expires_at,
                revisions: *since..entry.revision,
            })
        };
        let spans = Vec::from_iter(entries.iter().filter_map(span));
        keep_ended(self.db, self.partner, &spans).await
    }

    fn backend(self) -> DbBackend {
        self.db.get_database_backend()
    }

    fn rows<E: LinkEntity>(self, entries: &[Entry]) -> Vec<E::ActiveModel> {
        let row = |it: &Entry| {
            E::row(
                self.partner,
                &it.owner,
                &it.target,
                it.expires_at,
                it.revision,
            )
        };
        entries.iter().map(row).collect()
    }
}

pub async fn keep_ended(
    db: &DatabaseTransaction,
    partner: &PartnerId,
    spans: &[Span],
) -> Result<()> {
    for batch in spans.chunks(BATCH) {
        let rows = batch
            .iter()
            .map(|it| ended_link::ActiveModel::of(partner, it));
        let statement = insert(db.get_database_backend(), rows.collect(), OnStored::Fail)?;
        db.execute(&statement).await?;
    }
    Ok(())
}

fn link<E: LinkEntity>(
    table: LinkRows,
    entries: &[Entry],
    on_stored: OnStored,
) -> Result<InsertStatement> {
    insert(table.backend(), table.rows::<E>(entries), on_stored)
}

fn link_in_bulk<E: LinkEntity>(table: LinkRows, entries: &[Entry]) -> Result<InsertStatement> {
    insert_in_bulk(table.backend(), table.rows::<E>(entries))
}

/// It returns each row's owner, target and `since`.
fn unlink<E: LinkEntity>(table: LinkRows, entries: &[Entry]) -> Result<DeleteStatement> {
    let builder = Builder::new(table.backend(), table.partner);
    let mut delete = match entries {
        [first, rest @ ..] if rest.iter().all(|it| it.owner == first.owner) => E::delete_many()
            .filter(builder.is_partner(E::PARTNER))
            .filter(builder.one_of(E::OWNER, [&first.owner]))
            .filter(builder.one_of(E::TARGET, entries.iter().map(|it| &it.target)))
            .into_query(),
        _ => bulk::Rows::of(table.rows::<E>(entries), key_of::<E::ActiveModel>())
            .delete(table.backend())?,
    };
    delete.returning(Query::returning().columns([E::OWNER, E::TARGET, E::SINCE]));
    Ok(delete)
}
