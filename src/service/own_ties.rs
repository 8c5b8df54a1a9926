//! What the caller's own access rests on, so that a screen can ask before they give it up.

use std::slice;

use super::Session;
use crate::access::Visible;
use crate::model::{AnyId, ApiKey, Id, Kind, Object, Result, UserGroup};

impl Session {
    /// The roles that the caller holds as a member of this group.
    pub(crate) async fn own_roles_through(
        &self,
        group: &Id<UserGroup>,
    ) -> Result<Vec<Visible<Object>>> {
        let (user, now) = (self.user_id().await?, self.now());
        let principals = self.reader().principals(slice::from_ref(&user)).await?;
        let held = principals.values().flat_map(|it| it.in_force(now));
        let held = held.filter(|it| it.via.as_ref() == Some(group));
        let ids: Vec<AnyId> = held.map(|it| it.role.cast()).collect();
        let mut roles = self.objects(Kind::Role, &ids).await?;
        Ok(ids.iter().filter_map(|id| roles.remove(id)).collect())
    }

    /// Whether revoking this key would end the caller's session.
    pub(crate) fn rests_on(&self, key: &Id<ApiKey>) -> bool {
        self.caller_id().is_key(key)
    }
}
