//! What it takes to change those who hold roles.

use super::{Demands, Span, Who, for_good, only_in};
use crate::properties::state::{Object, PARTNER};

impl Demands<'_> {
    /// The roles of a user, a user group or a client, expired or not.
    pub(super) fn roles_of(&mut self, rule: &str, owner: &Object, span: &Span) {
        let model = self.model;
        for role in model.all("roles") {
            for (holder, end) in role.assignments() {
                let holder = model.get(holder);
                if holder.id != owner.id
                    && holder.tenant != owner.id
                    && !holder.names("users", &owner.id)
                {
                    continue;
                }
                let counts =
                    |place: &&Object| owner.tenant == PARTNER || place.tenant == owner.tenant;
                let (places, beyond) = self.reach(role).into_iter().partition(counts);
                if *span != Span::Waived {
                    self.push(
                        &format!("{}, beyond their client", owner.kind),
                        role,
                        beyond,
                        Span::Waived,
                    );
                }
                let expired = if *end <= model.now { " (expired)" } else { "" };
                let indirect = holder.kind == "userGroups" && holder.id != owner.id;
                let way = if indirect { " (through a group)" } else { "" };
                self.push(&format!("{rule}{expired}{way}"), role, places, span.clone());
            }
        }
    }

    pub(super) fn user_group(&mut self, old: &Object, new: &Object) {
        let left = only_in("users", old, new);
        if !only_in("users", new, old).is_empty() {
            self.roles_of("add members", old, &for_good());
        } else if left == [self.caller.id.as_str()] {
            self.roles_of("leave a group", old, &Span::Waived);
        } else if left.contains(&self.caller.id.as_str()) {
            self.roles_of("leave a group with others", old, &for_good());
        } else if !left.is_empty() {
            self.roles_of("remove members", old, &for_good());
        } else if new.texts["name"] != old.texts["name"] {
            self.roles_of("rename a user group", old, &for_good());
        } else {
            self.roles_of("describe a user group", old, &Span::Waived);
        }
    }

    pub(super) fn user(&mut self, old: &Object, new: Option<&Object>) {
        let login_changes = new.is_some_and(|new| new.texts["loginName"] != old.texts["loginName"]);
        let moves = new.is_some_and(|new| new.tenant != old.tenant);
        if old.id == self.caller.id {
            match new {
                _ if moves => self.roles_of("move one's own user", old, &Span::Waived),
                _ if login_changes => {
                    self.personal = Some(("change one's own login", Who::FullAdministrator))
                }
                Some(new) if new.texts == old.texts => {
                    self.personal = Some(("switch oneself off", Who::Anyone))
                }
                _ => self.roles_of("change one's own user", old, &Span::Waived),
            }
            return;
        }
        let rule = match new {
            None => "delete a user",
            Some(_) if moves => "move a user",
            Some(new) if old.is_suspended() && !new.is_suspended() => "resume a user",
            Some(new) if new.active && !old.active && old.is_suspended() => {
                "reactivate a suspended user"
            }
            Some(new) if new.active && !old.active => "reactivate a user",
            Some(new) if new.texts == old.texts => return self.switching_off(old, new),
            Some(new) if new.active != old.active => "switch off and change a user",
            Some(_) if login_changes => "change a login",
            Some(_) => "change a user",
        };
        self.roles_of(rule, old, &for_good());
    }

    fn switching_off(&mut self, old: &Object, new: &Object) {
        let (rule, of_administrator) = if new.suspension != old.suspension {
            ("suspend a user", "suspend a full administrator")
        } else {
            ("switch off a user", "switch off a full administrator")
        };
        if self.model.is_full_administrator(old) {
            self.personal = Some((of_administrator, Who::FullAdministrator));
        }
        let already = if old.is_suspended() {
            " who is suspended"
        } else {
            ""
        };
        self.roles_of(&format!("{rule}{already}"), old, &Span::Waived);
    }

    pub(super) fn revocation(&mut self, user: &Object) {
        if user.id == self.caller.id {
            let manages = self.model.allows_in(user, "users:manage", &user.tenant);
            let rule = if manages {
                "revoke one's own key"
            } else {
                "revoke one's own key with no right"
            };
            self.personal = Some((rule, Who::Anyone));
        } else if self.model.is_full_administrator(user) {
            self.personal = Some(("revoke a full administrator's key", Who::FullAdministrator));
        } else {
            self.roles_of("revoke a key", user, &Span::Waived);
        }
    }
}
