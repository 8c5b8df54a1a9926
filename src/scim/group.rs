//! What operations do to a user group.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::failure::{Failure, FirstFault};
use super::members::MemberEdits;
use super::operation::Operation;
use super::target::{Commands, Target};
use crate::model::{AnyId, Relation, UserGroup};
use crate::service::{Command, Edits, GroupRules, Reference, SkippedMembers};

const MEMBERS: Relation = Relation::UserGroupMembers;

/// Whatever is `None` stays as it is.
#[derive(Default)]
struct Fields {
    name: Option<String>,
    external_id: Option<Option<String>>,
}

/// A POST or a PUT clears what it leaves out.
pub fn commands(target: &Target, operations: Vec<Operation>, fault: &mut FirstFault) -> Commands {
    let (mut fields, members) = read(operations, fault);
    let (is_whole, creates) = (target.is_whole, target.id.is_none());
    if is_whole {
        fields.external_id.get_or_insert(None);
        if fields.name.is_none() {
            fault.add(Failure::invalid_value("displayName", "is required"));
        }
    }
    let (members, skipped) = (Arc::new(members), SkippedMembers::default());
    let (declared_groups, touched) = (members.groups.clone(), members.touched());
    let removal = (!creates && members.take_someone_out())
        .then(|| touching(removal(target, members.clone()), touched.clone()));

    let report = skipped.clone();
    let whole = target.command(move |group: &mut UserGroup, edits| {
        fields.apply(group, edits);
        let before = BTreeSet::from_iter(edits.links().ids(MEMBERS));
        let after = members.applied_to(match is_whole {
            true => BTreeSet::new(),
            false => before.clone(),
        });
        edits.remove(MEMBERS, before.difference(&after).cloned());
        let added = after.difference(&before).cloned().map(Reference::from);
        edits.add(MEMBERS, &Vec::from_iter(added));

        let is_absent = |id: &&AnyId| !before.contains(*id) && !after.contains(*id);
        let absent = members.named_leavers().into_iter().filter(is_absent);
        edits.apply_group_rules(GroupRules {
            skips_unknown_members: !creates && (is_whole || members.take_someone_out()),
            refuses_repeat: creates,
            absent: absent.cloned().collect(),
            skipped: report,
        });
    });
    Commands {
        whole: touching(whole, touched.filter(|_| !is_whole)),
        removal,
        declared_groups,
        skipped,
    }
}

fn read(operations: Vec<Operation>, fault: &mut FirstFault) -> (Fields, MemberEdits) {
    let (mut fields, mut members) = (Fields::default(), MemberEdits::default());
    for operation in operations {
        match (operation.path.name.as_str(), operation.path.sub.as_deref()) {
            ("displayname", None) => {
                fields.name = fault.note(operation.required_text("displayName"))
            }
            ("externalid", None) => fields.external_id = fault.note(operation.text("externalId")),
            ("members", None | Some("value")) => members.read(operation, fault),
            _ => {}
        }
    }
    (fields, members)
}

/// Only what the operations say outright, so a faulty PUT without `members` empties no group.
fn removal(target: &Target, members: Arc<MemberEdits>) -> Command {
    target.command(move |_: &mut UserGroup, edits| {
        let before = BTreeSet::from_iter(edits.links().ids(MEMBERS));
        let after = members.applied_to(before.clone());
        edits.remove(MEMBERS, before.difference(&after).cloned());
    })
}

fn touching(command: Command, members: Option<Vec<AnyId>>) -> Command {
    match members {
        Some(ids) => command.touching([(MEMBERS, ids)]),
        None => command,
    }
}

impl Fields {
    fn apply(self, group: &mut UserGroup, edits: &mut Edits) {
        if let Some(name) = self.name {
            group.name = name;
        }
        if let Some(id) = self.external_id {
            edits.change_provisioned(|it| it.external_id = id);
        }
    }
}
