//! Makes up ids for rows that have none, in the API's forms.

use uuid::Uuid;

use crate::model::{AnyId, Error, Kind, Result, Set};
use crate::store::Reader;

pub fn random_id(kind: Kind) -> AnyId {
    let prefix = match kind {
        Kind::UserGroup => "USRGRP-",
        Kind::DeviceGroup => "DGP-",
        _ => "",
    };
    format!("{prefix}{}", Uuid::new_v4()).into()
}

/// `count` ids that neither the file nor the database has. Without `last_serial`, as in a dry run,
/// they are all random.
pub async fn unused_ids(
    reader: &Reader,
    kind: Kind,
    count: usize,
    last_serial: Option<i64>,
    in_file: &Set<AnyId>,
) -> Result<Vec<AnyId>> {
    const AT_ONCE: usize = 1_000;
    let Some(last) = last_serial.filter(|_| kind.serial_id(1).is_some()) else {
        return Ok((0..count).map(|_| random_id(kind)).collect());
    };
    let mut candidates = (last..i64::MAX)
        .map_while(|serial| kind.serial_id(serial + 1))
        .filter(|id| !in_file.contains(id) && id.as_str() != reader.partner().as_str());
    let mut ids = Vec::new();
    while ids.len() < count {
        let batch = Vec::from_iter(candidates.by_ref().take(AT_ONCE));
        if batch.is_empty() {
            let message = "no id is left to generate: supply one";
            return Err(Error::LimitExceeded(message.to_owned()));
        }
        let taken = reader.objects(kind, &batch).await?;
        ids.extend(batch.into_iter().filter(|id| !taken.contains_key(id)));
    }
    ids.truncate(count);
    Ok(ids)
}
