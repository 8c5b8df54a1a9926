//! Runs every rule, in order.

use super::{Known, NewNames, fields, names, nesting, provisioned_group, references, role};
use crate::model::{Kind, Object, Result};
use crate::service::draft::Draft;
use crate::store::Reader;

/// Trims the drafts' names, and adds to each draft what is wrong with it. The drafts are judged
/// together, as replacing the stored records with their ids.
pub async fn validate(reader: &Reader, drafts: &mut [Draft], known: &Known) -> Result<()> {
    validate_batch(reader, drafts, known, Some(&mut NewNames::default())).await
}

/// For some of a write's drafts, which must include all of its device groups or none. Without `names`,
/// those are not compared.
pub async fn validate_batch(
    reader: &Reader,
    drafts: &mut [Draft],
    known: &Known,
    names: Option<&mut NewNames>,
) -> Result<()> {
    let partner = reader.partner_tenant();
    for draft in drafts.iter_mut() {
        fields::check(draft);
        names::check_visible(draft);
        if let Some(rules) = draft.edits.group_rules.take() {
            Box::pin(provisioned_group::apply(reader, draft, known, rules)).await?;
        }
        references::check_stated_names(&mut draft.edits, known);
        match draft.object.clone() {
            Object::Role(role) => role::check(&partner, &role, &mut draft.edits, known),
            Object::Partner(_)
            | Object::Client(_)
            | Object::User(_)
            | Object::UserGroup(_)
            | Object::Device(_)
            | Object::DeviceGroup(_)
            | Object::CredentialSet(_)
            | Object::PermissionSet(_)
            | Object::ApiKey(_) => references::check(&partner, draft, known),
        }
    }
    if let Some(so_far) = names {
        names::check_unique(reader, Kind::User, drafts, so_far).await?;
        names::check_unique(reader, Kind::Role, drafts, so_far).await?;
    }
    nesting::check(reader, drafts, known).await
}
