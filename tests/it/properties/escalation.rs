//! What a write did to everyone's access, judged by its effect alone.
//!
//! If no single write gives anyone, for any instant, what its caller lacks for that instant, then
//! no sequence of writes does.

use std::collections::BTreeMap;

use super::futures::{future, future_client, is_future, with_futures};
use super::generate::ACTIONS;
use super::model::{Model, includes};
use super::state::{FOREVER, HOLDER_LISTS, Object};

/// These may take away access that the caller does not hold.
const URGENT: [&str; 6] = [
    "updateUser",
    "suspendUser",
    "moveDevice",
    "removeDevicesFromGroup",
    "moveDeviceGroup",
    "deleteDeviceGroup",
];

/// Until when each person may do each action on one resource. A new login is another person.
type Access<'a> = BTreeMap<(&'a str, &'static str), &'a str>;

/// Everyone's assignments in one directory.
struct Holders<'a> {
    model: &'a Model,
    /// A user and a role, with the actions that it includes and when it ends.
    assignments: Vec<(&'a Object, &'a Object, Vec<&'static str>, &'a str)>,
}

impl<'a> Holders<'a> {
    fn new(model: &'a Model) -> Self {
        let mut assignments = Vec::new();
        for user in model.all("users") {
            for holding in model.holdings(user) {
                let held: Vec<_> = model.actions(holding.role).collect();
                let included = |action: &&str| held.iter().any(|held| includes(held, action));
                let actions = ACTIONS.into_iter().filter(included).collect();
                assignments.push((user, holding.role, actions, holding.until));
            }
        }
        Self { model, assignments }
    }

    /// The assignments that cover the resource.
    fn on(&self, resource: &Object) -> Vec<(&'a str, &[&'static str], &'a str)> {
        let covering = self
            .assignments
            .iter()
            .filter(|(user, role, ..)| !self.model.coverings(role, user, resource).is_empty());
        covering
            .map(|(user, _, actions, until)| (login(user), actions.as_slice(), *until))
            .collect()
    }
}

fn login(user: &Object) -> &str {
    &user.texts["loginName"]
}

fn access<'a>(assignments: &[(&'a str, &[&'static str], &'a str)]) -> Access<'a> {
    let mut access = Access::new();
    for &(person, actions, end) in assignments {
        for action in actions {
            let until = access.entry((person, action)).or_default();
            *until = end.max(until);
        }
    }
    access
}

/// As it would be if what lies dormant on both sides of the write were woken later: assignments
/// renewed for good, users resumed, and users and clients switched on.
fn woken(model: &Model, other_side: &Model) -> Model {
    let mut model = model.clone();
    for object in &mut model.objects {
        let Some(other) = other_side.find(&object.id) else {
            continue;
        };
        object.active |= !other.active;
        object.suspension.take_if(|_| other.is_suspended());
        for list in HOLDER_LISTS {
            for (holder, end) in object.lists.get_mut(list).into_iter().flatten() {
                if other.names(list, holder) {
                    FOREVER.clone_into(end);
                }
            }
        }
    }
    model
}

/// Each resource before the write, with what it is afterwards. A new one was promised what future
/// ones were, and a deleted client's id can come back as a future client.
fn counterparts(before: &Model, after: &Model) -> Vec<(Object, Object)> {
    let mut pairs = Vec::new();
    for resource in after.resources() {
        let earlier = match before.find(&resource.id) {
            Some(earlier) => earlier.clone(),
            None if is_future(resource) => continue,
            None if resource.kind == "clients" => future_client(),
            None => future(resource.kind, before.get(&resource.tenant)),
        };
        pairs.push((earlier, resource.clone()));
    }
    for client in before
        .all("clients")
        .filter(|client| after.find(&client.id).is_none())
    {
        pairs.push((client.clone(), future_client()));
        for kind in ["devices", "credentialSets"] {
            pairs.push((future(kind, client), future(kind, &future_client())));
        }
    }
    pairs
}

/// Panics if anyone gains access for an instant at which the caller lacks it, today or once what
/// is dormant wakes, or loses access that the caller does not hold.
pub fn assert_none(before: &Model, after: &Model, caller: &str, mutation: &str) {
    if before.objects == after.objects || before.is_full_administrator(before.get(caller)) {
        return;
    }
    let (before, after) = (with_futures(before), with_futures(after));
    let (woken_before, woken_after) = (woken(&before, &after), woken(&after, &before));
    let today = (Holders::new(&before), Holders::new(&after));
    let later = (Holders::new(&woken_before), Holders::new(&woken_after));
    let caller = login(before.get(caller));
    let may_take_away = URGENT.contains(&mutation) || mutation == "deleteClient";
    for (was, is) in counterparts(&before, &after) {
        for (when, (old, new)) in [("today", &today), ("later", &later)] {
            let (old, new) = (old.on(&was), new.on(&is));
            if old == new {
                continue;
            }
            let (old, new, own) = (access(&old), access(&new), access(&today.0.on(&was)));
            for key @ (person, action) in old.keys().chain(new.keys()) {
                let (from, to, own) = (old.get(key), new.get(key), own.get(&(caller, action)));
                let gives_too_much = to > from && to > own;
                let takes_too_much =
                    to < from && own.is_none() && when == "today" && !may_take_away;
                assert!(
                    !gives_too_much && !takes_too_much,
                    "{caller} holds {action} on {} until {own:?}, yet changed it {when} for {person} from {from:?} to {to:?}",
                    was.id
                );
            }
        }
    }
}
