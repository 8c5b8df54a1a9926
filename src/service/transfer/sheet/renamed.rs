//! Whoever renames a user or a device chooses which rows will mean it. So a row that finds its member
//! by such a name adds it only where the renamer could have.

use std::slice;

use super::names::comparable;
use crate::model::{AnyId, Change, Kind, Map, Object, Record, Relation, Result};
use crate::service::caller::authority_of;
use crate::service::transfer::stored::CHUNK;
use crate::service::write::Planner;
use crate::store::{Reader, Rename};

/// The members whose present name a user gave them.
pub struct Renamed(Map<AnyId, Rename>);

impl Renamed {
    /// `members` have the names by which rows found them.
    pub async fn among(reader: &Reader, kind: Kind, members: &Map<AnyId, &str>) -> Result<Self> {
        let is_same = |a: &str, b: &str| comparable(kind, a) == comparable(kind, b);
        let mut renames = Map::default();
        for ids in Vec::from_iter(members.keys().cloned()).chunks(CHUNK) {
            renames.extend(reader.audit_log().last_renames(kind, ids, is_same).await?);
        }
        renames.retain(|id, it: &mut Rename| {
            members.get(id).is_some_and(|name| is_same(name, &it.name))
        });
        Ok(Self(renames))
    }

    /// The rename that keeps `member` out of the group, judged by the roles that its author then held.
    pub async fn barring(
        &self,
        reader: &Reader,
        (group, list): (&Object, Relation),
        member: &AnyId,
    ) -> Result<Option<&Rename>> {
        let Some(rename) = self.0.get(member) else {
            return Ok(None);
        };
        let then = reader.as_of(rename.at).await?;
        let mut authors = then.principals(slice::from_ref(&rename.by)).await?;
        let author = authors.remove(&rename.by).unwrap_or_default();
        let authority = authority_of(&then, &author, rename.at).await?;
        let (before, mut after) = (Record::from(group.clone()), Record::from(group.clone()));
        after.links.insert(list, member.clone(), None);
        let planner = Planner::on_snapshot(reader, &authority, rename.at);
        let joining = Change::Update { before, after };
        Ok((!planner.holds_all_of(&joining).await?).then_some(rename))
    }
}
