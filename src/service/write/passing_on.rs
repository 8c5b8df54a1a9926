//! The part of a partner's CLIENT role that a client's administrator writes to: their own holders.

use std::collections::BTreeMap;
use std::slice;

use super::command::Touched;
use super::planner::Planner;
use crate::access::Permitted;
use crate::model::{AnyId, Kind, Record, Relation, Result, Role, Versioned};
use crate::service::visibility::visible_objects;

impl Planner<'_> {
    /// The record and its version, if the caller passes this role on and touches only its holders.
    ///
    /// It names nothing of other clients. So to the edit and to validation their holders are like
    /// ids that do not exist, and the change cannot reach them.
    pub(super) async fn own_part_of_role(
        &self,
        id: &AnyId,
        touched: &Touched,
    ) -> Result<Option<(Record, i32, Permitted)>> {
        let home = self.authority.home();
        let touched = Vec::from_iter(touched.iter().filter(|(_, ids)| !ids.is_empty()));
        if *home == self.reader.partner_tenant() || touched.iter().any(|it| !it.0.is_assignment()) {
            return Ok(None);
        }
        let stored = self.reader.versioned(Kind::Role, slice::from_ref(id));
        let Some(Versioned { object, version }) = stored.await?.remove(id) else {
            return Ok(None);
        };
        let Some(permitted) = self.authority.permit_passing_on(&object) else {
            return Ok(None);
        };
        let mut record = Record::from(object);
        // The caller holds the role, so their client is one of its clients.
        if record.get::<Role>().is_some_and(|it| !it.all_clients) {
            record.links.insert(Relation::Clients, home.cast(), None);
        }
        let (entries, mut unread) = (self.reader.entries(), BTreeMap::new());
        for (list, targets) in touched {
            let mut own =
                visible_objects(self.reader, self.authority, list.target(), targets).await?;
            own.retain(|_, it| it.owner() == home);
            let own = Vec::from_iter(own.into_keys());
            for (_, holder, expiry) in entries.naming(*list, Some(id), &own).await? {
                record.links.insert(*list, holder, expiry);
            }
            let length = entries.count(*list, id).await?;
            unread.insert(*list, length.saturating_sub(record.links.len(*list)));
        }
        record.links.mark_partial(unread);
        Ok(Some((record, version, permitted)))
    }
}
