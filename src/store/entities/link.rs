//! The link tables. Each row puts one target in one owner's list, and they all have the same shape.

use sea_orm::{EntityTrait, RelationDef};

use crate::model::{AnyId, PartnerId, Timestamp};

/// What the entities of all link tables have in common.
pub trait LinkEntity: EntityTrait {
    const PARTNER: Self::Column;
    const OWNER: Self::Column;
    const TARGET: Self::Column;
    const SINCE: Self::Column;

    fn to_target() -> RelationDef;

    /// A table without expiries ignores that one.
    fn row(
        partner: &PartnerId,
        owner: &AnyId,
        target: &AnyId,
        expires_at: Option<Timestamp>,
        since: i64,
    ) -> Self::ActiveModel;
}

macro_rules! link_entity {
    ($module:ident in $table:tt: $owner:ident -> $target:ident $(until $expiry:ident)?) => {
        pub mod $module {
            use sea_orm::ActiveValue::Set;
            use sea_orm::entity::prelude::*;

            use crate::model::{AnyId, PartnerId, Timestamp};
            use crate::store::entities::related::belongs_to;
            pub(super) use crate::store::entities::{$owner as owner, $target as target};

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
                /// The revision that added it, with this expiry.
                pub since: i64,
            }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {
                #[sea_orm(
                    belongs_to = "owner::Entity",
                    from = "(Column::PartnerId, Column::OwnerId)",
                    to = "(owner::Column::PartnerId, owner::Column::Id)"
                )]
                Owner,
                #[sea_orm(
                    belongs_to = "target::Entity",
                    from = "(Column::PartnerId, Column::TargetId)",
                    to = "(target::Column::PartnerId, target::Column::Id)"
                )]
                Target,
            }

            belongs_to!(owner::Entity, Relation::Owner);
            belongs_to!(target::Entity, Relation::Target);

            impl ActiveModelBehavior for ActiveModel {}

            impl super::LinkEntity for Entity {
                const PARTNER: Column = Column::PartnerId;
                const OWNER: Column = Column::OwnerId;
                const TARGET: Column = Column::TargetId;
                const SINCE: Column = Column::Since;

                fn to_target() -> RelationDef {
                    Relation::Target.def()
                }

                fn row(
                    partner: &PartnerId,
                    owner: &AnyId,
                    target: &AnyId,
                    _expires_at: Option<Timestamp>,
                    since: i64,
                ) -> ActiveModel {
                    ActiveModel {
                        partner_id: Set(partner.to_string()),
                        owner_id: Set(owner.to_string()),
                        target_id: Set(target.to_string()),
                        $($expiry: Set(_expires_at.map(Timestamp::micros)),)?
                        since: Set(since),
                    }
                }
            }
        }
    };
}

link_entity!(role_client in "role_clients": role -> tenant);
link_entity!(role_excluded_client in "role_excluded_clients": role -> tenant);
link_entity!(role_user in "role_users": role -> user until expires_at);
link_entity!(role_user_group in "role_user_groups": role -> user_group until expires_at);
link_entity!(role_device in "role_devices": role -> device);
link_entity!(role_device_group in "role_device_groups": role -> device_group);
link_entity!(role_credential_set in "role_credential_sets": role -> credential_set);
link_entity!(role_permission_set in "role_permission_sets": role -> permission_set);
link_entity!(user_group_member in "user_group_members": user_group -> user);
link_entity!(device_group_member in "device_group_members": device_group -> device);

/// Relates the two ends of each link table to each other. A role's two lists of clients are left
/// out, as the tenant that it is related to is its own.
macro_rules! many_to_many {
    ($($link:ident),*) => {$(
        many_to_many!(@one_way $link: owner Owner -> target Target);
        many_to_many!(@one_way $link: target Target -> owner Owner);
    )*};
    (@one_way $link:ident: $from:ident $back:ident -> $to:ident $on:ident) => {
        impl sea_orm::Related<$link::$to::Entity> for $link::$from::Entity {
            fn to() -> RelationDef {
                sea_orm::RelationTrait::def(&$link::Relation::$on)
            }

            fn via() -> Option<RelationDef> {
                Some(sea_orm::RelationTrait::def(&$link::Relation::$back).rev())
            }
        }
    };
}

many_to_many!(
    role_user,
    role_user_group,
    role_device,
    role_device_group,
    role_credential_set,
    role_permission_set,
    user_group_member,
    device_group_member
);

/// Calls a function that is generic over a [`LinkEntity`] with the entity of a relation.
macro_rules! with_link_entity {
    ($relation:expr, $function:ident($($argument:expr),*)) => {{
        use $crate::model::Relation::*;
        use $crate::store::entities::link::*;
        match $relation {
            Clients => $function::<role_client::Entity>($($argument),*),
            ExcludedClients => $function::<role_excluded_client::Entity>($($argument),*),
            Users => $function::<role_user::Entity>($($argument),*),
            UserGroups => $function::<role_user_group::Entity>($($argument),*),
            Devices => $function::<role_device::Entity>($($argument),*),
            DeviceGroups => $function::<role_device_group::Entity>($($argument),*),
            CredentialSets => $function::<role_credential_set::Entity>($($argument),*),
            Permissions => $function::<role_permission_set::Entity>($($argument),*),
            UserGroupMembers => $function::<user_group_member::Entity>($($argument),*),
            DeviceGroupMembers => $function::<device_group_member::Entity>($($argument),*),
        }
    }};
}
pub(in crate::store) use with_link_entity;
