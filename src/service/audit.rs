//! Reading the audit log. An event takes `audit:view` on its tenant and the right to view its
//! object, and it loses every reference to something that the reader may not view.

use super::session::visible_objects;
use super::{Listing, Session};
use crate::access::Resource;
use crate::model::{AnyId, AuditEvent, AuditFilter, Kind, Map, Page, PageRequest, Result, Set};

impl Session {
    pub async fn audit_events(
        &self,
        filter: &AuditFilter,
        request: &PageRequest,
        counted: bool,
    ) -> Result<Listing<AuditEvent>> {
        let (reader, authority) = (self.reader(), self.authority().await?);
        let events = reader.audit_events(authority, filter, request).await?;
        let mut page = Page::cut(events, request.size, |event| event.id.as_str().into());
        let total = match counted {
            true => Some(reader.count_audit_events(authority, filter).await?),
            false => None,
        };

        let mut named: Map<Kind, Set<AnyId>> = Map::default();
        for event in &mut page.items {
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
        let events = std::mem::take(&mut page.items).into_iter();
        let events = events.map(|event| authority.reveal_event(event, may_view));
        Ok(Listing {
            page: page.with_items(events.collect()),
            total,
        })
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
