//! Reading the audit log. An event takes `audit:view` on its tenant and the right to view its
//! object, and it loses every mention of something that the reader may not view.

use super::visibility::visible_objects;
use super::{Listing, Session};
use crate::access::{Authority, Hindsight, Mentioned, Visible};
use crate::model::past::Logged;
use crate::model::{
    AnyId, AuditEvent, AuditFilter, Kind, Map, Object, Page, PageRequest, Result, Set,
};
use crate::store::Reader;

/// A page ends early with the event that takes its snapshots to this size, to bound memory.
const PAGE_BYTES: usize = 8 << 20;

pub(crate) struct AuditPage {
    pub listing: Listing<AuditEvent>,
    /// For each event, its actor as they are now.
    pub actors: Vec<Option<Visible<Object>>>,
    pub restricted: bool,
}

impl Session {
    pub async fn audit_events(
        &self,
        filter: &AuditFilter,
        request: &PageRequest,
        counted: bool,
        with_snapshots: bool,
    ) -> Result<Listing<AuditEvent>> {
        let page = self.audit_page(filter, request, counted, with_snapshots);
        Ok(page.await?.listing)
    }

    pub(crate) async fn audit_page(
        &self,
        filter: &AuditFilter,
        request: &PageRequest,
        counted: bool,
        with_snapshots: bool,
    ) -> Result<AuditPage> {
        let (reader, authority) = self.snapshot().await?;
        let hindsight = hindsight(&reader, &authority).await?;
        let (mut items, mut actors) = (Vec::new(), Vec::new());
        let (mut bytes, mut rest) = (0, request.clone());
        let max_bytes = with_snapshots.then_some(PAGE_BYTES);
        // Only what is shown counts, or the length of a page would tell of hidden references.
        let has_next = loop {
            let (mut events, more) = reader
                .audit_log()
                .events(&hindsight, filter, &rest, max_bytes)
                .await?;
            let mentioned = mentioned_in(&reader, &authority, &mut events).await?;
            let mut events = events.into_iter();
            while bytes < PAGE_BYTES
                && let Some(logged) = events.next()
            {
                let revision = logged.revision;
                let event = hindsight.reveal(logged, &mentioned);
                let snapshots = event.before.iter().chain(&event.after);
                bytes += snapshots.map(|it| it.to_string().len()).sum::<usize>();
                rest.after = Some(event.id.as_str().into());
                rest.size -= 1;
                actors.push(mentioned.actor_of(&event, revision));
                items.push(event);
            }
            if !more || rest.size == 0 || bytes >= PAGE_BYTES {
                break more || events.next().is_some();
            }
        };
        let total = match counted {
            true => Some(reader.audit_log().count(&hindsight, filter).await?),
            false => None,
        };
        let page = Page {
            has_next,
            ..Page::cut(items, request.size, |event| event.id.as_str().into())
        };
        Ok(AuditPage {
            listing: Listing { page, total },
            actors,
            restricted: !hindsight.sees_whole_log(filter),
        })
    }
}

pub(super) async fn hindsight<'a>(
    reader: &Reader,
    authority: &'a Authority,
) -> Result<Hindsight<'a>> {
    let roles = authority.roles_over_all_clients();
    Ok(authority.in_hindsight(reader.past().departures(&roles).await?))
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
