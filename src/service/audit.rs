//! Reading the audit log. An event takes `audit:view` on its tenant and the right to view its
//! object, and it loses every mention of something that the reader may not view.

use super::past::hindsight;
use super::visibility::visible_objects;
use super::{Listing, Session};
use crate::access::{Authority, Hindsight, Mentioned, Visible};
use crate::model::cursor::{Position, bad_cursor};
use crate::model::paging::{Edge, Paging, Slice};
use crate::model::past::Logged;
use crate::model::{
    AnyId, AuditEvent, AuditFilter, FieldChange, Kind, Map, Object, PageRequest, Result, Set,
};
use crate::store::{Detail, EventSpan, Reader};

/// A page ends early with the event that takes its snapshots to this size, to bound memory.
const PAGE_BYTES: usize = 8 << 20;

pub(crate) struct Audited {
    pub event: Visible<AuditEvent>,
    pub by_provider: bool,
    /// Empty unless some detail was asked for.
    pub changes: Vec<FieldChange>,
    /// What those name, where that still exists and the caller may view it.
    pub named: Map<(Kind, AnyId), Visible<Object>>,
    /// As they are now.
    pub actor: Option<Visible<Object>>,
}

/// The log as one caller may see it at one moment.
struct Log<'a> {
    reader: &'a Reader,
    hindsight: Hindsight<'a>,
    filter: &'a AuditFilter,
}

impl Session {
    pub async fn audit_events(
        &self,
        filter: &AuditFilter,
        request: &PageRequest,
        counted: bool,
        with_snapshots: bool,
    ) -> Result<Listing<AuditEvent>> {
        let paging = Paging::forwards(request, counted);
        let detail = if with_snapshots {
            Detail::Whole
        } else {
            Detail::None
        };
        let slice = self.audit_slice(filter, &paging, detail).await?;
        Ok(Listing::of(slice.map(|it| it.event)))
    }

    /// The list is newest first, so `after` leads to older events.
    pub(crate) async fn audit_slice(
        &self,
        filter: &AuditFilter,
        paging: &Paging,
        detail: Detail,
    ) -> Result<Slice<Audited>> {
        let (reader, authority) = self.snapshot().await?;
        let log = Log::open(&reader, &authority, filter).await?;
        let span = EventSpan {
            older_than: log.revision_at("after", paging.after.as_ref()).await?,
            newer_than: log.revision_at("before", paging.before.as_ref()).await?,
            oldest_first: paging.is_backwards(),
        };
        let (mut edges, mut more, mut behind, mut total) = (Vec::new(), false, false, None);
        if paging.wants.items {
            (edges, more) = log.read(span, paging.size(), detail).await?;
        }
        if paging.look_behind().is_some() {
            (_, behind) = log.read(behind_start_of(span), 0, Detail::None).await?;
        }
        if paging.wants.total {
            total = Some(reader.audit_log().count(&log.hindsight, filter).await?);
        }
        Ok(Slice {
            total,
            restricted: !log.hindsight.sees_whole_log(filter),
            ..paging.slice(edges, more, behind)
        })
    }

    pub(crate) async fn audit_event(&self, id: &AnyId) -> Result<Option<Audited>> {
        let (reader, authority) = self.snapshot().await?;
        let Some(revision) = reader.audit_log().revision_of(id).await? else {
            return Ok(None);
        };
        let only_it = EventSpan {
            older_than: Some(revision + 1),
            newer_than: Some(revision - 1),
            oldest_first: false,
        };
        let any = AuditFilter::default();
        let log = Log::open(&reader, &authority, &any).await?;
        let (mut edges, _) = log.read(only_it, 1, Detail::Whole).await?;
        Ok(edges.pop().map(|edge| edge.item))
    }
}

/// The event that `span` starts after, and all on the other side of it.
fn behind_start_of(span: EventSpan) -> EventSpan {
    let (older_than, newer_than) = match span.oldest_first {
        true => (span.newer_than.map(|it| it + 1), None),
        false => (None, span.older_than.map(|it| it - 1)),
    };
    EventSpan {
        older_than,
        newer_than,
        oldest_first: !span.oldest_first,
    }
}

impl<'a> Log<'a> {
    async fn open(
        reader: &'a Reader,
        caller: &'a Authority,
        filter: &'a AuditFilter,
    ) -> Result<Self> {
        Ok(Self {
            reader,
            hindsight: hindsight(reader, caller).await?,
            filter,
        })
    }

    async fn revision_at(&self, argument: &str, cursor: Option<&Position>) -> Result<Option<i64>> {
        let Some(cursor) = cursor else {
            return Ok(None);
        };
        let revision = self.reader.audit_log().revision_of(&cursor.id).await?;
        revision.ok_or_else(|| bad_cursor(argument)).map(Some)
    }

    /// Up to `size` events, and whether more follow.
    async fn read(
        &self,
        mut span: EventSpan,
        size: usize,
        detail: Detail,
    ) -> Result<(Vec<Edge<Audited>>, bool)> {
        let stored = self.reader.audit_log();
        let (mut edges, mut bytes) = (Vec::new(), 0);
        // Only what is shown counts, or the length of a page would tell of hidden references.
        loop {
            let rest = size - edges.len();
            let read = stored.events(&self.hindsight, self.filter, span, rest, detail, PAGE_BYTES);
            let (mut events, more) = read.await?;
            if detail == Detail::Changes {
                events
                    .iter_mut()
                    .for_each(|it| it.event.drop_unchanged_entries());
            }
            let mentioned =
                mentioned_in(self.reader, self.hindsight.authority, &mut events).await?;
            let mut events = events.into_iter();
            while bytes < PAGE_BYTES
                && let Some(logged) = events.next()
            {
                let (revision, by_provider) = (logged.revision, logged.by_provider);
                // An entry that stays may be visible on one side only, and is no change.
                let mut changed = logged.clone();
                changed.event.drop_unchanged_entries();
                let changes = self.hindsight.reveal(changed, &mentioned).changes();
                let targets = changes.iter().filter_map(|it| it.target.clone());
                let named = targets
                    .filter_map(|it| Some((it.clone(), mentioned.same_as_at(&it, revision)?)));
                let named = named.collect();
                let event = self.hindsight.reveal(logged, &mentioned);
                let snapshots = event.before.iter().chain(&event.after);
                bytes += snapshots.map(|it| it.to_string().len()).sum::<usize>();
                match span.oldest_first {
                    true => span.newer_than = Some(revision),
                    false => span.older_than = Some(revision),
                }
                let position = Position::of_id(event.id.as_str().into());
                let actor = mentioned.actor_of(&event, revision);
                edges.push(Edge::new(
                    Audited {
                        event,
                        by_provider,
                        changes,
                        named,
                        actor,
                    },
                    position,
                ));
            }
            if !more || edges.len() == size || bytes >= PAGE_BYTES {
                return Ok((edges, more || events.next().is_some()));
            }
        }
    }
}

async fn mentioned_in(
    reader: &Reader,
    authority: &Authority,
    events: &mut [Logged],
) -> Result<Mentioned> {
    let mut wanted: Map<Kind, Set<AnyId>> = Map::default();
    for Logged { event, .. } in events {
        event.retain_references(|kind, id| {
            wanted.entry(kind).or_default().insert(kind.read_id(id));
            true
        });
        if let Some(actor) = &event.actor {
            let users = wanted.entry(Kind::User).or_default();
            users.insert(actor.user.cast());
        }
    }
    let mut mentioned = Mentioned::default();
    for (kind, ids) in wanted {
        let ids = Vec::from_iter(ids);
        let visible = visible_objects(reader, authority, kind, &ids).await?;
        let visible = visible.into_iter().map(|(id, it)| ((kind, id), it));
        mentioned.visible.extend(visible);
        let stays = reader.past().stays(kind, &ids).await?;
        let stays = stays.into_iter().map(|(id, it)| ((kind, id), it));
        mentioned.stays.extend(stays);
    }
    Ok(mentioned)
}
