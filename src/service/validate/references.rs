//! Resolving references, and the rules for those of everything but roles.

use super::Known;
use crate::model::{AnyId, Fault, Kind, Object, Path, Relation, Scope, TenantId, limits};
use crate::service::Edits;
use crate::service::draft::Draft;

/// The objects that must be looked up to validate a draft.
pub fn wanted_by(draft: &Draft) -> Vec<(Kind, AnyId)> {
    let relations = draft.object.kind().relations();
    let listed = relations.flat_map(|it| {
        entries_to_check(&draft.edits, it)
            .into_iter()
            .map(move |id| (it.target(), id))
    });
    let parent = match &draft.object {
        Object::DeviceGroup(group) => group.parent_id().map(|id| (Kind::DeviceGroup, id.cast())),
        _ => None,
    };
    listed.chain(parent).collect()
}

/// All of a role's references are checked, but only a group's new members: no API write can make
/// an existing member invalid, and groups can be large.
fn entries_to_check(edits: &Edits, relation: Relation) -> Vec<AnyId> {
    let mut ids = edits.links.ids(relation);
    match relation.owner() {
        Kind::Role if ids.len() > limits::REFERENCES_PER_LIST => ids.clear(),
        Kind::Role => {}
        _ => ids.retain(|id| edits.now.is_none() || edits.was_sent(relation, id)),
    }
    ids
}

/// Reports each entry of a list that is unknown, or that `misfit` objects to.
pub fn check_list(
    edits: &mut Edits,
    relation: Relation,
    known: &Known,
    misfit: impl Fn(&Object) -> Option<(Fault, &'static str)>,
) {
    let kind = relation.target();
    let mut faults = Vec::new();
    for id in entries_to_check(edits, relation) {
        if let Some((fault, message)) = judge(kind, &id, known, &misfit) {
            faults.push((edits.path_of(relation, &id), fault, message));
        }
    }
    faults.sort_by(|a, b| a.0.cmp(&b.0));
    for (path, fault, message) in faults {
        edits.violations.add(path, fault, message);
    }
}

/// An object that is hidden is not `known`, so no answer depends on its name.
pub fn check_stated_names(edits: &mut Edits, known: &Known) {
    for stated in std::mem::take(&mut edits.stated_names) {
        let target = known.get(&(stated.kind, stated.id.clone()));
        if let Some(target) = target.filter(|it| !stated.fits(it)) {
            let message = format!(
                "is not the name of {}, which is {:?}",
                stated.kind.describe(&stated.id),
                target.name()
            );
            edits
                .violations
                .add(stated.path, Fault::Contradictory, message);
        }
    }
}

fn judge(
    kind: Kind,
    id: &AnyId,
    known: &Known,
    misfit: impl Fn(&Object) -> Option<(Fault, &'static str)>,
) -> Option<(Fault, String)> {
    let (fault, why) = match known.get(&(kind, id.clone())) {
        Some(target) => misfit(target)?,
        None => (Fault::UnknownReference, "was not found"),
    };
    Some((fault, format!("{} {why}", kind.describe(id))))
}

pub fn parent_path() -> Path {
    Path::from("parent").field("id")
}

pub fn check(partner: &TenantId, Draft { object, edits }: &mut Draft, known: &Known) {
    let misfit = |other: &Object| {
        (other.owner() != object.owner()).then_some((
            Fault::WrongTenant,
            "belongs to another tenant than the group",
        ))
    };
    for relation in object.kind().relations() {
        check_list(edits, relation, known, misfit);
    }
    match &*object {
        Object::DeviceGroup(group) => {
            let parent = group.parent_id().map(|id| id.cast());
            if let Some((fault, message)) =
                parent.and_then(|id| judge(Kind::DeviceGroup, &id, known, misfit))
            {
                edits.violations.add(parent_path(), fault, message);
            }
        }
        Object::PermissionSet(set) if set.scope == Scope::Msp && set.tenant != *partner => {
            let message = "a client's permission set has the scope CLIENT";
            edits.violations.add("scope", Fault::WrongScope, message);
        }
        _ => {}
    }
}
