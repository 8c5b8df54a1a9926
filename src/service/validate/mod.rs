//! The rules that a record must meet, whether it comes from the API or from an import.

mod fields;
mod names;
mod nesting;
mod references;
mod role;

use super::draft::Draft;
use crate::model::{AnyId, Kind, Map, Object, Result};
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
        names::check_visible(draft);
        match draft.object.clone() {
            Object::Role(role) => role::check(&partner, &role, &mut draft.edits, known),
            _ => references::check(&partner, draft, known),
        }
    }
    names::check_unique(reader, Kind::User, drafts).await?;
    names::check_unique(reader, Kind::Role, drafts).await?;
    nesting::check(reader, drafts, known).await
}
