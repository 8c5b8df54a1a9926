//! The entity of each kind of object, for statements that serve every kind alike.

use std::sync::LazyLock;

use sea_orm::sea_query::{Expr, ExprTrait};
use sea_orm::{ColumnTrait, IdenStatic};

use super::column::AnyColumn;
use super::{
    api_key, credential_set, device, device_group, permission_set, role, tenant, user, user_group,
};
use crate::model::{Kind, Object, Result};
use crate::store::row::Row;

pub struct ObjectTable {
    pub id: AnyColumn,
    /// Names the tenant that the object belongs to.
    pub owner: AnyColumn,
    pub name_key: AnyColumn,
    /// What [`read_object`] reads. With `*`, a later migration would break the prepared statements
    /// of nodes that are still running.
    read: Vec<AnyColumn>,
}

impl ObjectTable {
    pub fn of(kind: Kind) -> &'static Self {
        macro_rules! table {
            ($entity:ident owned by $owner:ident) => {{
                use $entity::Column;
                static TABLE: LazyLock<ObjectTable> =
                    LazyLock::new(|| ObjectTable::new(Column::Id, Column::$owner, Column::NameKey));
                &*TABLE
            }};
        }
        match kind {
            Kind::Partner | Kind::Client => table!(tenant owned by Id),
            Kind::User => table!(user owned by TenantId),
            Kind::UserGroup => table!(user_group owned by TenantId),
            Kind::Device => table!(device owned by TenantId),
            Kind::DeviceGroup => table!(device_group owned by TenantId),
            Kind::CredentialSet => table!(credential_set owned by TenantId),
            Kind::PermissionSet => table!(permission_set owned by TenantId),
            Kind::Role => table!(role owned by TenantId),
            Kind::ApiKey => table!(api_key owned by TenantId),
        }
    }

    fn new<C: ColumnTrait>(id: C, owner: C, name_key: C) -> Self {
        let after_partner = C::iter().skip(1);
        let read = after_partner.take_while(|it| IdenStatic::as_str(it) != name_key.as_str());
        Self {
            id: id.into(),
            owner: owner.into(),
            name_key: name_key.into(),
            read: read.map(AnyColumn::from).collect(),
        }
    }

    pub fn object_columns(&self) -> impl Iterator<Item = Expr> {
        self.read.iter().map(AnyColumn::expr)
    }

    /// Tells clients from the partner, which share a table.
    pub fn is_of_kind(kind: Kind) -> Option<Expr> {
        let partner = || tenant::Column::PartnerId.into_expr();
        match kind {
            Kind::Partner => Some(tenant::Column::Id.into_expr().eq(partner())),
            Kind::Client => Some(tenant::Column::Id.into_expr().ne(partner())),
            _ => None,
        }
    }
}

pub fn read_object(kind: Kind, row: Row) -> Result<Object> {
    Ok(match kind {
        Kind::Partner => tenant::read_partner(row)?.into(),
        Kind::Client => tenant::read_client(row)?.into(),
        Kind::User => user::read(row)?.into(),
        Kind::UserGroup => user_group::read(row)?.into(),
        Kind::Device => device::read(row)?.into(),
        Kind::DeviceGroup => device_group::read(row)?.into(),
        Kind::CredentialSet => credential_set::read(row)?.into(),
        Kind::PermissionSet => permission_set::read(row)?.into(),
        Kind::Role => role::read(row)?.into(),
        Kind::ApiKey => api_key::read(row)?.into(),
    })
}
