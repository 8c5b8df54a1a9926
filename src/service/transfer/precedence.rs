//! Whether an id wins over a name that is spelled the same.

use uuid::Uuid;

use crate::model::{AnyId, Kind, Result};
use crate::store::Reader;

/// It does, so that nobody draws a row to an object by renaming it. But whoever creates an object may
/// choose its id, and could choose another's name: such an id settles nothing.
pub async fn id_wins(reader: &Reader, kind: Kind, id: &AnyId) -> Result<bool> {
    Ok(looks_generated(kind, id) || !reader.audit_log().was_created_by_user(kind, id).await?)
}

pub fn looks_generated(kind: Kind, id: &AnyId) -> bool {
    let mut prefixes = ["USRGRP-", "DGP-", ""].into_iter();
    let random = prefixes.find_map(|it| id.as_str().strip_prefix(it));
    kind.serial_of(id).is_some() || random.is_some_and(|it| Uuid::try_parse(it).is_ok())
}
