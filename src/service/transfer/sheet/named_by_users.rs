//! Whoever renames or moves a user or a device, or chooses a user's id, chooses which rows will mean
//! it. So a row without a column of ids adds such a member only where that person could have.

use super::names::comparable;
use crate::model::{AnyId, Change, Kind, Map, Object, Record, Relation, Result};
use crate::service::authorship::authority_behind;
use crate::service::transfer::precedence::looks_generated;
use crate::service::transfer::stored::CHUNK;
use crate::service::write::Planner;
use crate::store::{Naming, Reader};

/// How a row found its member, if not by a column of ids.
#[derive(Clone, Copy)]
pub enum FoundBy<'a> {
    Name(&'a str),
    Id,
}

pub struct NamedByUsers(Map<AnyId, Naming>);

impl NamedByUsers {
    pub async fn among(
        reader: &Reader,
        kind: Kind,
        members: &Map<AnyId, FoundBy<'_>>,
    ) -> Result<Self> {
        let is_same = |a: &str, b: &str| comparable(kind, a) == comparable(kind, b);
        // A chosen id may be someone's at an identity provider. A new device is no machine yet.
        let counts = |id: &AnyId, naming: &Naming| match members.get(id) {
            _ if naming.is_creation && (kind != Kind::User || looks_generated(kind, id)) => false,
            Some(FoundBy::Name(name)) => is_same(name, &naming.name),
            Some(FoundBy::Id) | None => naming.is_creation,
        };
        let mut latest = Map::default();
        for ids in Vec::from_iter(members.keys().cloned()).chunks(CHUNK) {
            for (id, namings) in reader.audit_log().namings(kind, ids, is_same).await? {
                let naming = namings.into_iter().rfind(|it| counts(&id, it));
                latest.extend(naming.map(|it| (id, it)));
            }
        }
        Ok(Self(latest))
    }

    /// What keeps `member` out of the group, if anything.
    pub async fn barring(
        &self,
        reader: &Reader,
        (group, list): (&Object, Relation),
        member: &AnyId,
    ) -> Result<Option<&Naming>> {
        let Some(naming) = self.0.get(member) else {
            return Ok(None);
        };
        let authority = authority_behind(reader, naming).await?;
        let (before, mut after) = (Record::from(group.clone()), Record::from(group.clone()));
        after.links.insert(list, member.clone(), None);
        let planner = Planner::on_snapshot(reader, &authority, naming.at);
        let joining = Change::Update { before, after };
        Ok((!planner.holds_all_of(&joining).await?).then_some(naming))
    }
}
