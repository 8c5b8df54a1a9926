//! A role as its form holds it.

use std::collections::BTreeMap;
use std::slice;

use sha2::{Digest, Sha256};

use crate::access::Visible;
use crate::console::call::Call;
use crate::console::picker::{Choice, Chosen, Context};
use crate::model::{
    Entity, Error, Fault, Kind, Object, Path, Relation, Result, Role, Scope, TenantId, Violations,
};
use crate::service::{Command, Reference, RolePatch};

pub struct Draft {
    /// Without an id for a new one.
    pub role: Role,
    pub lists: BTreeMap<Relation, Vec<Chosen>>,
    /// The rest stays as it is, which a temporary administrator needs.
    pub only_holders: bool,
    pub is_of_partner: bool,
}

impl Call<'_> {
    /// It starts with the least access.
    pub(super) fn blank_draft(&self, tenant: TenantId) -> Draft {
        let scope = self.chosen_scope(&tenant);
        Draft {
            is_of_partner: tenant == *self.partner(),
            role: Role {
                tenant,
                scope,
                clients_only: scope == Scope::Msp,
                ..Role::default()
            },
            lists: BTreeMap::new(),
            only_holders: false,
        }
    }

    pub(super) async fn stored_draft(&self, object: &Visible<Object>) -> Result<Draft> {
        let role = Role::of(object).ok_or_else(|| Error::internal("not a role"))?;
        let mut draft = self.blank_draft(role.tenant.clone());
        (draft.role, draft.only_holders) = (Role::clone(role), self.input.has("holders"));
        for list in Kind::Role.relations().filter(|_| !self.is_post) {
            let entries = self.session.entries(list, slice::from_ref(object)).await?;
            let chosen = entries.into_iter().flatten().map(|entry| Chosen {
                value: Choice::Entries(list).value_of(&entry.target),
                until: entry
                    .expires_at
                    .map(|it| self.zone.typed(it))
                    .unwrap_or_default(),
                was: entry
                    .expires_at
                    .map(|it| it.to_string())
                    .unwrap_or_default(),
            });
            draft.lists.insert(list, chosen.collect());
        }
        Ok(draft)
    }

    /// Replaces what the form has a field for.
    pub(super) fn fill_in(&self, draft: &mut Draft) {
        let lists = Kind::Role
            .relations()
            .map(|it| (it, self.chosen(Choice::Entries(it))));
        draft.lists = lists.collect();
        if draft.only_holders {
            return;
        }
        let (role, input) = (&mut draft.role, &self.input);
        role.name = input.text("name").to_owned();
        role.description = input.get("description").map(str::to_owned);
        role.default_role = input.has("defaultRole");
        role.all_clients = draft.is_of_partner && input.has("allClients");
        role.clients_only = role.scope == Scope::Msp && !input.has("reachesPartner");
        role.all_devices = input.has("allDevices");
        role.all_credentials = input.has("allCredentials");
    }

    pub(super) fn patch_of(&self, draft: &Draft) -> Result<RolePatch> {
        let (role, mut violations) = (&draft.role, Violations::default());
        let mut patch = RolePatch::default();
        if !draft.only_holders {
            patch = RolePatch {
                name: Some(role.name.clone()),
                description: Some(role.description.clone()),
                scope: Some(role.scope),
                default_role: Some(role.default_role),
                all_clients: Some(role.all_clients),
                clients_only: Some(role.clients_only),
                all_devices: Some(role.all_devices),
                all_credentials: Some(role.all_credentials),
                lists: BTreeMap::new(),
            };
        }
        for (list, chosen) in draft.lists.iter().filter(|(list, _)| draft.sends(**list)) {
            let reference = |(index, entry): (usize, &Chosen)| {
                // The form shows whole minutes, so an expiry that was not touched keeps its seconds.
                let stored = entry
                    .was
                    .parse()
                    .ok()
                    .filter(|it| self.zone.typed(*it) == entry.until);
                let typed = Some(&entry.until).filter(|it| !it.is_empty());
                let expiry = typed
                    .map(|it| stored.map_or_else(|| self.zone.read(it), Ok))
                    .transpose();
                let path = Path::from(list.field()).index(index);
                let expiry = expiry
                    .map_err(|why| violations.add(path, Fault::Invalid, why))
                    .ok();
                Reference {
                    id: list.target().read_id(&entry.value),
                    expires_at: expiry.filter(|_| list.is_assignment()),
                }
            };
            patch
                .lists
                .insert(*list, chosen.iter().enumerate().map(reference).collect());
        }
        violations.into_result().map(|()| patch)
    }
}

impl Draft {
    pub fn command(&self, patch: RolePatch) -> Command {
        let role = &self.role;
        match role.id.as_str().is_empty() {
            true => Command::create(role.tenant.clone(), None, |role, edits| {
                patch.apply(role, edits)
            }),
            false => Command::update(role.id.clone(), |role, edits| patch.apply(role, edits))
                .expecting(Some(role.version)),
        }
    }

    /// Tells whether what is saved is what was reviewed.
    pub fn digest(&self, patch: &RolePatch) -> String {
        hex::encode(Sha256::digest(format!("{} {patch:?}", self.role.version)))
    }

    pub fn context(&self) -> Context {
        let clients = self
            .chosen(Relation::Clients)
            .iter()
            .map(|it| it.value.as_str().into());
        Context {
            tenant: self.role.tenant.clone(),
            scope: self.role.scope,
            clients: (!self.role.all_clients).then(|| clients.collect()),
        }
    }

    pub fn chosen(&self, list: Relation) -> &[Chosen] {
        self.lists.get(&list).map_or(&[], Vec::as_slice)
    }

    /// A list that a flag supersedes is hidden on the form, and is not sent.
    fn sends(&self, list: Relation) -> bool {
        let role = &self.role;
        match list {
            Relation::Users | Relation::UserGroups => true,
            _ if self.only_holders => false,
            Relation::Clients => self.is_of_partner && !role.all_clients,
            Relation::ExcludedClients => role.all_clients,
            Relation::Devices | Relation::DeviceGroups => !role.all_devices,
            Relation::CredentialSets => !role.all_credentials,
            _ => true,
        }
    }
}
