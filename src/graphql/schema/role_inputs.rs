use std::collections::BTreeMap;

use async_graphql::{InputObject, MaybeUndefined};

use super::inputs::{IdRef, PermissionSetRef, UniqueIdRef, UserGroupRef, UserRef, references};
use super::role::RoleScope;
use crate::model::{Id, Relation, Role, TenantId};
use crate::service::{Command, Reference, RolePatch};

/// A new role. Flags are false and lists are empty by default, and an empty list means none.
#[derive(InputObject)]
pub struct CreateRoleInput {
    /// An id from another system. One is generated if it is omitted.
    unique_id: Option<Id<Role>>,
    /// Unique in its tenant, regardless of letter case.
    name: String,
    /// `MSP` by default for the partner, and always `CLIENT` for a client. It never changes.
    scope: Option<RoleScope>,
    #[graphql(flatten)]
    fields: RoleFields,
    #[graphql(flatten)]
    lists: RoleListsInput,
}

/// An omitted or null field stays as it is, except that null clears `description`. A list replaces
/// the stored one. Setting an `all…` flag empties the lists that it supersedes, and sending one of
/// those lists with entries clears the flag.
#[derive(InputObject)]
pub struct UpdateRoleInput {
    /// A new name.
    name: Option<String>,
    #[graphql(flatten)]
    fields: RoleFields,
    #[graphql(flatten)]
    lists: RoleListsInput,
}

#[derive(InputObject)]
struct RoleFields {
    /// What the role is for.
    description: MaybeUndefined<String>,
    /// Protects the role from deletion.
    default_role: Option<bool>,
    /// Reach every present and future client but `excludedClients`. For the partner's roles only.
    all_clients: Option<bool>,
    /// Do not reach the partner tenant itself. For the scope `MSP` only.
    clients_only: Option<bool>,
    /// Cover every device of the clients that are reached.
    all_devices: Option<bool>,
    /// Cover every credential set of the clients that are reached.
    all_credentials: Option<bool>,
}

/// Entries for any of a role's lists.
#[derive(InputObject)]
pub struct RoleListsInput {
    /// Users who hold the role: the partner's for `MSP`, and those of its clients for `CLIENT`.
    users: Option<Vec<UserRef>>,
    /// User groups whose members hold the role, from the same tenants as `users`.
    user_groups: Option<Vec<UserGroupRef>>,
    /// Clients that the role reaches.
    clients: Option<Vec<UniqueIdRef>>,
    /// Exceptions to `allClients`.
    excluded_clients: Option<Vec<UniqueIdRef>>,
    /// Devices of the role's clients.
    devices: Option<Vec<IdRef>>,
    /// Device groups of the role's clients, each with the groups below it.
    device_groups: Option<Vec<IdRef>>,
    /// Credential sets of the role's clients.
    credential_sets: Option<Vec<UniqueIdRef>>,
    /// Permission sets with the role's scope, from its tenant or the partner.
    permissions: Option<Vec<PermissionSetRef>>,
}

impl CreateRoleInput {
    pub fn command(self, tenant: TenantId) -> Command {
        let patch = RolePatch {
            scope: self.scope.map(Into::into),
            ..self.fields.patch(Some(self.name), self.lists)
        };
        Command::create(tenant, self.unique_id, |role, edits| {
            patch.apply(role, edits)
        })
    }
}

impl UpdateRoleInput {
    pub fn command(self, id: Id<Role>) -> Command {
        let patch = self.fields.patch(self.name, self.lists);
        Command::update(id, |role, edits| patch.apply(role, edits))
    }
}

impl RoleFields {
    fn patch(self, name: Option<String>, lists: RoleListsInput) -> RolePatch {
        RolePatch {
            name,
            description: self.description.into(),
            scope: None,
            default_role: self.default_role,
            all_clients: self.all_clients,
            clients_only: self.clients_only,
            all_devices: self.all_devices,
            all_credentials: self.all_credentials,
            lists: lists.sent(),
        }
    }
}

impl RoleListsInput {
    pub fn add_to(self, id: Id<Role>) -> Command {
        Command::add_to_role(id, self.sent())
    }

    pub fn remove_from(self, id: Id<Role>) -> Command {
        let lists = self.sent().into_iter();
        let ids = lists.map(|(list, sent)| (list, sent.into_iter().map(|it| it.id).collect()));
        Command::remove_from_role(id, ids.collect())
    }

    fn sent(self) -> BTreeMap<Relation, Vec<Reference>> {
        let lists = [
            (Relation::Users, self.users.map(references)),
            (Relation::UserGroups, self.user_groups.map(references)),
            (Relation::Clients, self.clients.map(references)),
            (
                Relation::ExcludedClients,
                self.excluded_clients.map(references),
            ),
            (Relation::Devices, self.devices.map(references)),
            (Relation::DeviceGroups, self.device_groups.map(references)),
            (
                Relation::CredentialSets,
                self.credential_sets.map(references),
            ),
            (Relation::Permissions, self.permissions.map(references)),
        ];
        lists
            .into_iter()
            .filter_map(|(relation, list)| Some((relation, list?)))
            .collect()
    }
}
