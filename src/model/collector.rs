//! Cuts a page from a list that is worked out item by item, and may be too long to hold.

use std::ops::Bound;

use super::AnyId;
use super::paging::{Edge, Paging, Slice};

pub struct Collector<'a, T> {
    paging: &'a Paging,
    kept: Vec<Edge<T>>,
    behind: bool,
    total: u64,
}

impl<'a, T> Collector<'a, T> {
    pub fn new(paging: &'a Paging) -> Self {
        Self {
            paging,
            kept: Vec::new(),
            behind: false,
            total: 0,
        }
    }

    /// The items up to this id make no difference.
    pub fn skips_to(&self) -> Option<&'a AnyId> {
        let can_skip = self.reads_in_id_order() && self.paging.look_behind().is_none();
        match self.paging.seek().from {
            Bound::Excluded(position) if can_skip => Some(&position.id),
            _ => None,
        }
    }

    /// For items that arrive in id order: whether the rest make no difference.
    pub fn is_full(&self) -> bool {
        self.reads_in_id_order() && self.kept.len() > self.paging.size()
    }

    pub fn add(&mut self, edge: Edge<T>) {
        let (seek, behind) = (self.paging.seek(), self.paging.look_behind());
        self.total += 1;
        self.behind |= behind.is_some_and(|it| it.admits(&edge.position));
        if seek.admits(&edge.position) {
            self.kept.push(edge);
        }
        if self.kept.len() > 2 * seek.limit {
            self.keep_nearest();
        }
    }

    pub fn finish(mut self) -> Slice<T> {
        self.keep_nearest();
        Slice {
            total: self.paging.wants.total.then_some(self.total),
            ..self.paging.cut(self.kept, self.behind)
        }
    }

    fn keep_nearest(&mut self) {
        let seek = self.paging.seek();
        self.kept.sort_by(|a, b| a.position.cmp(&b.position));
        if seek.sort.descending {
            self.kept.reverse();
        }
        self.kept.truncate(seek.limit);
    }

    fn reads_in_id_order(&self) -> bool {
        let sort = self.paging.seek().sort;
        !sort.by_name && !sort.descending && !self.paging.wants.total
    }
}
