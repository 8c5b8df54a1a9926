//! The paging of every connection, after the GraphQL Cursor Connections specification.
//!
//! A [`Paging`] is what the caller asked for. It gives the [`Seek`] that a list must read, and cuts
//! what was read into a [`Slice`]. So a list only has to know how to read in one direction from a key.

use std::ops::{Bound, Deref};

use super::cursor::Position;
use super::search::sort_key;
use super::{Object, PageRequest, Timestamp, limits};

/// Ties are ordered by id, in the same direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sort {
    pub by_name: bool,
    pub descending: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Paging {
    pub sort: Sort,
    pub after: Option<Position>,
    pub before: Option<Position>,
    pub first: Option<usize>,
    pub last: Option<usize>,
    pub wants: Wants,
}

/// The parts of an answer that cost a statement each, and are left out unless they are asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Wants {
    pub items: bool,
    pub total: bool,
    pub has_previous: bool,
    pub has_next: bool,
}

/// Some consecutive items, read in one direction.
#[derive(Clone, Copy)]
pub struct Seek<'a> {
    /// In the direction of reading.
    pub sort: Sort,
    pub from: Bound<&'a Position>,
    /// It is left out.
    pub to: Option<&'a Position>,
    pub limit: usize,
}

#[derive(Clone)]
pub struct Edge<T> {
    pub item: T,
    pub position: Position,
    /// For a role's holder, and for a holder's role.
    pub expires_at: Option<Timestamp>,
}

/// One page of a connection.
#[derive(Clone)]
pub struct Slice<T> {
    pub edges: Vec<Edge<T>>,
    pub start: Option<Position>,
    pub end: Option<Position>,
    pub has_previous: bool,
    pub has_next: bool,
    pub total: Option<u64>,
    /// Whether the caller's rights may leave items out of the list.
    pub restricted: bool,
}

impl Paging {
    /// For an embedding program's request.
    pub fn forwards(request: &PageRequest, counted: bool) -> Self {
        Self {
            after: request.after.clone().map(Position::of_id),
            first: Some(request.size),
            wants: Wants {
                items: true,
                total: counted,
                ..Wants::default()
            },
            ..Self::default()
        }
    }

    /// A page without a size gets the default one, next to the cursor that it has.
    pub fn with_default_size(mut self) -> Self {
        match (self.first, self.last, &self.after, &self.before) {
            (None, None, None, Some(_)) => self.last = Some(limits::DEFAULT_PAGE_SIZE),
            (None, None, ..) => self.first = Some(limits::DEFAULT_PAGE_SIZE),
            _ => {}
        }
        self
    }

    pub fn is_backwards(&self) -> bool {
        self.first.is_none()
    }

    /// How many items to read. The specification takes `last` from what `first` leaves.
    pub fn size(&self) -> usize {
        self.first.max(self.last).unwrap_or_default()
    }

    /// Reads one item more than [`Paging::size`], which tells whether others follow.
    pub fn seek(&self) -> Seek<'_> {
        let (from, to) = self.cursors_in_reading_order();
        Seek {
            sort: self.sort.reversed_if(self.is_backwards()),
            from: from.map_or(Bound::Unbounded, Bound::Excluded),
            to,
            limit: self.size() + 1,
        }
    }

    /// Finds an item if there is one behind the cursor that reading starts from. None if the answer
    /// does not depend on that.
    pub fn look_behind(&self) -> Option<Seek<'_>> {
        let wanted = match self.is_backwards() {
            true => self.wants.has_next,
            false => self.wants.has_previous && self.last.is_none(),
        };
        let (from, _) = self.cursors_in_reading_order();
        Some(Seek {
            sort: self.sort.reversed_if(!self.is_backwards()),
            from: Bound::Included(from.filter(|_| wanted)?),
            to: None,
            limit: 1,
        })
    }

    /// `edges` are what [`Paging::seek`] found, and `behind` is whether [`Paging::look_behind`] found any.
    pub fn cut<T>(&self, mut edges: Vec<Edge<T>>, behind: bool) -> Slice<T> {
        let more = edges.len() > self.size();
        edges.truncate(self.size());
        self.slice(edges, more, behind)
    }

    /// The same, for a list that may stop early, and says itself whether `more` follow.
    pub fn slice<T>(&self, mut edges: Vec<Edge<T>>, more: bool, behind: bool) -> Slice<T> {
        let found = edges.len();
        let exceeds = |size: usize| more || found > size;
        match self.first {
            Some(first) => edges.truncate(first),
            None => edges.reverse(),
        }
        if let Some(last) = self.last {
            edges.drain(..edges.len().saturating_sub(last));
        }
        Slice {
            start: edges.first().map(|it| it.position.clone()),
            end: edges.last().map(|it| it.position.clone()),
            edges,
            has_previous: self.last.map_or(behind, exceeds),
            has_next: self.first.map_or(behind, exceeds),
            total: None,
            restricted: false,
        }
    }

    /// An object at its place in this order.
    pub fn edge<T: Deref<Target = Object>>(&self, object: T) -> Edge<T> {
        let name = || (object.kind(), sort_key(object.name()));
        let position = Position {
            sort_key: self.sort.by_name.then(name),
            id: object.id(),
        };
        Edge::new(object, position)
    }

    /// For a list that is in memory, whole and in any order.
    pub fn cut_from_all<T>(&self, mut edges: Vec<Edge<T>>) -> Slice<T> {
        let (seek, total) = (self.seek(), edges.len() as u64);
        let finds_any = |seek: Seek| edges.iter().any(|it| seek.admits(&it.position));
        let behind = self.look_behind().is_some_and(finds_any);
        edges.retain(|it| seek.admits(&it.position));
        edges.sort_unstable_by(|a, b| a.position.cmp(&b.position));
        if seek.sort.descending {
            edges.reverse();
        }
        Slice {
            total: Some(total),
            ..self.cut(edges, behind)
        }
    }

    fn cursors_in_reading_order(&self) -> (Option<&Position>, Option<&Position>) {
        match self.is_backwards() {
            true => (self.before.as_ref(), self.after.as_ref()),
            false => (self.after.as_ref(), self.before.as_ref()),
        }
    }
}

impl Sort {
    fn reversed_if(mut self, reverse: bool) -> Self {
        self.descending ^= reverse;
        self
    }
}

impl Seek<'_> {
    /// The lower and the upper end.
    pub fn range(&self) -> (Bound<&Position>, Bound<&Position>) {
        let to = self.to.map_or(Bound::Unbounded, Bound::Excluded);
        match self.sort.descending {
            true => (to, self.from),
            false => (self.from, to),
        }
    }

    pub(super) fn admits(&self, position: &Position) -> bool {
        std::ops::RangeBounds::contains(&self.range(), position)
    }
}

impl<T> Edge<T> {
    pub fn new(item: T, position: Position) -> Self {
        Self {
            item,
            position,
            expires_at: None,
        }
    }
}

impl<T> Slice<T> {
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Slice<U> {
        self.filter_map(|item| Some(convert(item)))
    }

    /// The page keeps its start and end, so that the next one follows on even if they are dropped.
    pub fn filter_map<U>(self, mut convert: impl FnMut(T) -> Option<U>) -> Slice<U> {
        let replace = |edge: Edge<T>| {
            Some(Edge {
                item: convert(edge.item)?,
                position: edge.position,
                expires_at: edge.expires_at,
            })
        };
        let edges = self.edges.into_iter();
        Slice {
            edges: edges.filter_map(replace).collect(),
            start: self.start,
            end: self.end,
            has_previous: self.has_previous,
            has_next: self.has_next,
            total: self.total,
            restricted: self.restricted,
        }
    }

    pub fn items(&self) -> impl Iterator<Item = &T> {
        self.edges.iter().map(|edge| &edge.item)
    }
}
