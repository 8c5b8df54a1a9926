//! What operations do to a user group.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use super::filter::{AttributePath, Filter, Operator, entries_of, field};
use super::operation::{Operation, Verb, text_of};
use crate::model::{AnyId, Relation, UserGroup};
use crate::service::{Edits, Reference};

const MEMBERS: Relation = Relation::UserGroupMembers;
/// Each goes through all members while the partner is locked. One that names a member does not count.
const MAX_TERMS: usize = 10;

/// Checked before the write begins, and carried out on the group as it is under its lock.
pub enum GroupEdit {
    Name(String),
    ExternalId(Option<String>),
    Add(Vec<AnyId>),
    Remove(Vec<AnyId>),
    RemoveMatching(AttributePath),
    RemoveAll,
}

/// For a POST or a PUT. What is left out is cleared.
pub fn replacement(operations: Vec<Operation>) -> Outcome<Vec<GroupEdit>> {
    let mut all = vec![GroupEdit::ExternalId(None), GroupEdit::RemoveAll];
    all.extend(edits(operations)?);
    match all.iter().any(|it| matches!(it, GroupEdit::Name(_))) {
        true => Ok(all),
        false => Err(Failure::invalid_value("displayName", "is required")),
    }
}

pub fn edits(operations: Vec<Operation>) -> Outcome<Vec<GroupEdit>> {
    let mut edits = Vec::new();
    for operation in operations {
        match (operation.path.name.as_str(), operation.path.sub.as_deref()) {
            ("displayname", None) => {
                edits.push(GroupEdit::Name(operation.required_text("displayName")?))
            }
            ("externalid", None) => {
                edits.push(GroupEdit::ExternalId(operation.text("externalId")?))
            }
            ("members", None | Some("value")) => edits.extend(of_members(operation)?),
            _ => {}
        }
    }
    let terms = edits.iter().map(|edit| match edit {
        GroupEdit::RemoveMatching(path) => path.filter.as_ref().map_or(0, |it| it.paths().len()),
        _ => 0,
    });
    if terms.sum::<usize>() > MAX_TERMS {
        let detail =
            format!("a PATCH's filters hold at most {MAX_TERMS} terms other than `value eq`");
        return Err(Failure::bad("tooMany", detail));
    }
    Ok(edits)
}

fn of_members(Operation { verb, path, value }: Operation) -> Outcome<Vec<GroupEdit>> {
    let id_in = |entry: &Value| {
        let id = text_of(
            field(entry, "value").unwrap_or(entry),
            "each member's value",
        )?;
        id.map(AnyId::from)
            .ok_or_else(|| Failure::invalid_value("each member", "needs a value"))
    };
    let sent = entries_of(&value)
        .iter()
        .map(id_in)
        .collect::<Outcome<Vec<_>>>()?;
    let is_kept = |it: &AttributePath| matches!(&*it.name, "value" | "type") && it.filter.is_none();
    let addressed = match path.filter.as_deref() {
        None => GroupEdit::RemoveAll,
        Some(Filter::Compare(tested, Operator::Equal, Value::String(id)))
            if tested.name == "value" =>
        {
            GroupEdit::Remove(vec![id.as_str().into()])
        }
        Some(filter) if filter.paths().into_iter().all(is_kept) => GroupEdit::RemoveMatching(path),
        Some(_) => {
            let detail = "a filter on members can test only value and type";
            return Err(Failure::bad("invalidFilter", detail));
        }
    };
    Ok(match (verb, addressed) {
        (Verb::Add, _) => vec![GroupEdit::Add(sent)],
        (Verb::Replace, GroupEdit::RemoveAll) => vec![GroupEdit::RemoveAll, GroupEdit::Add(sent)],
        (Verb::Replace, _) => {
            let detail = "a member cannot be changed: remove one, and add the other";
            return Err(Failure::bad("mutability", detail));
        }
        // Entra ID lists whom to remove. An empty list removes nobody.
        (Verb::Remove, GroupEdit::RemoveAll) if !value.is_null() => vec![GroupEdit::Remove(sent)],
        (Verb::Remove, addressed) => vec![addressed],
    })
}

/// The members that these changes name. None if they go through all members.
pub fn touched_by(changes: &[GroupEdit]) -> Option<(Relation, Vec<AnyId>)> {
    let mut named = Vec::new();
    for change in changes {
        match change {
            GroupEdit::Add(ids) | GroupEdit::Remove(ids) => named.extend(ids.iter().cloned()),
            GroupEdit::RemoveMatching(_) | GroupEdit::RemoveAll => return None,
            GroupEdit::Name(_) | GroupEdit::ExternalId(_) => {}
        }
    }
    Some((MEMBERS, named))
}

pub fn apply(changes: Vec<GroupEdit>, group: &mut UserGroup, edits: &mut Edits) {
    let before = BTreeSet::from_iter(edits.links().ids(MEMBERS));
    let mut members = before.clone();
    for change in changes {
        match change {
            GroupEdit::Name(name) => group.name = name,
            GroupEdit::ExternalId(id) => edits.change_provisioned(|it| it.external_id = id),
            GroupEdit::Add(ids) => members.extend(ids),
            GroupEdit::Remove(ids) => ids.iter().for_each(|id| _ = members.remove(id)),
            GroupEdit::RemoveMatching(path) => {
                members.retain(|id| !path.admits(&json!({"value": id, "type": "User"})))
            }
            GroupEdit::RemoveAll => members.clear(),
        }
    }
    edits.remove(MEMBERS, before.difference(&members).cloned());
    let added = members.difference(&before).cloned().map(Reference::from);
    edits.add(MEMBERS, &Vec::from_iter(added));
}
