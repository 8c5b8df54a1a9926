//! What it takes to change which devices a group passes access on to.

use super::{Demands, Span, for_good, only_in};
use crate::properties::state::Object;

impl<'a> Demands<'a> {
    pub(super) fn roles_naming(
        &mut self,
        rule: &str,
        groups: &[&Object],
        places: &[&'a Object],
        span: &Span,
    ) {
        let model = self.model;
        for role in model.all("roles") {
            if groups
                .iter()
                .any(|group| role.names("deviceGroups", &group.id))
            {
                self.push(rule, role, places.to_vec(), span.clone());
            }
        }
    }

    pub(super) fn device_group(&mut self, old: &Object, new: &Object) {
        let model = self.model;
        let devices = |one, other| -> Vec<_> {
            only_in("devices", one, other)
                .into_iter()
                .map(|id| model.get(id))
                .collect()
        };
        let (joined, left) = (devices(new, old), devices(old, new));
        let was_under = model.lineage(old.parent.as_deref());
        let is_under = model.lineage(new.parent.as_deref());
        // A file that finds the group by its name may put any of the client's devices in it.
        let any = Vec::from_iter(model.all("devices").filter(|it| it.tenant == old.tenant));
        if model.find(&old.id).is_none() {
            return self.roles_naming(
                "create a group under a parent",
                &is_under,
                &any,
                &for_good(),
            );
        }
        if new.texts["name"] != old.texts["name"] {
            self.roles_naming("rename a device group", &[old], &any, &for_good());
            self.roles_naming("rename a group below", &is_under, &any, &for_good());
        } else if new.texts != old.texts {
            let lineage = model.lineage(Some(&old.id));
            self.roles_naming("describe a device group", &lineage, &any, &Span::Waived);
        }
        self.roles_naming("put devices in a group", &[old], &joined, &for_good());
        let (parent, above) = is_under.split_at(is_under.len().min(1));
        self.roles_naming("put devices below a group", parent, &joined, &for_good());
        self.roles_naming("put devices further below", above, &joined, &for_good());
        self.roles_naming(
            "take devices out",
            &model.lineage(Some(&old.id)),
            &left,
            &Span::Waived,
        );
        let group = [self.whole_group(old)];
        for (height, ancestor) in is_under.iter().enumerate() {
            if !was_under.contains(ancestor) {
                let rule = if height == 0 {
                    "move a group in"
                } else {
                    "move a group further below"
                };
                self.roles_naming(rule, &[ancestor], &group, &for_good());
            }
        }
        for ancestor in was_under.iter().filter(|group| !is_under.contains(group)) {
            self.roles_naming("move a group out", &[ancestor], &group, &Span::Waived);
        }
    }
}
