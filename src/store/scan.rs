//! Goes through many objects in id order, a few at a time, as they are or as they were.

use std::collections::BTreeSet;

use super::history::{End, History};
use super::queries::{Criterion, Filter, Route, Window};
use super::reader::Reader;
use crate::access::{Selection, TenantSet};
use crate::model::past::Span;
use crate::model::{
    AnyId, DeviceGroup, Entity, Error, Kind, Map, Relation, Result, Set, Timestamp, Versioned,
};

/// A first page needs few, and a long scan should take few statements.
const FIRST_CHUNK: usize = 125;
const LARGEST_CHUNK: usize = 2_000;
/// Finding past ids goes through the log each time, so many are found at once.
const PAST_IDS_AT_ONCE: usize = 50_000;

pub struct Scan {
    reader: Reader,
    kind: Kind,
    selection: Selection,
    hints: Vec<Criterion>,
    after: AnyId,
    chunk: usize,
    has_ended: bool,
    past: Option<Candidates>,
}

/// The ids that may have been in the selection.
#[derive(Default)]
struct Candidates {
    named: Set<AnyId>,
    waiting: BTreeSet<AnyId>,
    /// The log has been searched up to this id. None once it has no more.
    searched_to: Option<AnyId>,
}

impl Scan {
    pub fn new(reader: &Reader, kind: Kind, selection: Selection) -> Self {
        Self {
            reader: reader.clone(),
            kind,
            selection,
            hints: Vec::new(),
            after: AnyId::default(),
            chunk: FIRST_CHUNK,
            has_ended: false,
            past: None,
        }
    }

    pub fn after(self, id: Option<&AnyId>) -> Self {
        let after = id.cloned().unwrap_or_default();
        Self { after, ..self }
    }

    /// Lets the database skip what the caller would drop. The past takes no hints.
    pub fn hinted(mut self, hint: Criterion) -> Self {
        self.hints.push(hint);
        self
    }

    /// None at the end.
    pub async fn next(&mut self) -> Result<Option<Vec<Versioned>>> {
        if self.has_ended {
            return Ok(None);
        }
        let objects = match self.reader.clone().history() {
            Some(history) => self.next_then(history).await?,
            None => self.next_now().await?,
        };
        self.chunk = LARGEST_CHUNK.min(2 * self.chunk);
        Ok(Some(objects))
    }

    async fn next_now(&mut self) -> Result<Vec<Versioned>> {
        let mut filter = Filter::new(self.kind, [Criterion::In(self.selection.clone())]);
        filter.criteria.extend(self.hints.iter().cloned());
        let window = Window::first(self.chunk, Some(self.after.clone()));
        let objects = self.reader.lists().window(&filter, &window).await?;
        self.has_ended = objects.len() < self.chunk;
        self.after = objects.last().map(|it| it.id()).unwrap_or_default();
        Ok(objects)
    }

    async fn next_then(&mut self, history: History<'_>) -> Result<Vec<Versioned>> {
        let (kind, selection) = (self.kind, &self.selection);
        let candidates = match &mut self.past {
            Some(candidates) => candidates,
            none => none.insert(Candidates::of(history, kind, selection, &self.after).await?),
        };
        let ids = candidates
            .take(history, kind, &selection.tenants, self.chunk)
            .await?;
        self.has_ended = candidates.waiting.is_empty() && candidates.searched_to.is_none();
        let mut found = self.reader.versioned(kind, &ids).await?;
        let is_selected = |it: &Versioned| {
            let is_within = selection
                .within
                .as_ref()
                .is_none_or(|own| own == it.owner());
            selection.tenants.contains(it.owner())
                || is_within && candidates.named.contains(&it.id())
        };
        let objects = ids.iter().filter_map(|id| found.remove(id));
        Ok(objects.filter(is_selected).collect())
    }
}

impl Candidates {
    async fn of(
        history: History<'_>,
        kind: Kind,
        selection: &Selection,
        after: &AnyId,
    ) -> Result<Self> {
        let mut groups = Set::from_iter(selection.groups.iter().map(|it| it.cast()));
        let mut level = Vec::from_iter(groups.iter().cloned());
        let mut children = children_in_clients_of(history, &level).await?;
        while !level.is_empty() {
            level = level
                .iter()
                .filter_map(|it| children.remove(it))
                .flatten()
                .collect();
            groups.extend(level.iter().cloned());
        }
        let mut named = selection.ids.clone();
        if kind == Kind::Device {
            let (list, groups) = ([Relation::DeviceGroupMembers], Vec::from_iter(groups));
            let members = history.entries(&list, End::Owner, &groups).await?;
            named.extend(members.into_iter().map(|it| it.target));
        } else {
            named.extend(groups);
        }
        Ok(Self {
            waiting: named.iter().filter(|it| *it > after).cloned().collect(),
            named,
            searched_to: Some(after.clone()),
        })
    }

    async fn take(
        &mut self,
        history: History<'_>,
        kind: Kind,
        tenants: &TenantSet,
        most: usize,
    ) -> Result<Vec<AnyId>> {
        if let Some(last) = self.searched_to.clone()
            && self.waiting.first().is_none_or(|next| *next > last)
        {
            let found = history
                .ids_in(kind, tenants, &last, PAST_IDS_AT_ONCE)
                .await?;
            self.searched_to = found.get(PAST_IDS_AT_ONCE - 1).cloned();
            self.waiting.extend(found);
        }
        let is_settled = |id: &&AnyId| self.searched_to.as_ref().is_none_or(|last| *id <= last);
        let ids = Vec::from_iter(
            self.waiting
                .iter()
                .take_while(is_settled)
                .take(most)
                .cloned(),
        );
        ids.iter().for_each(|id| _ = self.waiting.remove(id));
        Ok(ids)
    }
}

/// The children of every device group in the clients of these.
async fn children_in_clients_of(
    history: History<'_>,
    groups: &[AnyId],
) -> Result<Map<AnyId, Vec<AnyId>>> {
    let known = history.objects(Kind::DeviceGroup, groups).await?;
    let clients = TenantSet::Only(known.values().map(|it| it.owner().clone()).collect());
    let (start, all) = (AnyId::default(), i32::MAX as usize);
    let ids = history
        .ids_in(Kind::DeviceGroup, &clients, &start, all)
        .await?;
    let mut children: Map<AnyId, Vec<AnyId>> = Map::default();
    for ids in ids.chunks(LARGEST_CHUNK) {
        for (id, group) in history.objects(Kind::DeviceGroup, ids).await? {
            if let Some(parent) = DeviceGroup::of(&group).and_then(|it| it.parent_id()) {
                children.entry(parent.cast()).or_default().push(id);
            }
        }
    }
    Ok(children)
}

impl Reader {
    /// For a reader of the past: the ids in each subject's list, with their expiries.
    pub async fn past_lists(
        &self,
        route: Route,
        subjects: &[AnyId],
    ) -> Result<Map<AnyId, Vec<(AnyId, Option<Timestamp>)>>> {
        let history = self
            .history()
            .ok_or_else(|| Error::internal("not a reader of the past"))?;
        let (list, end) = match route {
            Route::Entries(list) => (list, End::Owner),
            Route::Owners(list) => (list, End::Target),
            Route::Children => {
                let children = children_in_clients_of(history, subjects).await?.into_iter();
                let lasting = |ids: Vec<AnyId>| ids.into_iter().map(|id| (id, None)).collect();
                return Ok(children
                    .map(|(parent, ids)| (parent, lasting(ids)))
                    .collect());
            }
        };
        let mut lists: Map<AnyId, Vec<_>> = Map::default();
        for Span {
            owner,
            target,
            expires_at,
            ..
        } in history.entries(&[list], end, subjects).await?
        {
            match end {
                End::Owner => lists.entry(owner).or_default().push((target, expires_at)),
                End::Target => lists.entry(target).or_default().push((owner, None)),
            }
        }
        Ok(lists)
    }
}
