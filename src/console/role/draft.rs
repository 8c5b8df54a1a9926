//! A role as its form holds it.

use std::collections::BTreeMap;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::portrait::Lists;
use crate::access::Visible;
use crate::console::call::Call;
use crate::console::picker::{Choice, Chosen, Context};
use crate::console::words::id_of;
use crate::model::{
    Entity, Error, Fault, Kind, Object, Path, Relation, Result, Role, Scope, Set, TenantId,
    Timestamp, Violations,
};
use crate::service::{Command, Entry, Reference, RolePatch};

#[derive(Clone)]
pub struct Draft {
    /// Without an id for a new one.
    pub role: Role,
    /// Without the assignments that have ended.
    pub lists: BTreeMap<Relation, Vec<Chosen>>,
    pub stored: Arc<Lists>,
    /// The rest stays as it is, which a temporary administrator needs.
    pub only_holders: bool,
    pub is_of_partner: bool,
    now: Timestamp,
}

/// The field that names the ended assignments to remove.
pub fn forget_field(list: Relation) -> String {
    format!("forget:{}", list.field())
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
            stored: Arc::default(),
            only_holders: false,
            now: self.session.now(),
        }
    }

    pub(super) async fn stored_draft(&self, object: &Visible<Object>) -> Result<Draft> {
        let role = Role::of(object).ok_or_else(|| Error::internal("not a role"))?;
        let mut draft = self.blank_draft(role.tenant.clone());
        (draft.role, draft.only_holders) = (Role::clone(role), self.input.has("holders"));
        draft.stored = Arc::new(self.lists_of_role(object).await?);
        for (list, entries) in draft.stored.iter() {
            let in_force = entries
                .iter()
                .filter(|it| draft.now.is_before_end(it.expires_at));
            let chosen = in_force.map(|entry| Chosen {
                value: Choice::Entries(*list).value_of(&entry.target),
                until: entry
                    .expires_at
                    .map(|it| self.zone.typed(it))
                    .unwrap_or_default(),
                was: entry
                    .expires_at
                    .map(|it| it.to_string())
                    .unwrap_or_default(),
            });
            draft.lists.insert(*list, chosen.collect());
        }
        Ok(draft)
    }

    /// Replaces what the form has a field for.
    pub(super) fn fill_in(&self, draft: &mut Draft) {
        for list in draft.lists_on_the_form() {
            draft.lists.insert(list, self.chosen(Choice::Entries(list)));
        }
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
            let mut references = Vec::from_iter(chosen.iter().enumerate().map(reference));
            let forgotten = Set::from_iter(self.input.all(&forget_field(*list)));
            for entry in draft.ended(*list) {
                if !forgotten.contains(&id_of(&entry.target)) {
                    references.push(Reference {
                        id: entry.target.id(),
                        expires_at: Some(entry.expires_at),
                    });
                }
            }
            patch.lists.insert(*list, references);
        }
        violations.into_result().map(|()| patch)
    }
}

impl Draft {
    pub fn command(&self, patch: RolePatch) -> Command {
        let role = &self.role;
        if role.id.as_str().is_empty() {
            return Command::create(role.tenant.clone(), None, |role, edits| {
                patch.apply(role, edits)
            });
        }
        let command = match self.only_holders {
            true => self.change_of_holders(patch.lists),
            false => Command::update(role.id.clone(), |role, edits| patch.apply(role, edits)),
        };
        command.expecting(Some(role.version))
    }

    /// It touches only the holders that the form shows: other clients' may be hidden.
    fn change_of_holders(&self, wanted: BTreeMap<Relation, Vec<Reference>>) -> Command {
        let (mut touched, mut removed) = (Vec::new(), Vec::new());
        for (list, references) in &wanted {
            let kept = Set::from_iter(references.iter().map(|it| it.id.clone()));
            let stored = self.stored(*list).iter().map(|it| it.target.id());
            let gone = Vec::from_iter(stored.filter(|id| !kept.contains(id)));
            touched.push((*list, kept.into_iter().chain(gone.clone()).collect()));
            removed.push((*list, gone));
        }
        let command = Command::update(self.role.id.clone(), move |_, edits| {
            removed
                .into_iter()
                .for_each(|(list, ids)| edits.remove(list, ids));
            wanted
                .iter()
                .for_each(|(list, sent)| edits.add(*list, sent));
        });
        command.touching(touched)
    }

    /// Tells whether what is saved is what was reviewed.
    pub fn digest(&self, patch: &RolePatch, effect: &str) -> String {
        // A picker lists what is ticked in an order of its own.
        let mut patch = patch.clone();
        for references in patch.lists.values_mut() {
            references.sort_by(|a, b| a.id.cmp(&b.id));
        }
        let version = self.role.version;
        hex::encode(Sha256::digest(format!("{version} {patch:?} {effect}")))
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

    pub fn stored(&self, list: Relation) -> &[Entry] {
        self.stored.get(&list).map_or(&[], Vec::as_slice)
    }

    /// The assignments that have ended, and are not being given again.
    pub fn ended(&self, list: Relation) -> Vec<&Entry> {
        let chosen = Set::from_iter(self.chosen(list).iter().map(|it| &it.value));
        let stored = self.stored(list).iter();
        let ended = stored.filter(|it| !self.now.is_before_end(it.expires_at));
        ended
            .filter(|it| !chosen.contains(&id_of(&it.target)))
            .collect()
    }

    /// Puts a holder first, with no end unless they hold the role already.
    pub fn give(&mut self, list: Relation, id: &str) {
        let holders = self.lists.entry(list).or_default();
        let held = holders.iter().position(|it| it.value == id);
        let entry = held.map_or_else(Chosen::default, |it| holders.remove(it));
        let value = id.to_owned();
        holders.insert(0, Chosen { value, ..entry });
    }

    pub fn lists_on_the_form(&self) -> Vec<Relation> {
        let lists = Kind::Role.relations();
        lists
            .filter(|it| it.is_assignment() || !self.only_holders)
            .collect()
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
