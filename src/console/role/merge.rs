//! Lays what a person changed in a role's form over the role as it is stored now.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::draft::Draft;
use crate::console::picker::Chosen;
use crate::model::{Map, Role, Set};

/// What a form was filled from. It travels with the form, and only tells what the person touched.
#[derive(Serialize, Deserialize)]
pub struct Base {
    role: Role,
    /// Each list's entries, with their ends as the form shows them.
    lists: BTreeMap<String, BTreeMap<String, String>>,
}

impl Base {
    pub fn of(stored: &Draft) -> Self {
        let ends = |all: &[Chosen]| {
            all.iter()
                .map(|it| (it.value.clone(), it.until.clone()))
                .collect()
        };
        let lists = stored.lists_on_the_form().into_iter();
        Self {
            role: stored.role.clone(),
            lists: lists
                .map(|it| (it.field().to_owned(), ends(stored.chosen(it))))
                .collect(),
        }
    }

    /// Whatever `mine` left as it was here follows `stored`.
    pub fn merge(&self, mine: &Draft, stored: &Draft) -> Draft {
        let mut merged = stored.clone();
        if !mine.only_holders {
            self.merge_fields(&mine.role, &mut merged.role);
        }
        for list in stored.lists_on_the_form() {
            let entries = self.merged_list(list.field(), mine.chosen(list), stored.chosen(list));
            merged.lists.insert(list, entries);
        }
        merged
    }

    fn merge_fields(&self, mine: &Role, merged: &mut Role) {
        let base = &self.role;
        // A browser drops the line breaks of a name, and sends all others alike.
        if mine.name != base.name.replace(['\r', '\n'], "") {
            merged.name.clone_from(&mine.name);
        }
        let description = |it: &Role| {
            let text = it.description.as_deref().unwrap_or_default();
            text.replace("\r\n", "\n").replace('\r', "\n")
        };
        if description(mine) != description(base) {
            merged.description.clone_from(&mine.description);
        }
        for (merged, mine, base) in [
            (
                &mut merged.default_role,
                mine.default_role,
                base.default_role,
            ),
            (&mut merged.all_clients, mine.all_clients, base.all_clients),
            (
                &mut merged.clients_only,
                mine.clients_only,
                base.clients_only,
            ),
            (&mut merged.all_devices, mine.all_devices, base.all_devices),
            (
                &mut merged.all_credentials,
                mine.all_credentials,
                base.all_credentials,
            ),
        ] {
            if mine != base {
                *merged = mine;
            }
        }
    }

    fn merged_list(&self, field: &str, mine: &[Chosen], stored: &[Chosen]) -> Vec<Chosen> {
        let base = |entry: &Chosen| self.lists.get(field).and_then(|it| it.get(&entry.value));
        let theirs = Map::from_iter(stored.iter().map(|it| (&it.value, it)));
        let ticked = Set::from_iter(mine.iter().map(|it| &it.value));
        let kept = mine
            .iter()
            .filter_map(|it| match (base(it), theirs.get(&it.value)) {
                (Some(until), theirs) if *until == it.until => theirs.copied(),
                // Another end for someone who has been taken off meanwhile must not put them back.
                (Some(_), None) => None,
                _ => Some(it),
            });
        let added = stored
            .iter()
            .filter(|it| base(it).is_none() && !ticked.contains(&it.value));
        kept.chain(added).cloned().collect()
    }
}
