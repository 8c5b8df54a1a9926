//! `previewUserMove` and `previewDeviceMove`, against what the move then really does.

use std::collections::BTreeSet;

use super::choose::Attempt;
use super::lists::ids;
use super::model::Model;
use super::state::Object;
use super::tally::Tally;
use super::writes::{Write, arguments};
use crate::support::{Actor, Answer};

pub struct MovePreview(Answer);

impl MovePreview {
    /// `None` for every other write.
    pub async fn ask(actor: &Actor, write: &Write) -> Option<Self> {
        let (field, more) = match write.name {
            "moveUser" => ("previewUserMove", ""),
            "moveDevice" => ("previewDeviceMove", "rolesGained { id }"),
            _ => return None,
        };
        let query = format!(
            "{{ {field}({}) {{ restricted groupsLeft {{ id }} rolesLost {{ id }} {more} }} }}",
            arguments(&write.arguments)
        );
        Some(Self(actor.ask(&query).await))
    }

    pub fn compare(
        &self,
        attempt: &Attempt,
        written: &Answer,
        before: &Model,
        after: &Model,
        tally: &Tally,
    ) {
        assert_eq!(
            self.0.code(),
            written.code(),
            "the preview fails as the move does"
        );
        if written.code() != "OK" {
            return;
        }
        let (preview, old) = (self.0.value(), &attempt.write.target);
        let new = after.get(&old.id);
        let groups = before.all("userGroups").chain(before.all("deviceGroups"));
        let left = groups.filter(|group| group.names(old.kind, &old.id) && new != old);
        let mut lists = vec![("groupsLeft", Vec::from_iter(left))];
        let roles = |fits: &dyn Fn(&Object) -> bool| {
            Vec::from_iter(before.all("roles").filter(|role| new != old && fits(role)))
        };
        let case = if old.kind == "users" {
            lists.push(("rolesLost", roles(&|role| is_given(before, role, old))));
            "a preview of a user's move"
        } else {
            let had = |role: &Object| before.could_cover(role, old);
            let has = |role: &Object| after.could_cover(after.get(&role.id), new);
            // The holders of a `CLIENT` role are other people in each client.
            let keeps = |role: &Object| role.scope == "MSP" && had(role) && has(role);
            lists.push(("rolesLost", roles(&|role| had(role) && !keeps(role))));
            lists.push(("rolesGained", roles(&|role| has(role) && !keeps(role))));
            "a preview of a device's move"
        };
        for (list, whole) in lists {
            let shown = whole
                .iter()
                .filter(|it| before.may_view(attempt.caller, it));
            let shown = BTreeSet::from_iter(shown.map(|it| it.id.clone()));
            assert_eq!(BTreeSet::from_iter(ids(&preview[list])), shown, "{list}");
            assert!(
                shown.len() == whole.len() || preview["restricted"] == true,
                "{list} is not whole"
            );
            if !shown.is_empty() {
                tally.note(case);
            }
        }
    }
}

/// Even while the user is switched off. An assignment that has expired is no loss.
fn is_given(model: &Model, role: &Object, user: &Object) -> bool {
    let mut current = role.assignments().filter(|(_, end)| *end > model.now);
    current.any(|(holder, _)| *holder == user.id || model.get(holder).names("users", &user.id))
}
