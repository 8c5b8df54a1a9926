//! What a write does beyond its own object, as far as the caller may view it. A screen shows this, and
//! the write is refused if it would by then do anything else.

use std::collections::{BTreeMap, BTreeSet};

use super::command::Command;
use super::planner::Planner;
use crate::access::{Approved, TenantSet, Visible};
use crate::model::{
    AnyId, Change, Error, Kind, Object, PermissionSet, Record, Relation, Result, Scope, digest_of,
};
use crate::service::Session;
use crate::service::visibility::visible_objects;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Consequence {
    /// They are deleted with it.
    Deleted,
    /// They were in the group that is deleted.
    Released,
    /// These groups and roles no longer name it.
    Left,
    /// These roles no longer exclude the client.
    Unexcluded,
    /// A user no longer holds these roles, or they no longer cover a device.
    RoleLost,
    RoleGained,
    /// These roles use the permission set whose actions change.
    Using,
    /// These users hold a role that changes.
    Holding,
}

/// Hidden objects are no part of it, so neither it nor a refusal tells of them.
pub(crate) struct Effect {
    /// None is empty, and each is of one kind and in id order.
    pub parts: Vec<(Consequence, Kind, Vec<Visible<Object>>)>,
    /// Where the caller's rights may hide some, whether or not they do.
    pub unseen: Vec<(Kind, TenantSet)>,
}

type Touched = BTreeMap<(Consequence, Kind), BTreeSet<AnyId>>;

impl Effect {
    /// For [`Command::expecting_effect`].
    pub fn digest(&self) -> String {
        digest_of(self.parts.iter().map(|(consequence, kind, objects)| {
            let ids = digest_of(objects.iter().map(|it| it.id_text()));
            format!("{consequence:?} {} {ids}", kind.noun())
        }))
    }

    pub fn has_changed() -> Error {
        let message = "what this would do has changed since it was shown, so nothing was done";
        Error::Conflict(message.to_owned())
    }
}

impl Session {
    /// Fails as the write would.
    pub(crate) async fn effect_of(&self, command: Command) -> Result<Effect> {
        let (reader, authority) = self.snapshot().await?;
        let (planner, kind) = (
            Planner::on_snapshot(&reader, &authority, self.now()),
            command.kind,
        );
        let approved = planner.plan(command).await?;
        Box::pin(planner.effect_of(kind, &approved)).await
    }
}

impl Planner<'_> {
    /// `kind` is that of the command.
    pub(super) async fn effect_of(&self, kind: Kind, approved: &Approved) -> Result<Effect> {
        let changes = approved.changes();
        let own = changes.iter().position(|it| it.object().kind() == kind);
        let own = own.ok_or_else(|| Error::internal("a write without a subject"))?;
        let (mut touched, mut unseen) = (Touched::new(), Vec::new());
        for (_, change) in changes.iter().enumerate().filter(|(it, _)| *it != own) {
            if let Some(consequence) = consequence_of(change) {
                let object = change.object();
                add(&mut touched, consequence, object.kind(), [object.id()]);
            }
        }
        self.add_departure(&changes[own], &mut touched, &mut unseen)
            .await?;
        self.add_holders(&changes[own], &mut touched, &mut unseen)
            .await?;

        let mut parts = Vec::new();
        for ((consequence, kind), ids) in touched {
            let objects = self.visible(kind, ids).await?;
            parts.extend((!objects.is_empty()).then_some((consequence, kind, objects)));
        }
        unseen.retain(|(kind, tenants)| !self.authority.views_whole(*kind, tenants));
        Ok(Effect { parts, unseen })
    }

    /// For a deletion or a move.
    async fn add_departure(
        &self,
        change: &Change,
        touched: &mut Touched,
        unseen: &mut Vec<(Kind, TenantSet)>,
    ) -> Result<()> {
        let to = change.after().map(|it| it.object.owner());
        let Some(before) = change.before().filter(|it| Some(it.object.owner()) != to) else {
            return Ok(());
        };
        let (object, home) = (&before.object, before.object.owner());
        for list in [Relation::UserGroupMembers, Relation::DeviceGroupMembers] {
            let members = before.links.ids(list);
            add(touched, Consequence::Released, list.target(), members);
            unseen.extend(
                (list.target() == object.kind()).then(|| (list.owner(), TenantSet::one(home))),
            );
        }
        let mut owners = self.authority.with_partner(home);
        if let Some(to) = to {
            let (lost, gained) = if object.kind() == Kind::User {
                self.roles_of_user(object).await?
            } else {
                owners = owners.with(to, true);
                self.roles_of_device(object, to).await?
            };
            touched.remove(&(Consequence::Left, Kind::Role));
            add(touched, Consequence::RoleLost, Kind::Role, lost);
            add(touched, Consequence::RoleGained, Kind::Role, gained);
        }
        // Nothing names a role, and a permission set is deleted only when no role uses it.
        if !matches!(object.kind(), Kind::Role | Kind::PermissionSet) {
            unseen.push((Kind::Role, owners));
        }
        Ok(())
    }

    /// For a change to a role, or to a permission set's actions.
    async fn add_holders(
        &self,
        change: &Change,
        touched: &mut Touched,
        unseen: &mut Vec<(Kind, TenantSet)>,
    ) -> Result<()> {
        let object = change.object();
        let is_shared = object.scope() == Some(Scope::Client)
            && *object.owner() == self.reader.partner_tenant();
        let tenants = match is_shared {
            true => TenantSet::everything(),
            false => TenantSet::one(object.owner()),
        };
        let sides = [change.before(), change.after()];
        let roles: Vec<Record> = if object.kind() == Kind::Role {
            sides.into_iter().flatten().cloned().collect()
        } else if let [Some(before), Some(after)] =
            sides.map(|it| it.and_then(Record::get::<PermissionSet>))
            && before.actions != after.actions
        {
            let (backlinks, set) = (self.reader.backlinks(), [object.id()]);
            let using: Vec<AnyId> = backlinks.referrers(Relation::Permissions, &set).await?;
            let using = self.visible(Kind::Role, using).await?;
            let using = Vec::from_iter(using.iter().map(|it| it.id()));
            let records = self.reader.records(Kind::Role, &using).await?;
            add(touched, Consequence::Using, Kind::Role, using);
            unseen.push((Kind::Role, tenants.clone()));
            records.into_values().collect()
        } else {
            return Ok(());
        };
        let in_force = |list| -> BTreeSet<AnyId> {
            let assignments = roles.iter().flat_map(|it| it.links.get(list));
            let current = assignments.filter(|(_, end)| self.now.is_before_end(**end));
            current.map(|(id, _)| id.clone()).collect()
        };
        let mut users = in_force(Relation::Users);
        let groups = in_force(Relation::UserGroups);
        let groups = self.visible(Kind::UserGroup, groups).await?;
        let groups = Vec::from_iter(groups.iter().map(|it| it.id()));
        let groups = self.reader.records(Kind::UserGroup, &groups).await?;
        for group in groups.values() {
            users.extend(group.links.ids(Relation::UserGroupMembers));
        }
        add(touched, Consequence::Holding, Kind::User, users);
        unseen.push((Kind::User, tenants));
        Ok(())
    }

    async fn visible(
        &self,
        kind: Kind,
        ids: impl IntoIterator<Item = AnyId>,
    ) -> Result<Vec<Visible<Object>>> {
        let ids = Vec::from_iter(ids);
        let mut found = visible_objects(self.reader, self.authority, kind, &ids).await?;
        Ok(ids.iter().filter_map(|id| found.remove(id)).collect())
    }
}

/// None for a key that only moves with its user, or notes that its issuer has left.
fn consequence_of(sequel: &Change) -> Option<Consequence> {
    if sequel.after().is_none() {
        Some(Consequence::Deleted)
    } else if sequel.object().kind() == Kind::ApiKey {
        None
    } else if sequel.removed(Relation::ExcludedClients).next().is_some() {
        Some(Consequence::Unexcluded)
    } else {
        Some(Consequence::Left)
    }
}

fn add(
    touched: &mut Touched,
    consequence: Consequence,
    kind: Kind,
    ids: impl IntoIterator<Item = AnyId>,
) {
    for id in ids {
        touched.entry((consequence, kind)).or_default().insert(id);
    }
}
