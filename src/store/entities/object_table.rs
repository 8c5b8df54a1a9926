//! The entity of each kind of object, for statements that serve every kind alike.

use std::sync::LazyLock;

use sea_orm::sea_query::{Expr, ExprTrait};
use sea_orm::{ColumnTrait, ColumnType, IdenStatic};

use super::column::AnyColumn;
use super::{
    api_key, credential_set, device, device_group, permission_set, role, tenant, user, user_group,
};
use crate::model::{Kind, Result, Versioned};
use crate::store::row::Row;

pub struct ObjectTable {
    pub id: AnyColumn,
    /// Names the tenant that the object belongs to.
    pub owner: AnyColumn,
    pub name_key: AnyColumn,
    pub version: AnyColumn,
    pub sort_key: AnyColumn,
    pub search_text: AnyColumn,
    /// What [`read_object`] reads. With `*`, a later migration would break the prepared statements
    /// of nodes that are still running.
    read: Vec<(AnyColumn, ColumnType)>,
}

impl ObjectTable {
    pub fn of(kind: Kind) -> &'static Self {
        macro_rules! table {
            ($entity:ident owned by $owner:ident) => {{
                use $entity::Column;
                static TABLE: LazyLock<ObjectTable> = LazyLock::new(|| ObjectTable {
                    id: Column::Id.into(),
                    owner: Column::$owner.into(),
                    name_key: Column::NameKey.into(),
                    version: Column::Version.into(),
                    sort_key: Column::SortKey.into(),
                    search_text: Column::SearchText.into(),
                    read: columns_before(Column::NameKey),
                });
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

    pub fn object_columns(&self) -> impl Iterator<Item = Expr> {
        self.read.iter().map(|(column, _)| column.expr())
    }

    /// Those columns' types, in SQL.
    pub fn column_types(&self) -> impl Iterator<Item = &'static str> {
        self.read.iter().map(|(_, of_type)| match of_type {
            ColumnType::Boolean => "BOOLEAN",
            ColumnType::Integer => "INTEGER",
            ColumnType::BigInteger => "BIGINT",
            _ => "TEXT",
        })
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

/// Without the first, which is the partner.
fn columns_before<C: ColumnTrait>(end: C) -> Vec<(AnyColumn, ColumnType)> {
    let after_partner = C::iter().skip(1);
    let read = after_partner.take_while(|it| IdenStatic::as_str(it) != end.as_str());
    let typed = |it: C| (it.into(), it.def().get_column_type().clone());
    read.map(typed).collect()
}

pub fn read_object(kind: Kind, row: Row) -> Result<Versioned> {
    macro_rules! read {
        ($entity:ident::$read:ident) => {
            Versioned {
                object: $entity::$read(row)?.into(),
                version: row.get($entity::Column::Version)?,
            }
        };
    }
    Ok(match kind {
        Kind::Partner => read!(tenant::read_partner),
        Kind::Client => read!(tenant::read_client),
        Kind::User => read!(user::read),
        Kind::UserGroup => read!(user_group::read),
        Kind::Device => read!(device::read),
        Kind::DeviceGroup => read!(device_group::read),
        Kind::CredentialSet => read!(credential_set::read),
        Kind::PermissionSet => read!(permission_set::read),
        Kind::Role => read!(role::read),
        Kind::ApiKey => read!(api_key::read),
    })
}
