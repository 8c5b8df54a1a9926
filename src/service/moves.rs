//! What moving a user or a device would do. It passes every check of the real write, on a snapshot.

use std::collections::BTreeSet;
use std::slice;

use super::visibility::visible_objects;
use super::write::Planner;
use super::{Command, Session};
use crate::access::{TenantSet, Visible};
use crate::model::{AnyId, Change, Error, Kind, Object, Relation, Result, TenantId};

/// What the caller may view of it, in id order.
#[derive(Default)]
pub(crate) struct MovePreview {
    /// User groups or device groups.
    pub groups_left: Vec<Visible<Object>>,
    /// Those that the user would no longer be given, or through which someone would lose the device.
    pub roles_lost: Vec<Visible<Object>>,
    pub roles_gained: Vec<Visible<Object>>,
    /// The caller's rights may hide some, whether or not they do.
    pub restricted: bool,
}

type Roles = BTreeSet<AnyId>;

impl Session {
    pub(crate) async fn preview_move(&self, command: Command) -> Result<MovePreview> {
        let (reader, authority) = self.snapshot().await?;
        let planner = Planner::on_snapshot(&reader, &authority, self.now());
        let approved = planner.plan(command).await?;
        let [moved @ Change::Update { before, after }, sequel @ ..] = approved.changes() else {
            return Err(Error::internal("a move without its change"));
        };
        if !moved.has_effect() {
            return Ok(MovePreview::default());
        }
        let (object, to) = (&before.object, after.object.owner());
        let (group_kind, (lost, gained)) = match object.kind() {
            Kind::User => (Kind::UserGroup, planner.roles_of_user(object).await?),
            _ => (
                Kind::DeviceGroup,
                planner.roles_of_device(object, to).await?,
            ),
        };
        let groups = sequel.iter().map(Change::object);
        let groups = groups.filter(|it| it.kind() == group_kind).map(Object::id);
        let visible = async |kind, ids: BTreeSet<AnyId>| {
            let ids = Vec::from_iter(ids);
            let mut found = visible_objects(&reader, &authority, kind, &ids).await?;
            Ok::<_, Error>(Vec::from_iter(ids.iter().filter_map(|id| found.remove(id))))
        };
        let mut owners = authority.with_partner(object.owner());
        if object.kind() == Kind::Device {
            owners = owners.with(to, true);
        }
        let home = TenantSet::one(object.owner());
        Ok(MovePreview {
            groups_left: visible(group_kind, groups.collect()).await?,
            roles_lost: visible(Kind::Role, lost).await?,
            roles_gained: visible(Kind::Role, gained).await?,
            restricted: !authority.views_whole(Kind::Role, &owners)
                || !authority.views_whole(group_kind, &home),
        })
    }
}

/// Each of these answers with the roles that are lost, and those that are gained.
impl Planner<'_> {
    pub(super) async fn roles_of_user(&self, user: &Object) -> Result<(Roles, Roles)> {
        let principals = self.reader.principals(&[user.typed_id()]).await?;
        let assignments = principals.values().flat_map(|it| &it.assignments);
        let current = assignments.filter(|it| self.now.is_before_end(it.expires_at));
        Ok((current.map(|it| it.role.cast()).collect(), Roles::new()))
    }

    pub(super) async fn roles_of_device(
        &self,
        device: &Object,
        to: &TenantId,
    ) -> Result<(Roles, Roles)> {
        let id = device.id();
        let ids = slice::from_ref(&id);
        let placed = self.reader.resources(Kind::Device, ids).await?.remove(&id);
        let placed = placed.ok_or_else(|| Error::not_found(Kind::Device, &id))?;
        let mut lost = self.roles_over_all_devices(device.owner()).await?;
        lost.retain(|it| !it.keeps_on_moving(&placed, to));
        lost.extend(self.roles_naming(Relation::Devices, ids).await?);
        let groups = &placed.groups;
        lost.extend(self.roles_naming(Relation::DeviceGroups, groups).await?);
        let gained = self.roles_gaining(&placed, to).await?;
        let [lost, gained] = [lost, gained].map(|it| it.iter().map(|it| it.role.cast()).collect());
        Ok((lost, gained))
    }
}
