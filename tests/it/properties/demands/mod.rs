//! What the caller must hold for a write: the tables under "No escalation" in the access model.

mod device_groups;
mod holders;

use std::collections::BTreeSet;

use super::apply::written;
use super::futures::{future, is_future};
use super::model::{Model, includes};
use super::state::{FOREVER, HOLDER_LISTS, Object};
use super::writes::Write;

#[derive(Clone, Debug, PartialEq)]
pub enum Span {
    /// The rules ask nothing here. The demand is kept to tally callers who would not meet it.
    Waived,
    Now,
    Until(String),
}

/// Who may make a write, whatever else they hold.
pub enum Who {
    Anyone,
    ProvidersPeople,
    FullAdministrator,
    /// Of this role, until at least then.
    Holder {
        role: String,
        until: String,
    },
}

/// Each of these actions, on each of these places.
#[derive(Debug)]
pub struct Demand<'a> {
    pub rule: String,
    /// The role that it comes from.
    pub role: Object,
    pub actions: Vec<String>,
    pub places: Vec<&'a Object>,
    pub span: Span,
}

pub struct Demands<'a> {
    /// With its stand-ins.
    model: &'a Model,
    caller: &'a Object,
    pub access: Vec<Demand<'a>>,
    /// A rule that looks at no role.
    pub personal: Option<(&'static str, Who)>,
}

fn for_good() -> Span {
    Span::Until(FOREVER.to_owned())
}

/// The entries of the first object's list that the second's lacks.
fn only_in<'a>(list: &str, one: &'a Object, other: &Object) -> Vec<&'a str> {
    one.ids(list).filter(|id| !other.names(list, id)).collect()
}

impl<'a> Demands<'a> {
    /// `model` is the directory before the write, with its stand-ins.
    pub fn of(model: &'a Model, caller: &'a Object, write: &Write) -> Self {
        let mut demands = Self {
            model,
            caller,
            access: Vec::new(),
            personal: None,
        };
        let (old, new) = (&write.target, written(write));
        match (old.kind, new.as_ref()) {
            _ if write.name == "revokeApiKey" => demands.revocation(old),
            ("roles", Some(new)) if write.name == "createRole" => demands.new_role(new),
            ("roles", Some(new)) if write.permitted && model.passes_on(caller, old) => {
                demands.passing_on(old, new)
            }
            ("roles", Some(new)) => demands.role(old, new),
            ("roles", None) => demands.whole_role("delete a role", old, for_good()),
            ("deviceGroups", Some(new)) => demands.device_group(old, new),
            ("deviceGroups", None) => {
                let group = vec![demands.whole_group(old)];
                demands.roles_naming("delete a device group", &[old], &group, &for_good());
            }
            (_, Some(new)) if new == old || write.name.starts_with("create") => {}
            ("permissionSets", Some(new)) => demands.permission_set(old, new),
            ("userGroups", Some(new)) => demands.user_group(old, new),
            ("userGroups", None) => demands.roles_of("delete a user group", old, &for_good()),
            ("users", new) => demands.user(old, new),
            ("devices", Some(new)) if new.tenant != old.tenant => demands.device_move(old, new),
            ("clients", Some(new)) if new.active != old.active => {
                let rule = if new.active {
                    "activate a client"
                } else {
                    "deactivate a client"
                };
                demands.roles_of(rule, old, &for_good());
            }
            ("clients", Some(new)) => demands.client_name(old, new),
            ("clients", None) => demands.client_deletion(old),
            _ => {}
        }
        demands
            .access
            .retain(|demand| !demand.actions.is_empty() && !demand.places.is_empty());
        demands
    }

    fn reach(&self, role: &Object) -> Vec<&'a Object> {
        let model = self.model;
        model
            .resources()
            .filter(|place| model.could_cover(role, place))
            .collect()
    }

    /// Only who holds the group itself, or more, holds its next member.
    fn whole_group(&self, group: &Object) -> &'a Object {
        self.model.get(&future("devices", group).id)
    }

    fn push(&mut self, rule: &str, role: &Object, places: Vec<&'a Object>, span: Span) {
        self.access.push(Demand {
            rule: rule.to_owned(),
            role: role.clone(),
            actions: self.model.actions(role).map(str::to_owned).collect(),
            places,
            span,
        });
    }

    fn whole_role(&mut self, rule: &str, role: &Object, span: Span) {
        self.push(rule, role, self.reach(role), span);
    }

    fn new_role(&mut self, role: &Object) {
        let (rule, end) = match role.assignments().map(|(_, end)| end.as_str()).max() {
            None => ("create a role without holders", FOREVER),
            Some(FOREVER) => ("create a role with a lasting holder", FOREVER),

            Some(end) => ("create a role with expiring holders", end),
        };
        self.whole_role(rule, role, Span::Until(end.to_owned()));
        if role.is("defaultRole") && end != FOREVER {
            self.whole_role("create a default role", role, for_good());
        }
    }

    fn role(&mut self, old: &Object, new: &Object) {
        let definition = |role: &Object| {
            let mut role = role.clone();
            role.lists
                .retain(|list, _| !HOLDER_LISTS.contains(&list.as_str()));
            role
        };
        if definition(old) != definition(new) {
            let part = if !old.assignments().eq(new.assignments()) {
                "holders and more"
            } else if old.lists == new.lists {
                "fields"
            } else if old.flags == new.flags {
                "lists"
            } else {
                "flags and lists"
            };
            self.whole_role(
                &format!("change a role's {part}, as it was"),
                old,
                for_good(),
            );
            self.whole_role(
                &format!("change a role's {part}, as it will be"),
                new,
                for_good(),
            );
            // That is the most that any assignment could ask.
            return;
        }
        if old == new {
            self.whole_role("leave a role as it is", old, Span::Now);
        }
        let holders = old.assignments().chain(new.assignments());
        for holder in holders.map(|(id, _)| id).collect::<BTreeSet<_>>() {
            let until = |end: &str| Span::Until(end.to_owned());
            let (rule, span) = match (old.end_for(holder), new.end_for(holder)) {
                (from, to) if from == to => continue,
                (_, None) => ("end an assignment", Span::Now),
                (None, Some(to)) => ("give an assignment", until(to)),
                (Some(from), Some(to)) if to < from => ("shorten an assignment", Span::Now),
                (Some(from), Some(to)) if *from <= *self.model.now => {
                    ("renew an assignment", until(to))
                }
                (Some(_), Some(to)) => ("extend an assignment", until(to)),
            };
            self.whole_role(rule, old, span);
        }
    }

    fn passing_on(&mut self, old: &Object, new: &Object) {
        let is_given =
            |(id, end): &&(String, String)| old.end_for(id).is_none_or(|was| *was < **end);
        let until = new.assignments().filter(is_given).map(|(_, end)| end).max();
        let rule = match until {
            Some(_) => "pass on a role",
            None => "end what was passed on",
        };
        let (role, until) = (old.id.clone(), until.cloned().unwrap_or_default());
        self.personal = Some((rule, Who::Holder { role, until }));
    }

    fn permission_set(&mut self, old: &Object, new: &Object) {
        let model = self.model;
        let covers =
            |set: &Object, action: &str| set.ids("actions").any(|held| includes(held, action));
        let (covered, gained): (Vec<_>, _) = only_in("actions", new, old)
            .into_iter()
            .partition(|action| covers(old, action));
        let mut lost = only_in("actions", old, new);
        lost.retain(|action| !covers(new, action));
        for (rule, actions, span) in [
            ("add actions", gained, for_good()),
            ("remove actions", lost, for_good()),
            ("add what a wildcard covers", covered, Span::Waived),
        ] {
            for role in model
                .all("roles")
                .filter(|role| role.names("permissions", &old.id))
            {
                self.access.push(Demand {
                    rule: rule.to_owned(),
                    role: role.clone(),
                    actions: actions.iter().copied().map(str::to_owned).collect(),
                    places: self.reach(role),
                    span: span.clone(),
                });
            }
        }
    }

    fn device_move(&mut self, old: &Object, new: &Object) {
        let model = self.model;
        for role in model.all("roles") {
            if role.is("allDevices") && Model::has_client(role, &new.tenant) {
                let (rule, span) = if role.scope == "MSP" && Model::has_client(role, &old.tenant) {
                    ("move a device within a role's clients", Span::Waived)
                } else {
                    ("move a device", for_good())
                };
                self.push(rule, role, vec![model.get(&old.id)], span);
            }
        }
    }

    fn client_name(&mut self, old: &Object, new: &Object) {
        let has_it =
            |tenant: &Object| tenant.texts["name"].eq_ignore_ascii_case(&new.texts["name"]);
        let mut tenants = self.model.all("partner").chain(self.model.all("clients"));
        if !has_it(old) && tenants.any(|tenant| !is_future(tenant) && has_it(tenant)) {
            self.personal = Some(("take another tenant's name", Who::ProvidersPeople));
        } else if self.caller.tenant == old.id {
            self.personal = Some(("rename one's own client", Who::Anyone));
        }
    }

    fn client_deletion(&mut self, client: &Object) {
        let model = self.model;
        for role in model
            .all("roles")
            .filter(|role| role.names("excludedClients", &client.id))
        {
            let mut lifted = role.clone();
            lifted.lists.remove("excludedClients");
            let mut places = self.reach(&lifted);
            places.retain(|place| place.tenant == client.id);
            self.push("delete an excluded client", role, places, for_good());
        }
    }
}
