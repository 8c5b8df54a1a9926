//! What stops a deletion, and what goes with it.

use super::Planner;
use crate::model::{Change, Error, Object, Record, Result};

impl Planner<'_> {
    /// The deletion, and then what follows from it.
    pub(super) async fn delete(&self, record: Record) -> Result<Vec<Change>> {
        self.forbid_obstacle(&record.object).await?;
        let sequel = self.departure_of(&record.object).await?;
        Ok([Change::Delete(record)].into_iter().chain(sequel).collect())
    }

    pub(super) async fn forbid_obstacle(&self, object: &Object) -> Result<()> {
        let backlinks = self.reader.backlinks();
        let (blocked, why) = match object {
            Object::Role(role) => (
                role.default_role,
                "it is a default role; clear defaultRole first",
            ),
            Object::PermissionSet(_) => (
                backlinks.has_dependents(object).await?,
                "a role still uses it",
            ),
            Object::DeviceGroup(_) => (
                backlinks.has_dependents(object).await?,
                "it still has child groups",
            ),
            Object::Client(_) => (
                backlinks.has_dependents(object).await?,
                "it still owns users, groups, devices, credential sets, permission sets or roles",
            ),
            Object::Partner(_)
            | Object::User(_)
            | Object::UserGroup(_)
            | Object::Device(_)
            | Object::CredentialSet(_)
            | Object::ApiKey(_) => return Ok(()),
        };
        if blocked {
            let object = object.kind().describe(&object.id());
            return Err(Error::Conflict(format!(
                "{object} cannot be deleted: {why}"
            )));
        }
        Ok(())
    }
}
