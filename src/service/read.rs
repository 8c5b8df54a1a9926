//! A caller's reads by id. Nothing leaves here unless it is [`Visible`].

use std::slice;

use super::Session;
use super::visibility::{retain_visible, visible_object, visible_objects};
use crate::access::{Authority, Visible};
use crate::model::{AnyId, Error, Kind, Map, Object, Relation, Result, Timestamp, Versioned};
use crate::store::{ListsByOwner, Reader};

/// One entry of a role's or group's list.
#[derive(Clone)]
pub struct Entry {
    pub target: Visible<Object>,
    pub expires_at: Option<Timestamp>,
}

impl Session {
    /// Those of `ids` that exist and that the caller may view.
    pub async fn objects(&self, kind: Kind, ids: &[AnyId]) -> Result<Map<AnyId, Visible<Object>>> {
        visible_objects(self.reader(), self.authority().await?, kind, ids).await
    }

    pub async fn object(&self, kind: Kind, id: &AnyId) -> Result<Visible<Object>> {
        visible_object(self.reader(), self.authority().await?, kind, id).await
    }

    /// The caller's own partner, which everyone may read.
    pub(crate) async fn own_partner(&self) -> Result<Visible<Object>> {
        let (authority, id): (_, AnyId) = (self.authority().await?, self.partner().cast());
        let mut found = self
            .reader()
            .versioned(Kind::Partner, slice::from_ref(&id))
            .await?;
        let reveal = |it: Versioned| Some(authority.reveal_partner(&it)?.at_version(it.version));
        let partner = found.remove(&id).and_then(reveal);
        partner.ok_or_else(|| Error::not_found(Kind::Partner, &id))
    }

    /// The entries that the caller may view of each owner's list, in the order of `owners`.
    pub async fn entries(
        &self,
        relation: Relation,
        owners: &[Visible<Object>],
    ) -> Result<Vec<Vec<Entry>>> {
        entries(self.reader(), self.authority().await?, relation, owners).await
    }

    /// The same for several relations, in their order.
    pub(crate) async fn entries_of_each(
        &self,
        wanted: &[(Relation, Vec<Visible<Object>>)],
    ) -> Result<Vec<Result<Vec<Vec<Entry>>>>> {
        let (reader, authority) = (self.reader(), self.authority().await?);
        let asked = Vec::from_iter(
            wanted
                .iter()
                .map(|(relation, owners)| (*relation, ids_of(owners))),
        );
        let mut found = Vec::with_capacity(wanted.len());
        match reader.linked_by_each(&asked).await {
            // The limit on entries is for each relation.
            Err(Error::LimitExceeded(_)) if wanted.len() > 1 => {
                for (relation, owners) in wanted {
                    found.push(Box::pin(entries(reader, authority, *relation, owners)).await);
                }
            }
            all => {
                for ((_, owners), lists) in asked.iter().zip(all?) {
                    found.push(visible_entries(reader, authority, owners, &lists).await);
                }
            }
        }
        Ok(found)
    }
}

pub(super) async fn entries(
    reader: &Reader,
    authority: &Authority,
    relation: Relation,
    owners: &[Visible<Object>],
) -> Result<Vec<Vec<Entry>>> {
    let owners = ids_of(owners);
    let lists = reader.linked(relation, &owners).await?;
    visible_entries(reader, authority, &owners, &lists).await
}

fn ids_of(owners: &[Visible<Object>]) -> Vec<AnyId> {
    owners.iter().map(|owner| owner.id()).collect()
}

async fn visible_entries(
    reader: &Reader,
    authority: &Authority,
    owners: &[AnyId],
    lists: &ListsByOwner,
) -> Result<Vec<Vec<Entry>>> {
    let lists: Vec<&[_]> = owners
        .iter()
        .map(|id| lists.get(id).map_or(&[][..], |it| it))
        .collect();
    let targets: Vec<&Versioned> = lists
        .iter()
        .copied()
        .flatten()
        .map(|it| &it.target)
        .collect();
    let revealed = retain_visible(reader, authority, &targets).await?;
    let mut revealed = revealed.into_iter();
    let mut entries = Vec::with_capacity(lists.len());
    for list in lists {
        let mut visible = Vec::with_capacity(list.len());
        for (link, target) in list.iter().zip(revealed.by_ref()) {
            let expires_at = link.expires_at;
            visible.extend(target.map(|target| Entry { target, expires_at }));
        }
        entries.push(visible);
    }
    Ok(entries)
}
