//! Rows and findings with everything spelled out, for a file.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::findings::Finding;
use super::holdings::Holding;
use super::inquiry::Inquiry;
use super::reach::Reach;
use crate::access::Visible;
use crate::model::{
    Action, AnyId, Entity, Id, Kind, Map, Object, PermissionSet, Relation, Result, TenantId,
    Timestamp, User, UserGroup,
};
use crate::service::read::entries;
use crate::service::{Entry, Session};

/// Each of their lists can hold 10,000 entries.
pub const ROLES_AT_ONCE: usize = 20;

#[derive(Clone, Serialize)]
pub struct Named {
    pub id: String,
    pub name: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Person {
    pub id: Id<User>,
    pub login_name: String,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub tenant_id: TenantId,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Line {
    pub user: Option<Person>,
    pub role: Named,
    pub via_user_group: Option<Named>,
    #[serde(flatten)]
    pub access: Arc<Access>,
    pub expires_at: Option<Timestamp>,
}

#[derive(Serialize)]
pub struct Access {
    pub actions: BTreeSet<Action>,
    pub reach: Places,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Places {
    pub partner: bool,
    pub all_clients: bool,
    pub clients: Vec<Named>,
    pub excluded_clients: Vec<Named>,
    pub all_devices: bool,
    pub devices: Vec<Named>,
    pub device_groups: Vec<Named>,
    pub all_credentials: bool,
    pub credential_sets: Vec<Named>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct FindingLine {
    pub finding: &'static str,
    pub user: Option<Person>,
    pub user_group: Option<Named>,
    pub role: Option<Named>,
    pub api_key: Option<Named>,
    pub expires_at: Option<Timestamp>,
}

/// What the caller may view of some roles' lists.
type Lists = Map<(Relation, AnyId), Vec<Entry>>;

impl Session {
    /// In the order of `rows`.
    pub(crate) async fn spelled_out(&self, rows: &[Holding]) -> Result<Vec<Line>> {
        let inquiry = Inquiry {
            reader: self.reader().clone(),
            caller: self.authority().await?.clone(),
            now: self.now(),
        };
        let mut lines = Vec::with_capacity(rows.len());
        for rows in rows.chunks(ROLES_AT_ONCE) {
            lines.extend(spell_out(&inquiry, rows).await?);
        }
        Ok(lines)
    }
}

/// `rows` must have few distinct roles, whose lists are in memory together.
pub async fn spell_out(inquiry: &Inquiry, rows: &[Holding]) -> Result<Vec<Line>> {
    let roles = Map::from_iter(
        rows.iter()
            .map(|it| (&it.reach.role.id, it.reach.role.upcast())),
    );
    let (roles, mut lists) = (Vec::from_iter(roles.into_values()), Lists::default());
    for list in Kind::Role.relations().filter(|it| !it.is_assignment()) {
        let found = entries(&inquiry.reader, &inquiry.caller, list, &roles).await?;
        lists.extend(roles.iter().map(|it| (list, it.id())).zip(found));
    }
    let clients = Vec::from_iter(
        rows.iter()
            .filter_map(|it| it.reach.only_client())
            .map(Id::cast),
    );
    let clients = inquiry.visible(Kind::Client, clients).await?;
    let mut known: Map<_, Arc<Access>> = Map::default();
    let lines = rows.iter().map(|row| {
        let (reach, role) = (&row.reach, &row.reach.role);
        let access = known.entry((&role.id, &reach.within));
        let access = access.or_insert_with(|| Arc::new(Access::of(reach, &lists, &clients)));
        let hidden_group = |id: &Id<UserGroup>| Named {
            id: id.to_string(),
            name: String::new(),
        };
        Line {
            user: Person::of(&row.user),
            role: Named::of(&role.upcast()),
            via_user_group: row
                .group
                .as_ref()
                .map(Named::of)
                .or(row.via.as_ref().map(hidden_group)),
            access: access.clone(),
            expires_at: row.expires_at,
        }
    });
    Ok(lines.collect())
}

impl Access {
    fn of(reach: &Reach, lists: &Lists, clients: &Map<AnyId, Visible<Object>>) -> Self {
        let shown = |list| {
            let entries = lists
                .get(&(list, reach.role.id.cast()))
                .into_iter()
                .flatten();
            entries
                .map(|it| &it.target)
                .filter(move |it| reach.shows(list, it))
        };
        let named = |list| Vec::from_iter(shown(list).map(Named::of));
        let sets = shown(Relation::Permissions).filter_map(|it| PermissionSet::of(it));
        let places = Places {
            partner: reach.has_partner(),
            all_clients: reach.has_all_clients(),
            clients: match reach.only_client() {
                Some(id) => Vec::from_iter(clients.get(&id.cast()).map(Named::of)),
                None => named(Relation::Clients),
            },
            excluded_clients: named(Relation::ExcludedClients),
            all_devices: reach.has_all_devices(),
            devices: named(Relation::Devices),
            device_groups: named(Relation::DeviceGroups),
            all_credentials: reach.has_all_credentials(),
            credential_sets: named(Relation::CredentialSets),
        };
        Self {
            actions: sets.flat_map(|it| it.actions.iter().cloned()).collect(),
            reach: places,
        }
    }
}

impl Named {
    fn of(object: &Visible<Object>) -> Self {
        Self {
            id: object.kind().show_id(&object.id()),
            name: object.name().to_owned(),
        }
    }
}

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { id, name } = self;
        match name.is_empty() || name == id {
            true => f.write_str(id),
            false => write!(f, "{name} ({id})"),
        }
    }
}

impl Person {
    fn of(object: &Visible<Object>) -> Option<Self> {
        User::of(object).map(|user| Self {
            id: user.id.clone(),
            login_name: user.login_name.clone(),
            first_name: user.first_name.clone(),
            last_name: user.last_name.clone(),
            tenant_id: user.tenant.clone(),
        })
    }
}

impl From<&Finding> for FindingLine {
    fn from(finding: &Finding) -> Self {
        Self {
            finding: finding.kind.describe(),
            user: finding.user.as_ref().and_then(Person::of),
            user_group: finding.group.as_ref().map(Named::of),
            role: finding.role.as_ref().map(Named::of),
            api_key: finding.key.as_ref().map(Named::of),
            expires_at: finding.expires_at,
        }
    }
}
