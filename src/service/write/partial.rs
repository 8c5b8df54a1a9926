//! Reads only those entries of a record's lists that a write touches, so that one more member of a
//! large group costs no more than the first.

use std::collections::BTreeMap;

use super::command::Touched;
use super::planner::Planner;
use crate::access::Demand;
use crate::model::{AnyId, Kind, Links, Object, Record, Relation, Result, Role};

/// A role's other entries are judged against these lists. So they are always read, and a change to
/// one of them takes the whole role.
const FRAME: [Relation; 3] = [
    Relation::Clients,
    Relation::ExcludedClients,
    Relation::Permissions,
];

impl Planner<'_> {
    /// None if the guards need the whole record.
    pub(super) async fn in_part(
        &self,
        object: &Object,
        touched: &Touched,
    ) -> Result<Option<Record>> {
        let (kind, id) = (object.kind(), [object.id()]);
        let mut touched = Vec::from_iter(touched.iter().filter(|(_, ids)| !ids.is_empty()));
        touched.retain(|(list, _)| list.owner() == kind);
        if touched.iter().any(|(list, _)| FRAME.contains(list)) {
            return Ok(None);
        }
        let mut record = Record::from(object.clone());
        if kind == Kind::Role {
            for list in FRAME {
                for link in self
                    .reader
                    .linked(list, &id)
                    .await?
                    .values()
                    .flat_map(|it| it.iter())
                {
                    record.links.insert(list, link.target.id(), None);
                }
            }
            if !self.holds_whatever_it_names(&record).await? {
                return Ok(None);
            }
        }
        let mut unread = BTreeMap::new();
        for (list, targets) in touched {
            let stored = self
                .reader
                .entries()
                .naming(*list, Some(&id[0]), targets)
                .await?;
            for (_, target, expiry) in stored {
                record.links.insert(*list, target, expiry);
            }
            // Only a role's lists have a limit.
            if kind == Kind::Role {
                let length = self.reader.entries().count(*list, &id[0]).await?;
                unread.insert(*list, length.saturating_sub(record.links.len(*list)));
            }
        }
        record.links.mark_partial(unread);
        Ok(self
            .reader
            .with_provisioned(kind, vec![record])
            .await?
            .pop())
    }

    /// The records of a kind that name `target`, each with only those entries.
    pub(super) async fn naming(&self, kind: Kind, target: &Object) -> Result<Vec<Record>> {
        let mut lists: BTreeMap<AnyId, Links> = BTreeMap::new();
        for list in kind.relations().filter(|it| it.target() == target.kind()) {
            for (owner, id, expiry) in self
                .reader
                .entries()
                .naming(list, None, &[target.id()])
                .await?
            {
                lists.entry(owner).or_default().insert(list, id, expiry);
            }
        }
        let owners = Vec::from_iter(lists.keys().cloned());
        let mut objects = self.reader.objects(kind, &owners).await?;
        let record = |(id, mut links): (AnyId, Links)| {
            links.mark_partial(BTreeMap::new());
            let object = objects.remove(&id)?;
            Some(Record { object, links })
        };
        let records = lists.into_iter().filter_map(record).collect();
        self.reader.with_provisioned(kind, records).await
    }

    /// Whether the caller may view, and holds for good, all that the role's unread entries could add.
    async fn holds_whatever_it_names(&self, role: &Record) -> Result<bool> {
        if self.authority.delegate_anything().is_some() {
            return Ok(true);
        }
        let views_all = |it: &Role| self.authority.views_whole_lists_of(it);
        let Some(mut widest) = self.policy_of(role).await? else {
            return Ok(false);
        };
        (widest.all_devices, widest.all_credentials) = (true, true);
        let demand = Demand::of_role(&self.reader.partner_tenant(), &widest, None, Vec::new());
        Ok(role.get().is_some_and(views_all) && self.authority.delegate(&[demand]).is_ok())
    }
}
