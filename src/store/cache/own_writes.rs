//! What a node need not read back after a write of its own.

use std::sync::Arc;

use super::history::LogEntry;
use super::view::View;
use crate::model::{AnyId, Change, Relation};
use crate::store::batched::{Link, Linked, ObjectOf};

impl View {
    /// The view after `changes`, which were made to the data as it is in this one.
    pub fn after(&self, changes: &[&Change], events: Vec<LogEntry>) -> Self {
        // With several changes, one could alter an entry of another's list.
        let lists = match changes {
            [only] => self.lists_after(only),
            _ => Vec::new(),
        };
        let head = events.last().map_or(self.head(), |event| event.head);
        let start = LogEntry {
            head: self.head(),
            touched: None,
        };
        let log: Vec<_> = [start].into_iter().chain(events).collect();
        let after = self.advance(&log, head);
        for (owner, relation, links) in lists {
            after.put(Linked(relation), &owner, Some(&links));
        }
        after
    }

    /// The changed record's lists, where they are known: from before, if the change leaves one
    /// alone, or from the objects that validating it has just loaded.
    fn lists_after(&self, change: &Change) -> Vec<(AnyId, Relation, Arc<[Link]>)> {
        let owner = change.object().id();
        let whole = change.after().filter(|it| !it.links.is_partial());
        let lists = whole.into_iter().flat_map(|it| it.links.iter());
        let known = lists.filter_map(|(relation, targets)| {
            let unchanged = change
                .before()
                .filter(|it| it.links.get(relation) == targets);
            let kept = unchanged.and_then(|_| self.find(Linked(relation), &owner)?);
            let links = targets.iter().map(|(id, expires_at)| {
                Some(Link {
                    target: self.find(ObjectOf(relation.target()), id)??,
                    expires_at: *expires_at,
                })
            });
            Some((owner.clone(), relation, kept.or_else(|| links.collect())?))
        });
        known.collect()
    }
}
