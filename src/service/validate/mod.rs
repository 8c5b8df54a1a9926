//! The rules that a record must meet, whether it comes from the API or from an import.

mod fields;
mod nesting;
mod references;
mod role;

use super::draft::Draft;
use crate::model::{AnyId, Fault, Kind, Map, Object, Result, Set, TenantId, fold};
use crate::store::Reader;

pub(super) use fields::check_id;
pub(super) use references::wanted_by;

/// The objects that references may resolve to. What is not here does not exist, so leaving out
/// what a caller may not view makes the two look the same.
pub(super) type Known = Map<(Kind, AnyId), Object>;

/// Trims the drafts' names, and adds to each draft what is wrong with it. The drafts are judged
/// together, as replacing the stored records with their ids.
pub(super) async fn validate(reader: &Reader, drafts: &mut [Draft], known: &Known) -> Result<()> {
    let partner = reader.partner_tenant();
    for draft in drafts.iter_mut() {
        fields::check(draft);
        match draft.object.clone() {
            Object::Role(role) => role::check(&partner, &role, &mut draft.edits, known),
            _ => references::check(&partner, draft, known),
        }
    }
    check_names(reader, Kind::User, drafts).await?;
    check_names(reader, Kind::Role, drafts).await?;
    nesting::check(reader, drafts, known).await
}

/// Role names are unique in their tenant, and login names in the partner.
async fn check_names(reader: &Reader, kind: Kind, drafts: &mut [Draft]) -> Result<()> {
    let newly_named = |Draft { object, edits }: &&mut Draft| {
        object.kind() == kind && !object.name().is_empty() && !edits.keeps_name
    };
    let mut drafts: Vec<_> = drafts.iter_mut().filter(newly_named).collect();
    let only_tenant = match drafts.as_slice() {
        [] => return Ok(()),
        [only] if kind == Kind::Role => Some(only.object.owner()),
        _ => None,
    };
    let names: Vec<_> = drafts.iter().map(|draft| draft.object.name()).collect();
    let stored = reader.named(kind, &names, only_tenant).await?;

    let realm = |tenant: &TenantId| (kind == Kind::Role).then(|| tenant.clone());
    let replaced: Set<_> = drafts.iter().map(|draft| draft.object.id()).collect();
    let stored = stored.into_iter().filter(|(id, ..)| !replaced.contains(id));
    let mut taken: Set<_> = stored
        .map(|(_, tenant, key)| (realm(&tenant), key))
        .collect();
    let (field, rival) = match kind {
        Kind::Role => ("name", "another role of this tenant"),
        _ => ("loginName", "another user"),
    };
    for Draft { object, edits } in &mut drafts {
        if !taken.insert((realm(object.owner()), fold(object.name()))) {
            let message = format!("{:?} is already used by {rival}", object.name());
            edits.violations.add(field, Fault::Taken, message);
        }
    }
    Ok(())
}
