//! Batched queries, pages and bulk writes cost as much as they are asked for, however large the
//! partner is, and on Citus each goes to one worker. One test has them all, as filling the tables takes most of its time.

use std::ops::Bound;

use sea_orm::{DatabaseConnection, Iterable, Statement};

use super::database::citus_workers;
use sha2::{Digest, Sha256};

use super::explain::waste;
use super::filled::{Filled, PARTNER, id};
use crate::model::cursor::Position;
use crate::model::paging::{Seek, Sort};
use crate::model::search::sort_key;
use crate::model::{AnyId, Kind, PartnerId, Relation, Set, Timestamp};
use crate::service::IssuedKey;
use crate::store::batched::{
    AssignedIn, BatchQuery, Fetcher, HasDependents, IssuedBy, KeyHolderOf, Linked, LinksOf,
    NamedBy, ObjectOf, PlacementOf, PolicyOf, PrincipalOf, ProvisionedOf, SeveralLists,
    WithExternalId,
};
use crate::store::builder::Builder;
use crate::store::entities::link::{LinkEntity, role_device};
use crate::store::history::{End, select_objects, select_spans};
use crate::store::queries::{Criterion, Filter, page_of};
use crate::store::tuned::{Rendered, bulk, trigrams};

const OBJECTS_OF_EACH_KIND: usize = 5_000;
/// The most that any statement here asks about.
const FEW: usize = 40;

struct Plans<'a> {
    db: &'a DatabaseConnection,
    partner: PartnerId,
    faults: Vec<String>,
}

#[tokio::test]
async fn no_statement_reads_more_of_a_large_partner_than_it_needs() {
    let filled = Filled::new(OBJECTS_OF_EACH_KIND).await;
    let mut plans = Plans {
        db: &filled.db,
        partner: PARTNER.into(),
        faults: Vec::new(),
    };
    plans.batched(PrincipalOf).await;
    plans.batched(PolicyOf).await;
    if filled.db.get_database_backend() == sea_orm::DbBackend::Postgres {
        plans.key_holders(&filled.keys).await;
    }
    for query in SeveralLists::ALL {
        let relations = Relation::ALL
            .into_iter()
            .filter(|it| SeveralLists::of(*it) == query);
        let keys = relations.flat_map(|it| ids(FEW / 4).map(move |id| SeveralLists::key(it, &id)));
        plans.batched_for(query, &Vec::from_iter(keys)).await;
    }
    plans.batched(PlacementOf(Kind::Device)).await;
    plans.batched(PlacementOf(Kind::DeviceGroup)).await;
    plans.batched(AssignedIn).await;
    plans.batched(IssuedBy).await;
    plans.batched(ProvisionedOf(Kind::User)).await;
    plans.batched(WithExternalId(Kind::User)).await;
    for kind in [Kind::Client, Kind::DeviceGroup, Kind::PermissionSet] {
        plans.batched(HasDependents(kind)).await;
    }
    for kind in Kind::ALL {
        plans.batched(ObjectOf(kind)).await;
        if kind.relations().next().is_some() {
            plans.batched(LinksOf(kind)).await;
        }
        if kind != Kind::Partner {
            plans.pages(kind).await;
        }
    }
    for relation in Relation::ALL {
        plans.batched(Linked(relation)).await;
        plans.batched(NamedBy(relation)).await;
    }
    plans.bulk_writes().await;
    plans.past().await;
    plans.searches().await;
    assert!(plans.faults.is_empty(), "{}", plans.faults.join("\n\n"));

    let backend = filled.db.get_database_backend();
    let wasteful = match citus_workers().is_empty() {
        true => "SELECT id FROM devices WHERE partner_id = $1 AND host_name = 'x'",
        false => "SELECT id FROM devices WHERE id = $1",
    };
    plans
        .check(Statement::from_sql_and_values(
            backend,
            wasteful,
            [PARTNER.into()],
        ))
        .await;
    assert_eq!(plans.faults.len(), 1, "a bad plan must be noticed");
}

impl Plans<'_> {
    async fn batched<Q: BatchQuery>(&mut self, query: Q) {
        self.batched_for(query, &Vec::from_iter(ids(FEW))).await;
    }

    async fn batched_for<Q: BatchQuery>(&mut self, query: Q, ids: &[AnyId]) {
        for ids in [&ids[..1], ids] {
            let (backend, ids) = (self.db.get_database_backend(), Set::from_iter(ids.to_vec()));
            let fetcher = Fetcher::default();
            let select = fetcher.statement(backend, &self.partner, query, &ids, Q::MAX_ROWS);
            self.check(select.into_statement()).await;
        }
    }

    async fn key_holders(&mut self, keys: &[IssuedKey]) {
        let hash = |key: &IssuedKey| hex::encode(Sha256::digest(&key.secret));
        let questions = keys
            .iter()
            .map(|it| KeyHolderOf::question(&it.id, &hash(it), Timestamp::default()));
        self.batched_for(KeyHolderOf, &Vec::from_iter(questions))
            .await;
    }

    /// From the middle of the list, in each order and direction.
    async fn pages(&mut self, kind: Kind) {
        let backend = self.db.get_database_backend();
        let (builder, middle) = (
            Builder::new(backend, &self.partner),
            id(OBJECTS_OF_EACH_KIND / 2),
        );
        let in_client = Filter::new(kind, [Criterion::OwnedBy(middle.as_str().into())]);
        let has_index = trigrams::KINDS.contains(&kind);
        let all_match = Filter::new(kind, has_index.then(|| Criterion::Search("000".into())));
        for (by_name, descending) in [(false, false), (false, true), (true, false), (true, true)] {
            let from = Position {
                sort_key: by_name.then(|| (kind, sort_key(&middle))),
                id: middle.as_str().into(),
            };
            let seek = Seek {
                sort: Sort {
                    by_name,
                    descending,
                },
                from: Bound::Excluded(&from),
                to: None,
                limit: FEW,
            };
            for filter in [&Filter::new(kind, []), &in_client, &all_match] {
                let page = page_of(&builder, filter, seek);
                self.check(Rendered::new(backend, &page).into_statement())
                    .await;
            }
        }
    }

    async fn searches(&mut self) {
        let letters = Vec::from_iter(id(OBJECTS_OF_EACH_KIND / 2).chars().skip(4));
        for kind in trigrams::KINDS {
            let candidates = trigrams::Candidates {
                partner: &self.partner,
                kind,
                letters: &letters,
                limit: 1_000,
            };
            let select =
                candidates.select(self.db.get_database_backend(), !citus_workers().is_empty());
            self.check(select.into_statement()).await;
        }
    }

    async fn past(&mut self) {
        let backend = self.db.get_database_backend();
        let (builder, revision) = (Builder::new(backend, &self.partner), i64::from(i32::MAX));
        for ids in [1, FEW].map(|count| Vec::from_iter(ids(count))) {
            let mut selects = vec![select_objects(&builder, Kind::Role, &ids, revision)];
            for end in [End::Owner, End::Target] {
                let spans = |list| select_spans(&builder, &[list], end, &ids, revision..=revision);
                selects.extend(Relation::ALL.map(spans));
            }
            for select in selects {
                self.check(Rendered::new(backend, &select).into_statement())
                    .await;
            }
        }
    }

    async fn bulk_writes(&mut self) {
        let backend = self.db.get_database_backend();
        let links = |columns| {
            let role = id(0).into();
            let link = |device| role_device::Entity::row(&self.partner, &role, &device, None, 1);
            bulk::Rows::of(
                ids(FEW).map(link).collect(),
                role_device::Column::iter().take(columns),
            )
        };
        let insert = links(usize::MAX).insert(backend).unwrap();
        let delete = links(3).delete(backend).unwrap();
        self.check(backend.build(&insert)).await;
        self.check(backend.build(&delete)).await;
    }

    async fn check(&mut self, statement: Statement) {
        let text = statement.sql.clone();
        let waste = waste(self.db, statement, 2.0 * FEW as f64).await;
        if !waste.is_empty() {
            self.faults.push(format!("{waste:?} in {text}"));
        }
    }
}

/// From the middle, so that a scan from either end is long.
fn ids(count: usize) -> impl Iterator<Item = AnyId> {
    (0..count).map(|n| id(OBJECTS_OF_EACH_KIND / 2 + n).into())
}
