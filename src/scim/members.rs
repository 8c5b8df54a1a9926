//! What operations do to a group's members.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::failure::{Failure, FirstFault, Outcome};
use super::filter::{AttributePath, Filter, Operator, entries_of, field};
use super::operation::{Operation, Verb, text_of};
use crate::model::AnyId;

/// Each goes through all members while the partner is locked. One that names a member does not count.
const MAX_TERMS: usize = 10;

/// Read before the write begins, and carried out on the group as it is under its lock.
#[derive(Default)]
pub struct MemberEdits {
    steps: Vec<Step>,
    terms: usize,
    /// The members that the request itself calls groups. A user may have the same id, and is not meant.
    pub groups: Vec<AnyId>,
}

enum Step {
    Add(Vec<AnyId>),
    Remove(Vec<AnyId>),
    RemoveMatching(AttributePath),
    RemoveAll,
}

impl MemberEdits {
    /// Keeps what can be understood of an operation, even if some of it cannot.
    pub fn read(&mut self, Operation { verb, path, value }: Operation, fault: &mut FirstFault) {
        let is_filtered = path.filter.is_some();
        let sent = self.users_in(value, fault);
        let Some(addressed) = fault.note(addressed_by(path)) else {
            return;
        };
        let (removal, added) = match (verb, sent) {
            (Verb::Remove, _) if is_filtered || value.is_null() => (Some(addressed), None),
            // It must not pass for an empty list, which would take everyone out.
            (_, None) => return,
            // Entra ID lists whom to remove. An empty list removes nobody.
            (Verb::Remove, Some(ids)) => ((!ids.is_empty()).then_some(Step::Remove(ids)), None),
            (Verb::Add, ids) => (None, ids),
            (Verb::Replace, ids) => (Some(addressed), ids),
        };
        if verb == Verb::Replace && is_filtered {
            let detail = "a member cannot be changed: remove one, and add the other";
            fault.add(Failure::bad("mutability", detail));
        }
        let removal = removal.and_then(|it| fault.note(self.within_limit(it)));
        self.steps.extend(removal);
        self.steps.extend(added.map(Step::Add));
    }

    /// None if there are entries, and none of them can be read.
    fn users_in(&mut self, list: &Value, fault: &mut FirstFault) -> Option<Vec<AnyId>> {
        let entries = entries_of(list);
        let (mut users, mut is_readable) = (Vec::new(), entries.is_empty());
        for entry in entries {
            if says_it_is_a_group(entry) {
                self.groups.push(id_in(entry).unwrap_or_default());
                is_readable = true;
            } else if let Some(id) = fault.note(id_in(entry)) {
                users.push(id);
                is_readable = true;
            }
        }
        is_readable.then_some(users)
    }

    fn within_limit(&mut self, step: Step) -> Outcome<Step> {
        let Step::RemoveMatching(path) = &step else {
            return Ok(step);
        };
        self.terms += path.filter.as_deref().map_or(0, |it| it.paths().len());
        if self.terms > MAX_TERMS {
            let detail =
                format!("a PATCH's filters hold at most {MAX_TERMS} terms other than `value eq`");
            return Err(Failure::bad("tooMany", detail));
        }
        Ok(step)
    }

    /// By the request's form and not by its effect, so that a retry fares as the first try did.
    pub fn take_someone_out(&self) -> bool {
        self.steps.iter().any(|it| !matches!(it, Step::Add(_)))
    }

    /// The members that they name. None if they go through all members.
    pub fn touched(&self) -> Option<Vec<AnyId>> {
        let mut named = BTreeSet::new();
        for step in &self.steps {
            match step {
                Step::Add(ids) | Step::Remove(ids) => named.extend(ids),
                Step::RemoveMatching(_) | Step::RemoveAll => return None,
            }
        }
        Some(named.into_iter().cloned().collect())
    }

    /// Those who are to be taken out by their id.
    pub fn named_leavers(&self) -> BTreeSet<&AnyId> {
        let lists = self.steps.iter().filter_map(|step| match step {
            Step::Remove(ids) => Some(ids),
            Step::Add(_) | Step::RemoveMatching(_) | Step::RemoveAll => None,
        });
        lists.flatten().collect()
    }

    pub fn applied_to(&self, mut members: BTreeSet<AnyId>) -> BTreeSet<AnyId> {
        for step in &self.steps {
            match step {
                Step::Add(ids) => members.extend(ids.iter().cloned()),
                Step::Remove(ids) => ids.iter().for_each(|id| _ = members.remove(id)),
                Step::RemoveMatching(path) => {
                    members.retain(|id| !path.admits(&json!({"value": id, "type": "User"})))
                }
                Step::RemoveAll => members.clear(),
            }
        }
        members
    }
}

/// The removal of the members that a path stands for.
fn addressed_by(path: AttributePath) -> Outcome<Step> {
    let Some(filter) = path.filter.as_deref() else {
        return Ok(Step::RemoveAll);
    };
    if let Some(ids) = ids_named_by(filter) {
        return Ok(Step::Remove(ids));
    }
    let is_kept = |it: &AttributePath| matches!(&*it.name, "value" | "type") && it.filter.is_none();
    if !filter.paths().into_iter().all(is_kept) {
        let detail = "a filter on members can test only value and type";
        return Err(Failure::bad("invalidFilter", detail));
    }
    Ok(Step::RemoveMatching(path))
}

/// For `value eq "a"`, and for several of those joined by `or`.
fn ids_named_by(filter: &Filter) -> Option<Vec<AnyId>> {
    match filter {
        Filter::Compare(tested, Operator::Equal, Value::String(id)) if tested.name == "value" => {
            Some(vec![id.as_str().into()])
        }
        Filter::Any(parts) => {
            let lists: Option<Vec<_>> = parts.iter().map(ids_named_by).collect();
            Some(lists?.concat())
        }
        _ => None,
    }
}

fn id_in(entry: &Value) -> Outcome<AnyId> {
    let id = field(entry, "value").unwrap_or(entry);
    text_of(id, "each member's value")?
        .map(AnyId::from)
        .ok_or_else(|| Failure::invalid_value("each member", "needs a value"))
}

fn says_it_is_a_group(entry: &Value) -> bool {
    let text = |name| field(entry, name).and_then(Value::as_str);
    let endpoint = text("$ref").and_then(|it| it.rsplit('/').nth(1));
    text("type").is_some_and(|it| it.eq_ignore_ascii_case("Group"))
        || endpoint.is_some_and(|it| it.eq_ignore_ascii_case("Groups"))
}
