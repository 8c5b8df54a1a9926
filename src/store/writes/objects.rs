//! Turns objects of any kind into their entity's `ActiveModel`s.

use sea_orm::sea_query::InsertStatement;
use sea_orm::{ActiveModelTrait, DbBackend};

use super::insert::{OnStored, insert};
use crate::model::{Entity, Kind, Object, PartnerId, Result};
use crate::store::entities::{
    Common, api_key, credential_set, device, device_group, permission_set, role, tenant, user,
    user_group,
};

/// One statement for `objects`, which are of one kind and each have their version.
pub fn save(
    backend: DbBackend,
    partner: &PartnerId,
    kind: Kind,
    objects: &[(&Object, i32)],
    on_stored: OnStored,
) -> Result<InsertStatement> {
    macro_rules! save {
        ($row:expr) => {
            insert(backend, rows(partner, objects, $row), on_stored)
        };
    }
    match kind {
        Kind::Partner => save!(tenant::ActiveModel::of_partner),
        Kind::Client => save!(tenant::ActiveModel::of_client),
        Kind::User => save!(user::ActiveModel::of),
        Kind::UserGroup => save!(user_group::ActiveModel::of),
        Kind::Device => save!(device::ActiveModel::of),
        Kind::DeviceGroup => save!(device_group::ActiveModel::of),
        Kind::CredentialSet => save!(credential_set::ActiveModel::of),
        Kind::PermissionSet => save!(permission_set::ActiveModel::of),
        Kind::Role => save!(role::ActiveModel::of),
        Kind::ApiKey => save!(api_key::ActiveModel::of),
    }
}

fn rows<T: Entity, A: ActiveModelTrait>(
    partner: &PartnerId,
    objects: &[(&Object, i32)],
    row: fn(Common, &T) -> A,
) -> Vec<A> {
    let row = |(object, version): &(&Object, i32)| {
        Some(row(Common::of(partner, object, *version), T::of(object)?))
    };
    objects.iter().filter_map(row).collect()
}
