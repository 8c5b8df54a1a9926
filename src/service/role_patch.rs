//! What an input does to a role. GraphQL, REST and import all arrive here; creating a role is
//! patching a blank one.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer};

use super::{Edits, Reference};
use crate::model::{Relation, Role, Scope};

/// Whatever is `None`, or missing from `lists`, stays as it is.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct RolePatch {
    pub name: Option<String>,
    #[serde(deserialize_with = "present")]
    pub description: Option<Option<String>>,
    pub scope: Option<Scope>,
    pub default_role: Option<bool>,
    pub all_clients: Option<bool>,
    pub clients_only: Option<bool>,
    pub all_devices: Option<bool>,
    pub all_credentials: Option<bool>,
    #[serde(skip)]
    pub lists: BTreeMap<Relation, Vec<Reference>>,
}

impl RolePatch {
    pub fn apply(self, role: &mut Role, edits: &mut Edits) {
        for (relation, references) in &self.lists {
            edits.replace(*relation, references);
        }
        self.settle(
            &mut role.all_clients,
            self.all_clients,
            &[Relation::Clients],
            edits,
        );
        let device_lists = [Relation::Devices, Relation::DeviceGroups];
        self.settle(
            &mut role.all_devices,
            self.all_devices,
            &device_lists,
            edits,
        );
        let credential_lists = [Relation::CredentialSets];
        self.settle(
            &mut role.all_credentials,
            self.all_credentials,
            &credential_lists,
            edits,
        );
        if !role.all_clients {
            self.empty_unless_sent(Relation::ExcludedClients, edits);
        }
        role.scope = self.scope.unwrap_or(role.scope);
        role.default_role = self.default_role.unwrap_or(role.default_role);
        role.clients_only = self.clients_only.unwrap_or(role.clients_only);
        if let Some(name) = self.name {
            role.name = name;
        }
        if let Some(description) = self.description {
            role.description = description;
        }
    }

    /// Whichever of an `all…` flag and its lists is sent wins. If both are, validation objects.
    fn settle(&self, flag: &mut bool, sent: Option<bool>, lists: &[Relation], edits: &mut Edits) {
        let names_some = |list| self.lists.get(list).is_some_and(|it| !it.is_empty());
        *flag = sent.unwrap_or(*flag && !lists.iter().any(names_some));
        if sent == Some(true) {
            lists
                .iter()
                .for_each(|list| self.empty_unless_sent(*list, edits));
        }
    }

    fn empty_unless_sent(&self, relation: Relation, edits: &mut Edits) {
        if !self.lists.contains_key(&relation) {
            edits.replace(relation, &[]);
        }
    }
}

/// Tells an explicit `null` from an omitted field.
fn present<'de, D: Deserializer<'de>>(field: D) -> Result<Option<Option<String>>, D::Error> {
    Option::deserialize(field).map(Some)
}
