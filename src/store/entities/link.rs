//! The link tables, which all have one shape.

use serde::Serialize;

use super::Table;
use crate::model::{AnyId, PartnerId, Relation};

/// A row for any link table. Those without an expiry ignore it.
#[derive(Serialize)]
pub struct Row<'a> {
    pub partner_id: &'a PartnerId,
    pub owner_id: AnyId,
    pub target_id: &'a AnyId,
    pub expires_at: Option<i64>,
}

macro_rules! links {
    ($($relation:ident in $module:ident = $table:tt $(with $expiry:ident)?,)*) => {
        $(mod $module {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
            #[sea_orm(table_name = $table)]
            pub struct Model {
                #[sea_orm(primary_key, auto_increment = false)]
                pub partner_id: String,
                #[sea_orm(primary_key, auto_increment = false)]
                pub owner_id: String,
                #[sea_orm(primary_key, auto_increment = false)]
                pub target_id: String,
                $(pub $expiry: Option<i64>,)?
            }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {}

            impl ActiveModelBehavior for ActiveModel {}
        })*

        pub fn table(relation: Relation) -> &'static Table {
            match relation {
                $(Relation::$relation => super::table!($module),)*
            }
        }
    };
}

links! {
    Clients in role_client = "role_clients",
    ExcludedClients in role_excluded_client = "role_excluded_clients",
    Users in role_user = "role_users" with expires_at,
    UserGroups in role_user_group = "role_user_groups" with expires_at,
    Devices in role_device = "role_devices",
    DeviceGroups in role_device_group = "role_device_groups",
    CredentialSets in role_credential_set = "role_credential_sets",
    Permissions in role_permission_set = "role_permission_sets",
    UserGroupMembers in user_group_member = "user_group_members",
    DeviceGroupMembers in device_group_member = "device_group_members",
}

/// The expiry of the link table aliased `l`, as a column of any relation's rows.
pub fn expiry_column(relation: Relation) -> &'static str {
    if relation.is_assignment() {
        "l.expires_at"
    } else {
        "CAST(NULL AS BIGINT)"
    }
}
