//! The permission sets that a new partner gets.

use serde_json::Value;

use super::Session;
use crate::access::Visible;
use crate::model::{Action, Entity, Error, Kind, Object, PermissionSet, Result, Scope};

/// These have the same ids as the demo's sets, so that an example copied from the docs grants no
/// more than it says.
const STANDARD_SETS: &str = include_str!("standard_permission_sets.json");
const CLIENT_ADMINISTRATOR: i32 = 14;

pub(super) fn standard_sets() -> Result<Vec<Value>> {
    Ok(serde_json::from_str(STANDARD_SETS)?)
}

/// A standard set that allows less than a new partner's does.
pub(crate) struct OutdatedSet {
    pub set: Visible<Object>,
    pub missing: Vec<Action>,
}

impl Session {
    /// The partner's Client Administrator set, if the caller may view it and it lacks something. Once
    /// it is renamed, it no longer counts as the standard one.
    pub(crate) async fn outdated_standard_set(&self) -> Result<Option<OutdatedSet>> {
        let standard = standard_sets()?;
        let standard = standard.iter().find(|it| it["id"] == CLIENT_ADMINISTRATOR);
        let standard = standard.ok_or_else(|| Error::internal("a standard set is missing"))?;
        let id = Kind::PermissionSet.read_id(&CLIENT_ADMINISTRATOR.to_string());
        let found = self.objects(Kind::PermissionSet, &[id]).await?;
        let Some(set) = found.into_values().next() else {
            return Ok(None);
        };
        let Some(stored) = PermissionSet::of(&set).filter(|it| {
            standard["name"] == it.name.as_str()
                && it.scope == Scope::Client
                && it.tenant.as_str() == self.partner().as_str()
        }) else {
            return Ok(None);
        };
        let wanted = standard["actions"].as_array().into_iter().flatten();
        let wanted = wanted.filter_map(|it| Action::parse(it.as_str()?).ok());
        let is_missing = |it: &Action| !stored.actions.iter().any(|held| held.covers(it));
        let missing = Vec::from_iter(wanted.filter(is_missing));
        Ok((!missing.is_empty()).then_some(OutdatedSet { set, missing }))
    }
}
