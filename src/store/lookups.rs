//! Answers batched queries from the cache, and what it lacks from the database.

use std::sync::Arc;

use futures_util::future::try_join_all;

use super::batched::{Batches, Link, Linked, LinkedTogether};
use super::cache::Cacheable;
use super::moment::Moment;
use crate::model::{AnyId, Id, Map, Relation, Result, Set};

/// Each owner's list. Empty lists are left out.
pub type ListsByOwner = Map<AnyId, Arc<[Link]>>;

#[derive(Clone, Copy)]
pub struct Lookups<'a> {
    pub moment: &'a Moment,
    pub batches: Batches<'a>,
}

impl Lookups<'_> {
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

    /// In the order of `wanted`. Relations that the cache lacks for the same owners share a statement.
    pub async fn lists(self, wanted: &[(Relation, Vec<AnyId>)]) -> Result<Vec<ListsByOwner>> {
        let mut found = Vec::with_capacity(wanted.len());
        let mut lacking: Vec<(Set<AnyId>, LinkedTogether)> = Vec::new();
        for (relation, owners) in wanted {
            let (cached, missing) = self.cached(Linked(*relation), owners);
            found.push(cached);
            match lacking.iter_mut().find(|(owners, _)| *owners == missing) {
                Some((_, together)) => *together = together.with(*relation),
                None if missing.is_empty() => {}
                None => lacking.push((missing, LinkedTogether::default().with(*relation))),
            }
        }
        let mut statements = Vec::new();
        for (owners, together) in &lacking {
            statements.push(Box::pin(self.fetch_lists(*together, owners)));
        }
        let fetched = try_join_all(statements).await?;
        for (relation, lists) in fetched.into_iter().flatten() {
            let own = wanted.iter().zip(&mut found);
            for (_, found) in own.filter(|((it, _), _)| *it == relation) {
                found.extend(lists.clone());
            }
        }
        Ok(found)
    }

    async fn fetch_lists(
        self,
        together: LinkedTogether,
        owners: &Set<AnyId>,
    ) -> Result<Vec<(Relation, ListsByOwner)>> {
        let (stamp, lists) = match Vec::from_iter(together.relations())[..] {
            [only] => {
                let (stamp, lists) = self.batches.dated(Linked(only), owners).await?;
                (stamp, vec![(only, lists)])
            }
            _ => {
                let (stamp, all) = self.batches.dated(together, owners).await?;
                let lists_of = |relation| {
                    let lists = all.iter().filter_map(|(owner, lists)| {
                        let (_, list) = lists.iter().find(|(it, _)| *it == relation)?;
                        Some((owner.clone(), list.clone()))
                    });
                    (relation, lists.collect())
                };
                (stamp, together.relations().map(lists_of).collect())
            }
        };
        for (relation, lists) in &lists {
            self.keep(Linked(*relation), stamp, owners, lists);
        }
        Ok(lists)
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
