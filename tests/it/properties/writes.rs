//! Random mutations, each with whether the rules let its caller attempt it.

use fastrand::Rng;
use serde_json::{Value, json};

use super::futures::{future, future_client};
use super::generate::{Generator, free_id};
use super::inputs::{change, creation};
use super::model::Model;
use super::state::{FOREVER, HOLDER_LISTS, Object, PARTNER, ROLE_LISTS, id_of};

/// Each mutation, with the kind that it writes and how often it is drawn.
pub const MUTATIONS: [(&str, &str, usize); 37] = [
    ("createRole", "roles", 6),
    ("updateRole", "roles", 8),
    ("deleteRole", "roles", 2),
    ("addToRole", "roles", 8),
    ("removeFromRole", "roles", 3),
    ("createClient", "clients", 1),
    ("updateClient", "clients", 2),
    ("deleteClient", "clients", 2),
    ("createUser", "users", 1),
    ("updateUser", "users", 7),
    ("suspendUser", "users", 2),
    ("resumeUser", "users", 2),
    ("moveUser", "users", 2),
    ("deleteUser", "users", 2),
    ("createUserGroup", "userGroups", 1),
    ("updateUserGroup", "userGroups", 1),
    ("deleteUserGroup", "userGroups", 2),
    ("addUsersToGroup", "userGroups", 2),
    ("removeUsersFromGroup", "userGroups", 3),
    ("createDevice", "devices", 1),
    ("updateDevice", "devices", 1),
    ("moveDevice", "devices", 2),
    ("deleteDevice", "devices", 1),
    ("createDeviceGroup", "deviceGroups", 2),
    ("updateDeviceGroup", "deviceGroups", 1),
    ("moveDeviceGroup", "deviceGroups", 4),
    ("deleteDeviceGroup", "deviceGroups", 2),
    ("addDevicesToGroup", "deviceGroups", 3),
    ("removeDevicesFromGroup", "deviceGroups", 2),
    ("createCredentialSet", "credentialSets", 1),
    ("updateCredentialSet", "credentialSets", 1),
    ("deleteCredentialSet", "credentialSets", 1),
    ("createPermissionSet", "permissionSets", 1),
    ("updatePermissionSet", "permissionSets", 4),
    ("deletePermissionSet", "permissionSets", 1),
    ("issueApiKey", "users", 1),
    ("revokeApiKey", "users", 2),
];

pub struct Write {
    pub name: &'static str,
    /// As it was before, or only its kind, id and tenant if it is new. For a key, its user.
    pub target: Object,
    pub arguments: Value,
    /// If so, only escalation is left as a reason for `FORBIDDEN`.
    pub permitted: bool,
    /// The holders whom it leaves alone even if it names them.
    pub out_of_reach: Vec<String>,
}

/// How far a caller keeps to their rights.
#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    /// Names what they may view and aims at what they may manage; otherwise little would succeed.
    Careful,
    /// Aims at what they may not manage, with a write that is otherwise in order.
    Overreaching,
    Blind,
}

/// Draws one caller's writes.
pub struct Writer<'a> {
    model: &'a Model,
    caller: &'a Object,
    known: Vec<&'a Object>,
    manner: Manner,
}

impl<'a> Writer<'a> {
    pub fn new(model: &'a Model, caller: &'a Object, manner: Manner) -> Self {
        let objects = model.objects.iter();
        let known =
            objects.filter(|object| manner == Manner::Blind || model.may_view(caller, object));
        Self {
            model,
            caller,
            known: known.collect(),
            manner,
        }
    }

    /// `None` if there is nothing to aim at.
    pub fn draw(&self, rng: &mut Rng, wanted: impl Fn(&str) -> bool) -> Option<Write> {
        let Self { model, caller, .. } = *self;
        let mutations = MUTATIONS.iter().filter(|entry| wanted(entry.0));
        let weighted = mutations.flat_map(|entry| std::iter::repeat_n(entry, entry.2));
        let &(name, kind, _) = rng.choice(weighted.collect::<Vec<_>>())?;
        let creates = name.starts_with("create");
        let new = if creates {
            places(model, kind)
        } else {
            Vec::new()
        };
        let mut targets: Vec<_> = if creates {
            new.iter().collect()
        } else {
            model.all(kind).collect()
        };
        if name == "revokeApiKey" {
            targets.retain(|user| model.can_sign_in(user));
        }
        rng.shuffle(&mut targets);
        if kind == "users" && !creates && rng.u32(..5) == 0 {
            targets.insert(0, caller);
        }
        if kind == "users" && !creates && rng.u32(..8) == 0 {
            targets.sort_by_cached_key(|user| {
                user.id == caller.id || !model.is_full_administrator(user)
            });
        }
        if kind == "roles" && !creates && rng.u32(..4) == 0 {
            // A role of one's own is one small step from what one may not give.
            targets.sort_by_cached_key(|role| !role.names("users", &caller.id));
        }
        if name == "resumeUser" && rng.u32(..8) != 0 || name == "updateUser" && rng.u32(..8) == 0 {
            targets.sort_by_key(|user| !user.is_suspended());
        }
        let arrival = match name {
            "moveUser" | "moveDevice" => Some(arrival(rng, model, kind)?),
            _ => None,
        };
        let may_arrive = arrival
            .as_ref()
            .is_none_or(|new| may_manage(model, caller, new, true));
        let permits = |target: &Object| match name {
            "issueApiKey" if target.id != caller.id => model.is_full_administrator(caller),
            "revokeApiKey" if target.id == caller.id => true,
            _ => may_arrive && may_manage(model, caller, target, creates),
        };
        let passes_on = |target: &Object| {
            ["addToRole", "removeFromRole"].contains(&name) && model.passes_on(caller, target)
        };
        let target = targets.into_iter().find(|target| match self.manner {
            Manner::Careful => permits(target) || passes_on(target),
            Manner::Overreaching => !permits(target) && (creates || model.may_view(caller, target)),
            Manner::Blind => true,
        })?;
        let ends = model
            .holdings(caller)
            .into_iter()
            .map(|holding| holding.until);
        let mut generator = Generator {
            rng,
            known: self.known.clone(),
            earliest: model.minutes + 1,
            own_ends: ends.filter(|end| *end != FOREVER).collect(),
        };
        let arguments = match arrival {
            Some(new) if kind == "users" => json!({"id": target.id, "tenantId": new.tenant}),
            Some(new) => json!({"id": target.id, "clientId": new.tenant}),
            None if creates => creation(&mut generator, target),
            None => change(&mut generator, name, target, caller),
        };
        let is_passed_on = passes_on(target) && names_only_holders(&arguments["input"]);
        let holders = target.assignments().map(|(id, _)| id.clone());
        let is_foreign = |id: &String| is_passed_on && model.get(id).tenant != caller.tenant;
        Some(Write {
            name,
            target: target.clone(),
            arguments,
            permitted: permits(target) || is_passed_on,
            out_of_reach: holders.filter(is_foreign).collect(),
        })
    }
}

impl Write {
    pub fn document(&self) -> String {
        let selection = match self.name {
            "issueApiKey" => "{ key { id } }",
            name if name.starts_with("delete") => "",
            _ => "{ id }",
        };
        format!(
            "mutation {{ {}({}) {selection} }}",
            self.name,
            arguments(&self.arguments)
        )
    }
}

fn names_only_holders(input: &Value) -> bool {
    let mut lists = input.as_object().unwrap().iter();
    lists.all(|(list, sent)| HOLDER_LISTS.contains(&list.as_str()) || *sent == json!([]))
}

/// A JSON object's fields in GraphQL's syntax.
pub fn arguments(fields: &Value) -> String {
    fn literal(value: &Value) -> String {
        match value {
            Value::Object(_) => format!("{{{}}}", arguments(value)),
            Value::Array(items) => format!(
                "[{}]",
                items.iter().map(literal).collect::<Vec<_>>().join(", ")
            ),
            _ => value.to_string(),
        }
    }
    let field = |(name, value): (&String, &Value)| match name.as_str() {
        "scope" | "kind" => format!("{name}: {}", id_of(value)),
        _ => format!("{name}: {}", literal(value)),
    };
    fields
        .as_object()
        .unwrap()
        .iter()
        .map(field)
        .collect::<Vec<_>>()
        .join(", ")
}

/// A new object of this kind in each tenant that can own one.
fn places(model: &Model, kind: &'static str) -> Vec<Object> {
    let mut tenants: Vec<_> = model
        .all("clients")
        .map(|client| client.id.as_str())
        .collect();
    match kind {
        "clients" => tenants = vec![PARTNER],
        "devices" | "deviceGroups" | "credentialSets" => {}
        _ => tenants.extend([PARTNER; 2]),
    }
    let id = free_id(model, kind);
    tenants
        .into_iter()
        .map(|tenant| Object::new(kind, &id, tenant))
        .collect()
}

/// A moved object, as if it were created where it arrives.
fn arrival(rng: &mut Rng, model: &Model, kind: &'static str) -> Option<Object> {
    let mut places = places(model, kind);
    // A client that owns something cannot be deleted, so the empty ones mostly stay empty.
    if rng.u32(..8) != 0 {
        places.retain(|new| model.all("users").any(|user| user.tenant == new.tenant));
    }
    rng.choice(places)
}

pub fn may_manage(model: &Model, caller: &Object, target: &Object, creates: bool) -> bool {
    let owner = model.get(&target.tenant);
    match target.kind {
        "clients" if creates => model.allows(caller, "clients:manage", &future_client()),
        "clients" => model.allows(caller, "clients:manage", target),
        "users" | "userGroups" => model.allows(caller, "users:manage", owner),
        "devices" => model.allows(caller, "devices:manage", target),
        "deviceGroups" => model.allows(caller, "devices:manage", &future("devices", owner)),
        "credentialSets" => model.allows(caller, "credentials:manage", target),
        "permissionSets" => model.allows(caller, "roles:manage", owner),
        _ => {
            let mut named = ROLE_LISTS.iter().flat_map(|(list, _)| target.ids(list));
            model.allows(caller, "roles:manage", owner)
                && named.all(|id| model.may_view(caller, model.get(id)))
        }
    }
}
