//! Answers batched queries from the cache, and what it lacks from the database.

use std::sync::Arc;

use futures_util::future::try_join_all;

use super::batched::{Batches, Link, Linked, SeveralLists};
use super::cache::Cacheable;
use super::moment::Moment;
use crate::model::{AnyId, Id, Map, Relation, Result, Set};

/// Each owner's list. Empty lists are left out.
pub type ListsByOwner = Map<AnyId, Arc<[Link]>>;

/// One relation's lists, while they are being read.
struct Lists {
    relation: Relation,
    found: ListsByOwner,
    missing: Set<AnyId>,
}

#[derive(Clone, Copy)]
pub struct ReadThrough<'a> {
    pub moment: &'a Moment,
    pub batches: Batches<'a>,
}

impl ReadThrough<'_> {
    /// The answer for each of `ids` that has one, in at most one statement.
    pub async fn ask<Q: Cacheable, T>(
        self,
        query: Q,
        ids: &[Id<T>],
    ) -> Result<Map<Id<T>, Q::Value>> {
        let (mut found, missing) = self.cached(query, ids);
        if !missing.is_empty() {
            let (stamp, fetched) = self.batches.dated(query, &missing).await?;
            self.keep(query, stamp, &missing, &fetched);
            found.extend(fetched.into_iter().map(|(id, value)| (id.cast(), value)));
        }
        Ok(found)
    }

    /// In the order of `wanted`.
    pub async fn lists(self, wanted: &[(Relation, Vec<AnyId>)]) -> Result<Vec<ListsByOwner>> {
        let mut lists = Vec::with_capacity(wanted.len());
        for (relation, owners) in wanted {
            let (found, missing) = self.cached(Linked(*relation), owners);
            lists.push(Lists {
                relation: *relation,
                found,
                missing,
            });
        }
        let mut lacking = SeveralLists::ALL.map(|query| (query, Vec::new()));
        for lists in lists.iter_mut().filter(|it| !it.missing.is_empty()) {
            lacking[SeveralLists::of(lists.relation) as usize]
                .1
                .push(lists);
        }
        let mut statements = Vec::new();
        for (query, lists) in lacking.into_iter().filter(|(_, lists)| !lists.is_empty()) {
            statements.push(Box::pin(self.complete(query, lists)));
        }
        try_join_all(statements).await?;
        Ok(lists.into_iter().map(|it| it.found).collect())
    }

    /// In one statement.
    async fn complete(self, query: SeveralLists, mut lacking: Vec<&mut Lists>) -> Result<()> {
        if let [only] = &mut lacking[..] {
            let query = Linked(only.relation);
            let (stamp, fetched) = self.batches.dated(query, &only.missing).await?;
            self.keep(query, stamp, &only.missing, &fetched);
            only.found.extend(fetched);
            return Ok(());
        }
        let mut keys = Set::default();
        for lists in &lacking {
            let key = |owner| SeveralLists::key(lists.relation, owner);
            keys.extend(lists.missing.iter().map(key));
        }
        let (stamp, fetched) = self.batches.dated(query, &keys).await?;
        for lists in lacking {
            for owner in &lists.missing {
                let list = fetched.get(&SeveralLists::key(lists.relation, owner));
                lists
                    .found
                    .extend(list.map(|it| (owner.clone(), it.clone())));
            }
            self.keep(Linked(lists.relation), stamp, &lists.missing, &lists.found);
        }
        Ok(())
    }

    /// The answers that the cache has, and the ids of which it knows nothing.
    fn cached<Q: Cacheable, T>(
        self,
        query: Q,
        ids: &[Id<T>],
    ) -> (Map<Id<T>, Q::Value>, Set<AnyId>) {
        let (mut found, mut missing) = (Map::default(), Set::default());
        let trail = self.batches.source.trail();
        self.moment.read_cache(|view| {
            for id in ids {
                match view.and_then(|view| view.get(query, &id.cast(), trail)) {
                    Some(cached) => found.extend(cached.map(|value| (id.clone(), value))),
                    None => missing.extend([id.cast()]),
                }
            }
        });
        (found, missing)
    }

    /// Only what was read at this moment goes into the cache.
    fn keep<Q: Cacheable>(
        self,
        query: Q,
        stamp: Option<i64>,
        asked: &Set<AnyId>,
        fetched: &Map<AnyId, Q::Value>,
    ) {
        if stamp.is_some_and(|it| self.moment.saw_stamp(it))
            && let Some(view) = self.moment.view()
        {
            for id in asked {
                view.put(query, id, fetched.get(id));
            }
        }
    }
}
