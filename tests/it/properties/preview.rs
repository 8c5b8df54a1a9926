//! `previewRoleChange`, against what the write then really does.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::model::Model;
use super::state::{Object, id_of};
use super::writes::{Write, arguments};
use crate::support::{Actor, Answer};

/// A user, an action and a resource.
type Change = (String, String, String);

pub struct Preview {
    answer: Answer,
    first: usize,
}

impl Preview {
    /// `None` for the writes that have no preview.
    pub async fn ask(actor: &Actor, write: &Write, first: usize) -> Option<Self> {
        let verb = write
            .name
            .strip_suffix("Role")
            .filter(|verb| ["create", "update", "delete"].contains(verb))?;
        let query = format!(
            "{{ previewRoleChange({}) {{ violations {{ code }} restricted gained {{ ...All }} lost {{ ...All }} }} }}
            fragment All on AccessDifference {{ userCount totalCount truncated changes {{ user {{ id }} action resourceKind resourceId }} }}",
            arguments(&json!({verb: write.arguments, "first": first}))
        );
        Some(Self {
            answer: actor.ask(&query).await,
            first,
        })
    }

    /// Returns whether it foretold any change.
    pub fn compare(
        &self,
        write: &Write,
        written: &Answer,
        caller: &Object,
        before: &Model,
        after: &Model,
    ) -> bool {
        if written.code() != "OK" && written.violations().is_empty() {
            assert_eq!(
                self.answer.code(),
                written.code(),
                "the preview fails as the write does"
            );
            return false;
        }
        let preview = self.answer.value();
        assert_eq!(
            preview["violations"].as_array().unwrap().len(),
            written.violations().len()
        );
        let mut foretold = false;
        for (side, with, without) in [("gained", after, before), ("lost", before, after)] {
            let all = difference(&write.target.id, with, without);
            let mut shown = all.clone();
            shown.retain(|(user, _, resource)| {
                let user = before.get(user);
                before.may_check(caller, user)
                    && before.may_view(caller, user)
                    && before.may_view(caller, before.get(resource))
            });
            self.compare_side(side, &preview[side], &shown, before);
            assert!(
                shown == all || preview["restricted"] == true,
                "{side} is not whole"
            );
            foretold |= !shown.is_empty();
        }
        assert!(!before.is_full_administrator(caller) || preview["restricted"] == false);
        foretold
    }

    fn compare_side(&self, side: &str, read: &Value, expected: &BTreeSet<Change>, model: &Model) {
        let change = |change: &Value| {
            let resource = id_of(&change["resourceId"]);
            assert_eq!(
                change["resourceKind"].as_str(),
                model.get(&resource).resource_kind()
            );
            (id_of(&change["user"]), id_of(&change["action"]), resource)
        };
        let listed: Vec<_> = read["changes"]
            .as_array()
            .unwrap()
            .iter()
            .map(change)
            .collect();
        let distinct: BTreeSet<_> = listed.iter().cloned().collect();
        let context = format!("{side}: {listed:?}\nexpected: {expected:?}");
        assert!(
            distinct.is_subset(expected) && distinct.len() == listed.len(),
            "{context}"
        );
        let first_users = expected.iter().take(self.first).map(|change| &change.0);
        assert!(
            listed.iter().map(|change| &change.0).eq(first_users),
            "{context}"
        );
        let users: BTreeSet<_> = expected.iter().map(|change| &change.0).collect();
        assert_eq!(read["userCount"], users.len(), "{context}");
        assert_eq!(read["totalCount"], expected.len() as f64, "{context}");
        assert_eq!(read["truncated"], expected.len() > self.first, "{context}");
    }
}

/// What is allowed in one directory and not in the other, in the role's own actions.
fn difference(role: &str, with: &Model, without: &Model) -> BTreeSet<Change> {
    let actions: BTreeSet<_> = with
        .find(role)
        .into_iter()
        .flat_map(|role| with.actions(role))
        .collect();
    let mut changes = BTreeSet::new();
    for user in with.all("users") {
        for action in &actions {
            for resource in with.resources() {
                if with.allows(user, action, resource) && !without.allows(user, action, resource) {
                    changes.insert((user.id.clone(), action.to_string(), resource.id.clone()));
                }
            }
        }
    }
    changes
}
