//! Reading the audit log. An event takes `audit:view` on its tenant and the right to view its
//! object, and it loses every reference to something that the reader may not view.

use super::session::visible_objects;
use super::{Listing, Session};
use crate::access::{Resource, Visible};
use crate::model::{AnyId, AuditEvent, AuditFilter, Kind, Map, Page, PageRequest, Result, Set};

/// A page ends early with the event that takes its snapshots to this size, to bound memory.
const PAGE_BYTES: usize = 8 << 20;

impl Session {
    pub async fn audit_events(
        &self,
        filter: &AuditFilter,
        request: &PageRequest,
        counted: bool,
        with_snapshots: bool,
    ) -> Result<Listing<AuditEvent>> {
        let (reader, authority) = (self.reader(), self.authority().await?);
        let (mut items, mut bytes, mut rest) = (Vec::new(), 0, request.clone());
        // Only what is shown counts, or the length of a page would tell of hidden references.
        let has_next = loop {
            let (events, more) = reader
                .audit_events(
                    authority,
                    filter,
                    &rest,
                    with_snapshots.then_some(PAGE_BYTES),
                )
                .await?;
            let mut events = self.reveal_events(events).await?.into_iter();
            while bytes < PAGE_BYTES
                && let Some(event) = events.next()
            {
                let snapshots = event.before.iter().chain(&event.after);
                bytes += snapshots.map(|it| it.to_string().len()).sum::<usize>();
                rest.after = Some(event.id.as_str().into());
                rest.size -= 1;
                items.push(event);
            }
            if !more || rest.size == 0 || bytes >= PAGE_BYTES {
                break more || events.next().is_some();
            }
        };
        let total = match counted {
            true => Some(reader.count_audit_events(authority, filter).await?),
            false => None,
        };
        let page = Page {
            has_next,
            ..Page::cut(items, request.size, |event| event.id.as_str().into())
        };
        Ok(Listing { page, total })
    }

    async fn reveal_events(&self, mut events: Vec<AuditEvent>) -> Result<Vec<Visible<AuditEvent>>> {
        let authority = self.authority().await?;
        let mut named: Map<Kind, Set<AnyId>> = Map::default();
        for event in &mut events {
            event.retain_references(|kind, id| {
                named.entry(kind).or_default().insert(kind.read_id(id));
                true
            });
        }
        for (kind, ids) in &mut named {
            *ids = self
                .viewable_now_or_when_deleted(*kind, ids.drain().collect())
                .await?;
        }
        let may_view = |kind: Kind, id: &str| {
            named
                .get(&kind)
                .is_some_and(|it| it.contains(&kind.read_id(id)))
        };
        let reveal = |event| authority.reveal_event(event, may_view);
        Ok(events.into_iter().map(reveal).collect())
    }

    async fn viewable_now_or_when_deleted(
        &self,
        kind: Kind,
        mut ids: Vec<AnyId>,
    ) -> Result<Set<AnyId>> {
        let (reader, authority) = (self.reader(), self.authority().await?);
        let mut viewable: Set<_> = visible_objects(reader, authority, kind, &ids)
            .await?
            .into_keys()
            .collect();
        ids.retain(|id| !viewable.contains(id));
        for (id, owner) in reader.last_owners(kind, &ids).await? {
            if authority
                .view(kind)
                .admits(&Resource::new(kind, id.clone(), owner))
            {
                viewable.insert(id);
            }
        }
        Ok(viewable)
    }
}
