//! Reading the audit log. An event takes `audit:view` on its tenant and the right to view its
//! object, and it loses every mention of something that the reader may not view.

use super::audit_names::{LastStates, authors_named, look_up};
use super::past::hindsight;
use super::{Listing, Session};
use crate::access::{Authority, Hindsight, Meaning, Mentioned, Visible};
use crate::model::cursor::{Position, bad_cursor};
use crate::model::event_selection::{Authors, EventSelection, Process};
use crate::model::paging::{Edge, Paging, Slice};
use crate::model::past::{Logged, Side};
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
    /// What the changes and the fields name, if names were asked for and the caller may know them.
    /// Like the actor, each is as it is now, or else as it last was.
    pub named: Map<(Kind, AnyId), Visible<Object>>,
    pub actor: Option<Visible<Object>>,
}

#[derive(Default)]
pub(crate) struct EventQuery {
    pub filter: AuditFilter,
    /// A whole name, a login, or both as `Name (login)`.
    pub author: Option<String>,
    /// Its events pass as well as the `author`'s.
    pub or_process: Option<Process>,
    /// Whether the filter's client also has the events of the partner's roles that reached it.
    pub with_reaching_roles: bool,
    /// Whether to fill [`Audited::named`].
    pub with_names: bool,
}

/// An [`Audited`] whose former objects have not been read yet.
struct Found {
    event: Visible<AuditEvent>,
    by_provider: bool,
    changes: Vec<FieldChange>,
    named: Map<(Kind, AnyId), Meaning>,
    author: Option<Meaning>,
}

/// The log as one caller may see it at one moment.
struct Log<'a> {
    reader: &'a Reader,
    hindsight: Hindsight<'a>,
    selection: EventSelection,
    with_names: bool,
    /// The roles that reach a client were asked for, but it is hidden, deleted or unknown.
    lacks_reaching_roles: bool,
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

    pub(crate) async fn audit_slice(
        &self,
        filter: &AuditFilter,
        paging: &Paging,
        detail: Detail,
    ) -> Result<Slice<Audited>> {
        let query = EventQuery {
            filter: filter.clone(),
            ..EventQuery::default()
        };
        self.events(&query, paging, detail).await
    }

    /// The list is newest first, so `after` leads to older events.
    pub(crate) async fn events(
        &self,
        query: &EventQuery,
        paging: &Paging,
        detail: Detail,
    ) -> Result<Slice<Audited>> {
        let (reader, authority) = self.snapshot().await?;
        let log = Log::open(&reader, &authority, query).await?;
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
            total = Some(
                reader
                    .audit_log()
                    .count(&log.hindsight, &log.selection)
                    .await?,
            );
        }
        Ok(Slice {
            total,
            restricted: log.is_restricted(),
            ..paging.slice(edges, more, behind)
        })
    }

    pub(crate) async fn audit_event(&self, id: &AnyId) -> Result<Option<Audited>> {
        self.event(id, &EventQuery::default(), Detail::Whole).await
    }

    /// None unless it passes the query.
    pub(crate) async fn event(
        &self,
        id: &AnyId,
        query: &EventQuery,
        detail: Detail,
    ) -> Result<Option<Audited>> {
        let (reader, authority) = self.snapshot().await?;
        let Some(revision) = reader.audit_log().revision_of(id).await? else {
            return Ok(None);
        };
        let only_it = EventSpan {
            older_than: Some(revision + 1),
            newer_than: Some(revision - 1),
            oldest_first: false,
        };
        let log = Log::open(&reader, &authority, query).await?;
        let (mut edges, _) = log.read(only_it, 1, detail).await?;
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
    async fn open(reader: &'a Reader, caller: &'a Authority, query: &EventQuery) -> Result<Self> {
        let hindsight = hindsight(reader, caller).await?;
        let mut selection = EventSelection {
            filter: query.filter.clone(),
            ..EventSelection::default()
        };
        if let Some(name) = &query.author {
            selection.authors = Some(Authors {
                users: Box::pin(authors_named(reader, &hindsight, name)).await?,
                process: query.or_process,
            });
        }
        let mut lacks_reaching_roles = false;
        if let Some(client) = &query.filter.tenant
            && *client != reader.partner_tenant()
            && query.with_reaching_roles
            && query.filter.kind.is_none_or(|it| it == Kind::Role)
        {
            let key = (Kind::Client, client.cast());
            let wanted = Map::from_iter([(key.0, Set::from_iter([key.1.clone()]))]);
            let known = Box::pin(look_up(reader, caller, wanted)).await?;
            // Which roles reach a client is hidden with that client.
            let stays = known.visible.get(&key).and(known.stays.get(&key));
            selection.with_roles_since = stays.and_then(|it| it.current()).map(|it| it.from);
            lacks_reaching_roles = selection.with_roles_since.is_none();
        }
        Ok(Self {
            reader,
            hindsight,
            selection,
            with_names: query.with_names,
            lacks_reaching_roles,
        })
    }

    async fn revision_at(&self, argument: &str, cursor: Option<&Position>) -> Result<Option<i64>> {
        let Some(cursor) = cursor else {
            return Ok(None);
        };
        let revision = self.reader.audit_log().revision_of(&cursor.id).await?;
        revision.ok_or_else(|| bad_cursor(argument)).map(Some)
    }

    fn is_restricted(&self) -> bool {
        let mut filter = self.selection.filter.clone();
        if self.selection.is_by_users() {
            filter.actor.get_or_insert_default();
        }
        let of_roles = AuditFilter {
            tenant: Some(self.reader.partner_tenant()),
            kind: Some(Kind::Role),
            ..filter.clone()
        };
        self.lacks_reaching_roles
            || !self.hindsight.sees_whole_log(&filter)
            || self.selection.with_roles_since.is_some()
                && !self.hindsight.sees_whole_log(&of_roles)
    }

    /// Up to `size` events, and whether more follow.
    async fn read(
        &self,
        mut span: EventSpan,
        size: usize,
        detail: Detail,
    ) -> Result<(Vec<Edge<Audited>>, bool)> {
        let (stored, selection) = (self.reader.audit_log(), &self.selection);
        let (mut found, mut bytes) = (Vec::new(), 0);
        // Only what is shown counts, or the length of a page would tell of hidden references.
        let more = loop {
            let rest = size - found.len();
            let read = stored.events(&self.hindsight, selection, span, rest, detail, PAGE_BYTES);
            let (mut events, more) = read.await?;
            if detail == Detail::Changes {
                events
                    .iter_mut()
                    .for_each(|it| it.event.drop_unchanged_entries());
            }
            let mentioned = self.mentioned_in(&mut events).await?;
            let mut events = events.into_iter();
            while bytes < PAGE_BYTES
                && let Some(logged) = events.next()
            {
                match span.oldest_first {
                    true => span.newer_than = Some(logged.revision),
                    false => span.older_than = Some(logged.revision),
                }
                let revealed = self.reveal(logged, &mentioned);
                let snapshots = revealed.event.before.iter().chain(&revealed.event.after);
                bytes += snapshots.map(|it| it.to_string().len()).sum::<usize>();
                found.push(revealed);
            }
            if !more || found.len() == size || bytes >= PAGE_BYTES {
                break more || events.next().is_some();
            }
        };
        let meanings = Vec::from_iter(found.iter().flat_map(Found::meanings));
        let last = LastStates::of(self.reader, meanings).await?;
        let edge = |found: Found| {
            let position = Position::of_id(found.event.id.as_str().into());
            Edge::new(found.named_by(&last), position)
        };
        Ok((found.into_iter().map(edge).collect(), more))
    }

    fn reveal(&self, logged: Logged, mentioned: &Mentioned) -> Found {
        let (hindsight, revision, by_provider) =
            (&self.hindsight, logged.revision, logged.by_provider);
        // An entry that stays may be visible on one side only, and is no change.
        let mut changed = logged.clone();
        changed.event.drop_unchanged_entries();
        let changes = hindsight.reveal(changed, mentioned).changes();
        let event = hindsight.reveal(logged, mentioned);
        let mut named = Map::default();
        if self.with_names {
            let entries = changes.iter().filter_map(|change| {
                let side = change.after.as_ref().map_or(Side::Before, |_| Side::After);
                change.target.clone().map(|(kind, id)| (side, kind, id))
            });
            for (side, kind, id) in event.named_in_fields().into_iter().chain(entries) {
                let key = (kind, id);
                let meaning = hindsight.meaning_in(&event, revision, side, &key, mentioned);
                named.extend(meaning.map(|it| (key, it)));
            }
        }
        Found {
            author: hindsight.author_of(&event, revision, mentioned),
            event,
            by_provider,
            changes,
            named,
        }
    }

    async fn mentioned_in(&self, events: &mut [Logged]) -> Result<Mentioned> {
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
            if self.with_names {
                for (_, kind, id) in event.named_in_fields() {
                    wanted.entry(kind).or_default().insert(id);
                }
            }
        }
        look_up(self.reader, self.hindsight.authority, wanted).await
    }
}

impl Found {
    fn meanings(&self) -> impl Iterator<Item = &Meaning> {
        self.author.iter().chain(self.named.values())
    }

    fn named_by(self, last: &LastStates) -> Audited {
        let named = self.named.into_iter();
        Audited {
            event: self.event,
            by_provider: self.by_provider,
            changes: self.changes,
            named: named
                .filter_map(|(key, it)| Some((key, last.object(&it)?)))
                .collect(),
            actor: self.author.and_then(|it| last.object(&it)),
        }
    }
}
