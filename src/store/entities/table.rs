//! Every table, for the work that treats them all alike.

use sea_orm::sea_query::{ColumnType, DynIden, IntoIden};
use sea_orm::{ColumnTrait, EntityTrait, Iterable, PrimaryKeyToColumn};

use super::link::*;
use super::{
    access_token, api_key, audit_event, console_session, credential_set, device, device_group,
    early_event, ended_link, partner, permission_set, provisioned, receipt, role, tenant, user,
    user_group,
};

pub struct Table {
    pub name: &'static str,
    pub columns: Vec<(DynIden, ColumnType)>,
    /// It starts with the partner.
    pub key: Vec<DynIden>,
}

impl Table {
    /// Each comes after those that it refers to.
    pub fn all() -> Vec<Self> {
        macro_rules! tables {
            ($($module:ident)*) => { vec![$(Self::of($module::Entity)),*] };
        }
        tables!(
            partner tenant user user_group device device_group credential_set permission_set role
            api_key access_token console_session receipt provisioned
            role_client role_excluded_client role_user role_user_group role_device role_device_group
            role_credential_set role_permission_set user_group_member device_group_member
            ended_link early_event audit_event
        )
    }

    fn of<E: EntityTrait>(entity: E) -> Self {
        let column = |it: E::Column| (it.into_iden(), it.def().get_column_type().clone());
        Self {
            name: entity.table_name(),
            columns: E::Column::iter().map(column).collect(),
            key: E::PrimaryKey::iter()
                .map(|it| it.into_column().into_iden())
                .collect(),
        }
    }
}
