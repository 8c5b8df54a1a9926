//! What a provisioning key reads: one tenant's users and groups. It writes through `Command`s.

use super::{Criterion, Session};
use crate::access::{Selection, Visible};
use crate::model::{AnyId, Error, Kind, Object, Record, Result, TenantId};

impl Session {
    pub(crate) async fn provisioned_tenant(&self) -> Result<&TenantId> {
        let tenant = self.authority().await?.provisions();
        tenant.ok_or_else(|| Error::Forbidden("this needs a provisioning key".to_owned()))
    }

    /// Narrows a list to the user with this login name, in any letter case, by an index.
    pub(crate) async fn having_login(&self, login: &str) -> Result<Criterion> {
        let found = self
            .reader()
            .names()
            .like(Kind::User, &[login], None)
            .await?;
        Ok(among(found.into_iter().map(|(id, ..)| id)))
    }

    /// Likewise for an external id.
    pub(crate) async fn having_external_id(&self, kind: Kind, id: &str) -> Result<Criterion> {
        Ok(among(self.reader().with_external_id(kind, id).await?))
    }

    /// `objects`, which are of one kind, with what their directory has said of them.
    pub(crate) async fn provisioned_records(
        &self,
        objects: &[Visible<Object>],
        with_members: bool,
    ) -> Result<Vec<Record>> {
        let Some(kind) = objects.first().map(|it| it.kind()) else {
            return Ok(Vec::new());
        };
        let objects = objects.iter().map(|it| Object::clone(it));
        match with_members {
            // Whoever may view a group may view all its members.
            true => self.reader().with_links(kind, objects.collect()).await,
            false => {
                self.reader()
                    .with_provisioned(kind, objects.map(Record::from).collect())
                    .await
            }
        }
    }
}

/// With the empty id, which is nobody's, the list is read from these ids even if there are none.
pub(super) fn among(ids: impl IntoIterator<Item = AnyId>) -> Criterion {
    Criterion::In(Selection {
        ids: ids.into_iter().chain([AnyId::default()]).collect(),
        ..Selection::default()
    })
}
