//! What a role allows: its flags, its reach and its actions.

use std::sync::Arc;

use sea_orm::sea_query::{ExprTrait, SelectStatement};
use sea_orm::{ColumnTrait, RelationTrait};

use super::query::{BatchQuery, QueryKind};
use super::union_row::{OWN_ROW, Part, UnionRow};
use crate::access::Policy;
use crate::model::{AnyId, Links, PartnerId, Relation, Result, Role};
use crate::store::builder::{IndexJoin, constant, union_all};
use crate::store::entities::link::role_permission_set as link;
use crate::store::entities::{permission_set, read_actions, read_scope, role};
use crate::store::row::Row;

const PERMISSION_SET: i32 = -2;

/// The role's flags travel as the bits of one number.
const ALL_CLIENTS: i64 = 1;
const CLIENTS_ONLY: i64 = 2;
const ALL_DEVICES: i64 = 4;
const ALL_CREDENTIALS: i64 = 8;

const REACH: [Relation; 5] = [
    Relation::Clients,
    Relation::ExcludedClients,
    Relation::Devices,
    Relation::DeviceGroups,
    Relation::CredentialSets,
];

#[derive(Clone, Copy)]
pub struct PolicyOf;

impl BatchQuery for PolicyOf {
    type Value = Arc<Policy>;

    fn kind(self) -> QueryKind {
        QueryKind::Policy
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let bit = |flag: role::Column, bit| flag.into_expr().cast_as("INTEGER").mul(constant(bit));
        let flags = bit(role::Column::AllClients, ALL_CLIENTS)
            .add(bit(role::Column::ClientsOnly, CLIENTS_ONLY))
            .add(bit(role::Column::AllDevices, ALL_DEVICES))
            .add(bit(role::Column::AllCredentials, ALL_CREDENTIALS));
        let own_row = Part::new(OWN_ROW, role::Column::Id, role::Column::TenantId)
            .text(role::Column::Scope)
            .number(flags.cast_as("BIGINT"))
            .from(&keys.by_key(role::Column::Id));

        let sets = keys
            .by_key(link::Column::OwnerId)
            .along(link::Relation::Target.def());
        let actions = Part::new(
            PERMISSION_SET,
            link::Column::OwnerId,
            link::Column::TargetId,
        )
        .text(permission_set::Column::Actions)
        .from(&sets);
        let reach = REACH.map(|relation| Part::links(relation, keys));
        union_all(own_row, [actions].into_iter().chain(reach))
    }

    fn read(self, partner: &PartnerId, id: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        let (mut role, mut links, mut sets) = (None, Links::default(), Vec::new());
        for row in rows {
            let row = UnionRow::read(*row)?;
            let text = row.text.unwrap_or_default();
            let flag = |bit: i64| row.number.unwrap_or_default() & bit != 0;
            match row.part {
                OWN_ROW => {
                    role = Some(Role {
                        id: id.cast(),
                        tenant: row.id.cast(),
                        scope: read_scope(text),
                        all_clients: flag(ALL_CLIENTS),
                        clients_only: flag(CLIENTS_ONLY),
                        all_devices: flag(ALL_DEVICES),
                        all_credentials: flag(ALL_CREDENTIALS),
                        ..Role::default()
                    });
                }
                PERMISSION_SET => sets.push((row.id.cast(), read_actions(text))),
                _ => row.add_to(&mut links),
            }
        }
        Ok(role.map(|role| Arc::new(Policy::new(&partner.cast(), &role, &links, sets))))
    }
}
