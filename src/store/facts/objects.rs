//! Objects by id, and their lists.

use std::sync::Arc;

use super::{Fact, NO_TEXT, Piece, Topic, union_all};
use crate::model::{
    AnyId, Entity, Id, Kind, Links, Map, Object, PartnerId, Record, Relation, Result, Timestamp,
};
use crate::store::Reader;
use crate::store::entities::{kind_condition, link, read_object, table_of};
use crate::store::row::Row;
use crate::store::sql::Lookup;

/// One entry of a list, with the object that it names.
#[derive(Clone, Debug)]
pub struct Link {
    pub target: Object,
    pub expires_at: Option<Timestamp>,
}

impl Reader {
    pub async fn objects<T>(&self, kind: Kind, ids: &[Id<T>]) -> Result<Map<Id<T>, Object>> {
        self.facts(ObjectOf(kind), ids).await
    }

    pub async fn object(&self, kind: Kind, id: &AnyId) -> Result<Option<Object>> {
        Ok(self
            .objects(kind, std::slice::from_ref(id))
            .await?
            .remove(id))
    }

    pub async fn get<T: Entity>(&self, id: &Id<T>) -> Result<Option<Arc<T>>> {
        let object = self.object(T::KIND, &id.cast()).await?;
        Ok(object.as_ref().and_then(T::of).cloned())
    }

    /// Each owner's list in id order. Empty lists are left out.
    pub async fn linked(
        &self,
        relation: Relation,
        owners: &[AnyId],
    ) -> Result<Map<AnyId, Arc<[Link]>>> {
        self.facts(Linked(relation), owners).await
    }

    pub async fn records(&self, kind: Kind, ids: &[AnyId]) -> Result<Map<AnyId, Record>> {
        let objects = self.objects(kind, ids).await?.into_values().collect();
        let records = self.with_links(kind, objects).await?;
        Ok(records
            .into_iter()
            .map(|record| (record.object.id(), record))
            .collect())
    }

    pub async fn record(&self, kind: Kind, id: &AnyId) -> Result<Option<Record>> {
        Ok(self
            .records(kind, std::slice::from_ref(id))
            .await?
            .remove(id))
    }

    pub async fn with_links(&self, kind: Kind, objects: Vec<Object>) -> Result<Vec<Record>> {
        let mut links = match kind.relations().next() {
            Some(_) => {
                let ids: Vec<_> = objects.iter().map(Object::id).collect();
                self.facts(LinksOf(kind), &ids).await?
            }
            None => Map::default(),
        };
        let record = |object: Object| Record {
            links: links.remove(&object.id()).unwrap_or_default(),
            object,
        };
        Ok(objects.into_iter().map(record).collect())
    }
}

#[derive(Clone, Copy)]
pub struct ObjectOf(pub Kind);

impl Fact for ObjectOf {
    type Value = Object;

    fn topic(self) -> Topic {
        Topic::Object(self.0)
    }

    fn query(self, keys: &Lookup) -> String {
        let table = table_of(self.0);
        format!(
            "SELECT t.id AS subject, {} FROM {} WHERE TRUE{}",
            table.object_columns(),
            keys.by_key(table, "t", "id"),
            kind_condition(self.0)
        )
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Object>> {
        rows.first()
            .map(|row| read_object(self.0, *row))
            .transpose()
    }
}

#[derive(Clone, Copy)]
pub struct Linked(pub Relation);

impl Fact for Linked {
    type Value = Arc<[Link]>;

    /// A page of long lists could otherwise fill the memory before its size is known.
    const MAX_ROWS: Option<usize> = Some(200_000);

    fn topic(self) -> Topic {
        Topic::Linked(self.0)
    }

    fn query(self, keys: &Lookup) -> String {
        let (links, targets) = (
            keys.by_key(link::table(self.0), "l", "owner_id"),
            table_of(self.0.target()),
        );
        format!(
            "SELECT l.owner_id AS subject, {} AS link_expiry, {} FROM {}",
            link::expiry_column(self.0),
            targets.object_columns(),
            links.then(targets, "t", "id", "l.target_id")
        )
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Arc<[Link]>>> {
        let mut links = Vec::with_capacity(rows.len());
        for row in rows {
            links.push(Link {
                target: read_object(self.0.target(), row.skip(1))?,
                expires_at: row.at(0)?,
            });
        }
        links.sort_by(|a, b| a.target.id_text().cmp(b.target.id_text()));
        Ok(Some(links.into()))
    }
}

/// The ids in all of an object's lists.
#[derive(Clone, Copy)]
pub struct LinksOf(pub Kind);

impl Fact for LinksOf {
    type Value = Links;

    fn topic(self) -> Topic {
        Topic::Links(self.0)
    }

    fn query(self, keys: &Lookup) -> String {
        union_all(
            self.0
                .relations()
                .map(|relation| select_links(relation, keys)),
        )
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Links>> {
        let mut links = Links::default();
        for row in rows {
            add_link(&mut links, Piece::read(*row)?);
        }
        Ok(Some(links))
    }
}

/// Pieces whose `part` is the relation's place in [`Relation::ALL`].
pub(super) fn select_links(relation: Relation, keys: &Lookup) -> String {
    let expiry = link::expiry_column(relation);
    format!(
        "{} FROM {}",
        Piece::select(
            "l.owner_id",
            relation as i32,
            "l.target_id",
            NO_TEXT,
            expiry
        ),
        keys.by_key(link::table(relation), "l", "owner_id"),
    )
}

pub(super) fn add_link(links: &mut Links, piece: Piece) {
    if let Some(relation) = Relation::ALL
        .into_iter()
        .find(|it| *it as i32 == piece.part)
    {
        links.insert(relation, piece.id, piece.number.map(Timestamp::from_micros));
    }
}
