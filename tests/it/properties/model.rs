//! The rules, as naively as they can be put. Nothing here may use the product's code.

use serde_json::Value;

use super::history::{DeletedClient, deleted_clients};
use super::state::{self, FOREVER, Object, PARTNER};

#[derive(Clone)]
pub struct Model {
    pub objects: Vec<Object>,
    pub minutes: u32,
    pub now: String,
    pub deleted_clients: Vec<DeletedClient>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Grant {
    pub role: String,
    pub permission_set: String,
    pub user_group: Option<String>,
    pub device_group: Option<String>,
    pub until: String,
}

pub struct Holding<'a> {
    pub role: &'a Object,
    pub user_group: Option<&'a str>,
    pub until: &'a str,
}

pub fn includes(held: &str, asked: &str) -> bool {
    let in_area = |area| asked.starts_with(area);
    held == "*" || held == asked || (held.ends_with(":manage") && in_area(&held[..held.len() - 6]))
}

impl Model {
    pub fn new(export: &Value, minutes: u32) -> Self {
        Self {
            objects: state::objects(export),
            minutes,
            now: state::instant(minutes)[..19].to_owned(),
            deleted_clients: Vec::new(),
        }
    }

    /// The same directory at a later time.
    pub fn then(&self, export: &Value, minutes: u32) -> Self {
        let mut later = Self::new(export, minutes);
        later.deleted_clients = deleted_clients(self, &later);
        later
    }

    pub fn all(&self, kind: &'static str) -> impl Iterator<Item = &Object> {
        self.objects
            .iter()
            .filter(move |object| object.kind == kind)
    }

    pub fn resources(&self) -> impl Iterator<Item = &Object> {
        self.objects
            .iter()
            .filter(|object| object.resource_kind().is_some())
    }

    /// The generator never gives one id to two kinds.
    pub fn find(&self, id: &str) -> Option<&Object> {
        let place = self
            .objects
            .binary_search_by(|object| object.id.as_str().cmp(id));
        place.ok().map(|place| &self.objects[place])
    }

    pub fn get(&self, id: &str) -> &Object {
        self.find(id)
            .unwrap_or_else(|| panic!("{id} is named but not stored"))
    }

    pub fn can_sign_in(&self, user: &Object) -> bool {
        user.active && !user.is_suspended() && self.get(&user.tenant).active
    }

    pub fn holdings(&self, user: &Object) -> Vec<Holding<'_>> {
        let mut holdings = Vec::new();
        for role in self.all("roles") {
            for (holder, until) in role.entries("users") {
                if *holder == user.id {
                    holdings.push(Holding {
                        role,
                        user_group: None,
                        until,
                    });
                }
            }
            for (group, until) in role.entries("userGroups") {
                if self.get(group).names("users", &user.id) {
                    holdings.push(Holding {
                        role,
                        user_group: Some(group),
                        until,
                    });
                }
            }
        }
        holdings.retain(|holding| self.can_sign_in(user) && holding.until > self.now.as_str());
        holdings
    }

    pub fn holds(&self, user: &Object, role: &Object) -> bool {
        self.holdings(user)
            .iter()
            .any(|holding| holding.role.id == role.id)
    }

    /// The device group and the groups above it.
    pub fn lineage(&self, id: Option<&str>) -> Vec<&Object> {
        let above = |group: &&Object| group.parent.as_ref().map(|parent| self.get(parent));
        std::iter::successors(id.map(|id| self.get(id)), above).collect()
    }

    pub fn has_client(role: &Object, client: &str) -> bool {
        if role.tenant != PARTNER {
            role.tenant == client
        } else if role.is("allClients") {
            !role.names("excludedClients", client)
        } else {
            role.names("clients", client)
        }
    }

    fn reaches(role: &Object, user: &Object, tenant: &str) -> bool {
        if tenant == PARTNER {
            return role.scope == "MSP" && !role.is("clientsOnly");
        }
        Self::has_client(role, tenant) && (role.scope == "MSP" || user.tenant == tenant)
    }

    fn is_within(&self, group: &Object, ancestor: &str) -> bool {
        let parent = group.parent.as_ref();
        group.id == ancestor
            || parent.is_some_and(|parent| self.is_within(self.get(parent), ancestor))
    }

    /// Each way in which the role covers the target: through a device group, or without one.
    pub fn coverings<'a>(
        &self,
        role: &'a Object,
        user: &Object,
        target: &Object,
    ) -> Vec<Option<&'a str>> {
        if !Self::reaches(role, user, &target.tenant) {
            return Vec::new();
        }
        let outright = match target.kind {
            "devices" => role.is("allDevices") || role.names("devices", &target.id),
            "deviceGroups" => role.is("allDevices"),
            "credentialSets" => {
                role.is("allCredentials") || role.names("credentialSets", &target.id)
            }
            _ => true,
        };
        let through = role.ids("deviceGroups").filter(|named| {
            self.all("deviceGroups").any(|group| {
                (group.id == target.id || group.names("devices", &target.id))
                    && self.is_within(group, named)
            })
        });
        through.map(Some).chain(outright.then_some(None)).collect()
    }

    /// Whether the role covers the target for any holder that it could have.
    pub fn could_cover(&self, role: &Object, target: &Object) -> bool {
        // The target stands in for a holder of its own tenant.
        !self.coverings(role, target, target).is_empty()
    }

    pub fn actions<'a>(&'a self, role: &'a Object) -> impl Iterator<Item = &'a str> {
        role.ids("permissions")
            .flat_map(|set| self.get(set).ids("actions"))
    }

    pub fn grants(&self, user: &Object, action: &str, target: &Object) -> Vec<Grant> {
        let mut grants = Vec::new();
        for holding in self.holdings(user) {
            for set in holding.role.ids("permissions") {
                if !self
                    .get(set)
                    .ids("actions")
                    .any(|held| includes(held, action))
                {
                    continue;
                }
                for device_group in self.coverings(holding.role, user, target) {
                    grants.push(Grant {
                        role: holding.role.id.clone(),
                        permission_set: set.to_owned(),
                        user_group: holding.user_group.map(str::to_owned),
                        device_group: device_group.map(str::to_owned),
                        until: holding.until.to_owned(),
                    });
                }
            }
        }
        grants.sort();
        grants
    }

    pub fn allows(&self, user: &Object, action: &str, target: &Object) -> bool {
        !self.grants(user, action, target).is_empty()
    }

    pub fn allows_in(&self, user: &Object, action: &str, tenant: &str) -> bool {
        self.allows(user, action, self.get(tenant))
    }

    pub fn may_check(&self, caller: &Object, user: &Object) -> bool {
        caller.id == user.id || self.allows_in(caller, "access:check", &user.tenant)
    }

    pub fn may_view(&self, caller: &Object, object: &Object) -> bool {
        let on_owner = |action| self.allows_in(caller, action, &object.tenant);
        match object.kind {
            "partner" => caller.tenant == PARTNER,
            "clients" => caller.tenant == object.id || on_owner("clients:view"),
            "users" | "userGroups" => caller.id == object.id || on_owner("users:view"),
            "devices" | "deviceGroups" => self.allows(caller, "devices:view", object),
            "credentialSets" => self.allows(caller, "credentials:view", object),
            "roles" => on_owner("roles:view") || self.holds(caller, object),
            _ => {
                let shared = object.tenant == PARTNER && object.scope == "CLIENT";
                let on_client = |client| self.allows(caller, "roles:view", client);
                on_owner("roles:view") || (shared && self.all("clients").any(on_client))
            }
        }
    }

    /// Whether a client's user may change who in that client holds a role of the partner.
    pub fn passes_on(&self, user: &Object, role: &Object) -> bool {
        let at_home = |action| self.allows_in(user, action, &user.tenant);
        role.kind == "roles"
            && role.tenant == PARTNER
            && user.tenant != PARTNER
            && self.holds(user, role)
            && ["roles:manage", "users:view"].into_iter().all(at_home)
    }

    pub fn is_full_administrator(&self, user: &Object) -> bool {
        let is_full = |role: &Object| {
            ["allClients", "allDevices", "allCredentials"]
                .iter()
                .all(|flag| role.is(flag))
                && !role.is("clientsOnly")
                && role.entries("excludedClients").is_empty()
                && self.actions(role).any(|action| action == "*")
        };
        user.tenant == PARTNER
            && self
                .holdings(user)
                .iter()
                .any(|holding| holding.until == FOREVER && is_full(holding.role))
    }

    pub fn full_administrator(&self) -> Option<&Object> {
        self.all("users")
            .find(|user| self.is_full_administrator(user))
    }
}
