//! The three facts that a decision is made from: who asks, what their roles allow, and where the
//! resource is.

use std::sync::Arc;

use super::objects::{add_link, select_links};
use super::{Fact, NO_NUMBER, NO_TEXT, Piece, Topic, union_all};
use crate::access::{Assignment, Policy, Principal, Resource};
use crate::model::{
    AnyId, Id, Kind, Links, Map, PartnerId, Relation, Result, Role, Timestamp, User,
};
use crate::store::Reader;
use crate::store::entities::{read_actions, read_scope};
use crate::store::row::Row;
use crate::store::sql::Lookup;

impl Reader {
    pub async fn principals(&self, users: &[Id<User>]) -> Result<Map<Id<User>, Arc<Principal>>> {
        self.facts(PrincipalOf, users).await
    }

    pub async fn policies(&self, roles: &[Id<Role>]) -> Result<Map<Id<Role>, Arc<Policy>>> {
        self.facts(PolicyOf, roles).await
    }

    /// Objects as the decision sees them: devices and device groups come with their groups.
    pub async fn resources(&self, kind: Kind, ids: &[AnyId]) -> Result<Map<AnyId, Arc<Resource>>> {
        if matches!(kind, Kind::Device | Kind::DeviceGroup) {
            return self.facts(PlacementOf(kind), ids).await;
        }
        let objects = self.objects(kind, ids).await?.into_iter();
        Ok(objects
            .map(|(id, object)| (id, Arc::new(Resource::of(&object))))
            .collect())
    }
}

/// The row of the subject itself. Its `id` is the owner tenant.
const OWN_ROW: i32 = -1;
const GROUP: i32 = -2;
const DIRECT_ROLE: i32 = -3;
const PERMISSION_SET: i32 = -4;

#[derive(Clone, Copy)]
pub struct PrincipalOf;

impl Fact for PrincipalOf {
    type Value = Arc<Principal>;

    fn topic(self) -> Topic {
        Topic::Principal
    }

    fn query(self, keys: &Lookup) -> String {
        let enabled = "CAST(CASE WHEN u.active AND t.activated THEN 1 ELSE 0 END AS BIGINT)";
        let memberships = keys.by_key("user_group_members", "m", "target_id");
        union_all([
            format!(
                "{} FROM {}",
                Piece::select("u.id", OWN_ROW, "u.tenant_id", NO_TEXT, enabled),
                keys.by_key("users", "u", "id")
                    .then("tenants", "t", "id", "u.tenant_id")
            ),
            format!(
                "{} FROM {}",
                Piece::select(
                    "l.target_id",
                    DIRECT_ROLE,
                    "l.owner_id",
                    NO_TEXT,
                    "l.expires_at"
                ),
                keys.by_key("role_users", "l", "target_id")
            ),
            format!(
                "{} FROM {memberships}",
                Piece::select("m.target_id", GROUP, "m.owner_id", NO_TEXT, NO_NUMBER)
            ),
            format!(
                "{} FROM {}",
                Piece::select(
                    "m.target_id",
                    GROUP,
                    "m.owner_id",
                    "l.owner_id",
                    "l.expires_at"
                ),
                memberships.then("role_user_groups", "l", "target_id", "m.owner_id")
            ),
        ])
    }

    fn read(self, _: &PartnerId, id: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        let mut principal = Principal {
            user: id.cast(),
            ..Principal::default()
        };
        for row in rows {
            let piece = Piece::read(*row)?;
            let (role, via) = match piece.part {
                OWN_ROW => {
                    principal.home = piece.id.cast();
                    principal.enabled = piece.number == Some(1);
                    continue;
                }
                DIRECT_ROLE => (Some(piece.id.cast()), None),
                _ => (piece.text.map(Id::from), Some(piece.id.cast())),
            };
            principal.groups.extend(via.clone());
            principal.assignments.extend(role.map(|role| Assignment {
                role,
                via,
                expires_at: piece.number.map(Timestamp::from_micros),
            }));
        }
        principal.groups.sort();
        principal.groups.dedup();
        Ok(Some(Arc::new(principal)))
    }
}

#[derive(Clone, Copy)]
pub struct PolicyOf;

impl Fact for PolicyOf {
    type Value = Arc<Policy>;

    fn topic(self) -> Topic {
        Topic::Policy
    }

    fn query(self, keys: &Lookup) -> String {
        let flags = "CAST(CAST(r.all_clients AS INTEGER) + 2 * CAST(r.clients_only AS INTEGER) \
            + 4 * CAST(r.all_devices AS INTEGER) + 8 * CAST(r.all_credentials AS INTEGER) AS BIGINT)";
        let own_row = format!(
            "{} FROM {}",
            Piece::select("r.id", OWN_ROW, "r.tenant_id", "r.scope", flags),
            keys.by_key("roles", "r", "id")
        );
        let actions = format!(
            "{} FROM {}",
            Piece::select("l.owner_id", PERMISSION_SET, "s.id", "s.actions", NO_NUMBER),
            keys.by_key("role_permission_sets", "l", "owner_id").then(
                "permission_sets",
                "s",
                "id",
                "l.target_id"
            )
        );
        let reach = [
            Relation::Clients,
            Relation::ExcludedClients,
            Relation::Devices,
            Relation::DeviceGroups,
            Relation::CredentialSets,
        ];
        union_all(
            [own_row, actions]
                .into_iter()
                .chain(reach.map(|it| select_links(it, keys))),
        )
    }

    fn read(self, partner: &PartnerId, id: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        let (mut role, mut links, mut sets) = (None, Links::default(), Vec::new());
        for row in rows {
            let piece = Piece::read(*row)?;
            let text = piece.text.unwrap_or_default();
            let flag = |bit: i64| piece.number.unwrap_or_default() & bit != 0;
            match piece.part {
                OWN_ROW => {
                    role = Some(Role {
                        id: id.cast(),
                        tenant: piece.id.cast(),
                        scope: read_scope(text),
                        all_clients: flag(1),
                        clients_only: flag(2),
                        all_devices: flag(4),
                        all_credentials: flag(8),
                        ..Role::default()
                    });
                }
                PERMISSION_SET => sets.push((piece.id.cast(), read_actions(text))),
                _ => add_link(&mut links, piece),
            }
        }
        Ok(role.map(|role| Arc::new(Policy::new(&partner.cast(), &role, &links, sets))))
    }
}

/// For a device or a device group.
#[derive(Clone, Copy)]
pub struct PlacementOf(pub Kind);

impl Fact for PlacementOf {
    type Value = Arc<Resource>;

    fn topic(self) -> Topic {
        Topic::Placement(self.0)
    }

    fn query(self, keys: &Lookup) -> String {
        let (table, start, from, to) = match self.0 {
            Kind::Device => ("devices", "device_group_members", "target_id", "owner_id"),
            _ => ("device_groups", "device_groups", "id", "id"),
        };
        format!(
            "WITH RECURSIVE above (subject, id) AS ( \
                SELECT s.{from}, s.{to} FROM {} UNION \
                SELECT a.subject, g.parent_id FROM {} WHERE g.parent_id IS NOT NULL) \
             {} FROM above a UNION ALL {} FROM {}",
            keys.by_key(start, "s", from),
            keys.from("above a")
                .then("device_groups", "g", "id", "a.id"),
            Piece::select("a.subject", GROUP, "a.id", NO_TEXT, NO_NUMBER),
            Piece::select("t.id", OWN_ROW, "t.tenant_id", NO_TEXT, NO_NUMBER),
            keys.by_key(table, "t", "id"),
        )
    }

    fn read(self, _: &PartnerId, id: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        let (mut tenant, mut groups) = (None, Vec::new());
        for row in rows {
            let piece = Piece::read(*row)?;
            match piece.part {
                OWN_ROW => tenant = Some(piece.id.cast()),
                _ => groups.push(piece.id.cast()),
            }
        }
        let resource = |tenant| Resource {
            groups,
            ..Resource::new(self.0, id.clone(), tenant)
        };
        Ok(tenant.map(resource).map(Arc::new))
    }
}
