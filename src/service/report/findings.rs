//! What a review looks for.

use std::time::Duration;

use super::inquiry::{Inquiry, narrowed};
use crate::access::{TenantSet, Visible};
use crate::model::{
    AnyId, ApiKey, Entity, Error, Fault, Id, Kind, Object, Record, Relation, Result, Role, Set,
    TenantId, Timestamp, User, Versioned,
};
use crate::service::past::retrospect;
use crate::service::visibility::retain_visible;
use crate::store::{Criterion, Scan};

pub const DEFAULT_DAYS: i32 = 30;
const MOST_DAYS: u64 = 3_650;
/// Their lists are in memory together.
const ROLES_AT_ONCE: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FindingKind {
    FullAdministrator,
    AssignmentEndsSoon,
    InactiveUserWithRole,
    InactiveUserWithKey,
    RoleWithoutHolders,
    KeyIssuedByLeaver,
}

#[derive(Clone)]
pub struct Finding {
    pub kind: FindingKind,
    pub user: Option<Visible<Object>>,
    pub group: Option<Visible<Object>>,
    pub role: Option<Visible<Object>>,
    pub key: Option<Visible<Object>>,
    pub expires_at: Option<Timestamp>,
}

#[derive(Clone)]
pub struct Review {
    /// Only its users, groups and roles.
    pub tenant: Option<TenantId>,
    /// How many days ahead "soon" is.
    pub days: i32,
}

/// It goes through the roles, then the inactive users, then the keys.
pub struct Findings {
    inquiry: Inquiry,
    tenants: TenantSet,
    soon: Timestamp,
    scans: Vec<(Kind, Scan)>,
    pub restricted: bool,
}

impl Findings {
    pub async fn new(inquiry: Inquiry, review: &Review) -> Result<Self> {
        let days = u64::try_from(review.days)
            .ok()
            .filter(|it| *it <= MOST_DAYS)
            .ok_or_else(|| {
                Error::violation(
                    "endingWithinDays",
                    Fault::Invalid,
                    format!("must be from 0 to {MOST_DAYS}"),
                )
            })?;
        let (reader, caller) = (&inquiry.reader, &inquiry.caller);
        let (mut tenants, mut owners_of_roles) = (TenantSet::everything(), TenantSet::everything());
        if let Some(tenant) = &review.tenant {
            inquiry.require_tenant(tenant).await?;
            (tenants, owners_of_roles) = (TenantSet::one(tenant), caller.with_partner(tenant));
        }
        let scan = |kind, tenants| Scan::new(reader, kind, narrowed(caller.view(kind), tenants));
        let scans = vec![
            (Kind::ApiKey, scan(Kind::ApiKey, &tenants)),
            (
                Kind::User,
                scan(Kind::User, &tenants).hinted(Criterion::Active(false)),
            ),
            (Kind::Role, scan(Kind::Role, &owners_of_roles)),
        ];
        // What is found of the partner's roles depends on every client.
        let concerned = match tenants.contains(&reader.partner_tenant()) {
            true => &TenantSet::everything(),
            false => &tenants,
        };
        let is_whole = inquiry.views_whole(&[Kind::Role], &owners_of_roles).await?
            && inquiry
                .views_whole(&[Kind::User, Kind::Client], concerned)
                .await?;
        Ok(Self {
            soon: inquiry.now.plus(Duration::from_secs(days * 86_400)),
            restricted: !is_whole,
            inquiry,
            tenants,
            scans,
        })
    }

    /// The next few. None at the end.
    pub async fn next(&mut self) -> Result<Option<Vec<Finding>>> {
        let Some((kind, scan)) = self.scans.last_mut() else {
            return Ok(None);
        };
        let (kind, objects) = (*kind, scan.next().await?);
        if objects.is_none() {
            self.scans.pop();
        }
        let objects: Vec<Versioned> = objects.unwrap_or_default();
        let Inquiry { reader, caller, .. } = &self.inquiry;
        let visible = retain_visible(reader, caller, &Vec::from_iter(&objects)).await?;
        let visible = Vec::from_iter(visible.into_iter().flatten());
        let mut found = Vec::new();
        match kind {
            Kind::Role => {
                for roles in visible.chunks(ROLES_AT_ONCE) {
                    found.extend(self.of_roles(roles).await?);
                }
            }
            Kind::User => found = self.of_users(&visible).await?,
            _ => found = self.of_keys(&visible).await?,
        }
        found.retain(|it| {
            let subject = [&it.key, &it.user, &it.group, &it.role]
                .into_iter()
                .flatten()
                .next();
            subject.is_some_and(|it| self.tenants.contains(it.owner()))
        });
        Ok(Some(found))
    }

    async fn of_roles(&self, roles: &[Visible<Object>]) -> Result<Vec<Finding>> {
        let Inquiry {
            reader,
            caller,
            now,
        } = &self.inquiry;
        let objects = roles.iter().map(|it| Object::clone(it)).collect();
        let records = reader.with_links(Kind::Role, objects).await?;
        let in_force = |role: &Record, list| -> Vec<(AnyId, Option<Timestamp>)> {
            let holders = role
                .links
                .get(list)
                .iter()
                .filter(|(_, end)| now.is_before_end(**end));
            holders.map(|(id, end)| (id.clone(), *end)).collect()
        };
        let groups = records
            .iter()
            .flat_map(|it| in_force(it, Relation::UserGroups));
        let groups = Vec::from_iter(Set::from_iter(groups.map(|(id, _)| id)));
        let members = reader.records(Kind::UserGroup, &groups).await?;
        let groups = self.inquiry.visible(Kind::UserGroup, groups).await?;
        let mut found = Vec::new();
        let mut holders = Vec::new();
        for (role, record) in roles.iter().zip(&records) {
            let direct = in_force(record, Relation::Users).into_iter();
            let mut all = Vec::from_iter(direct.map(|(user, end)| (user, None, end)));
            for (id, end) in in_force(record, Relation::UserGroups) {
                if let Some(group) = groups.get(&id).filter(|_| self.is_soon(end)) {
                    let finding = Finding::of_role(FindingKind::AssignmentEndsSoon, role, end);
                    found.push(Finding {
                        group: Some(group.clone()),
                        ..finding
                    });
                }
                let users = members
                    .get(&id)
                    .map(|it| it.links.ids(Relation::UserGroupMembers));
                all.extend(
                    users
                        .into_iter()
                        .flatten()
                        .map(|user| (user, Some(id.clone()), end)),
                );
            }
            holders.push(all);
        }

        let widest = roles.iter().filter_map(|it| Role::of(it));
        let widest = widest.filter(|it| it.has_widest_flags() && caller.views_whole_lists_of(it));
        let policies = reader
            .policies(&Vec::from_iter(widest.map(|it| it.id.clone())))
            .await?;
        let mut listed = Vec::new();
        for (role, holders) in roles.iter().zip(&holders) {
            let is_full = policies
                .get(&role.typed_id())
                .is_some_and(|it| it.is_full());
            for (user, group, end) in holders {
                if is_full && end.is_none() {
                    listed.push((FindingKind::FullAdministrator, role, user, group, *end));
                } else if group.is_none() && self.is_soon(*end) {
                    listed.push((FindingKind::AssignmentEndsSoon, role, user, group, *end));
                }
            }
        }
        let users = Vec::from_iter(listed.iter().map(|it| it.2.clone()));
        let users = self.inquiry.visible(Kind::User, users).await?;
        found.extend(
            listed
                .into_iter()
                .filter_map(|(kind, role, user, group, end)| {
                    Some(Finding {
                        user: Some(users.get(user).filter(|it| is_active(it))?.clone()),
                        group: group.as_ref().and_then(|it| groups.get(it)).cloned(),
                        ..Finding::of_role(kind, role, end)
                    })
                }),
        );

        let past = retrospect(reader, caller).await?;
        // A holder also counts for nothing while their client is deactivated.
        let knows_holders = |role: &Role| {
            let (kinds, homes) = ([Kind::User, Kind::Client], caller.possible_homes(role));
            kinds.iter().all(|it| caller.views_whole(*it, &homes))
                && past
                    .as_ref()
                    .is_none_or(|it| it.knows_whole(&kinds, &homes))
        };
        let judged = roles.iter().zip(&holders);
        let judged = judged.filter(|(it, _)| Role::of(it).is_some_and(|it| knows_holders(it)));
        let mut unheld = Vec::from_iter(judged);
        // Nearly always, a role's first holder settles it.
        for most in [1, usize::MAX] {
            let users = unheld.iter().flat_map(|(_, it)| it.iter().take(most));
            let users = Vec::from_iter(users.map(|it| it.0.cast()));
            let principals = reader.principals(&users).await?;
            let is_enabled = |id: &AnyId| principals.get(&id.cast()).is_some_and(|it| it.enabled);
            unheld.retain(|(_, holders)| !holders.iter().take(most).any(|it| is_enabled(&it.0)));
        }
        let unheld = unheld.into_iter();
        found.extend(
            unheld.map(|(it, _)| Finding::of_role(FindingKind::RoleWithoutHolders, it, None)),
        );
        Ok(found)
    }

    async fn of_users(&self, users: &[Visible<Object>]) -> Result<Vec<Finding>> {
        let Inquiry { reader, now, .. } = &self.inquiry;
        let inactive = Vec::from_iter(users.iter().filter(|it| !is_active(it)));
        let ids = Vec::from_iter(inactive.iter().map(|it| it.typed_id()));
        let principals = reader.principals(&ids).await?;
        let mut given = Vec::new();
        for (user, id) in inactive.into_iter().zip(&ids) {
            let assignments = principals
                .get(id)
                .into_iter()
                .flat_map(|it| &it.assignments);
            given.extend(
                assignments
                    .filter(|it| now.is_before_end(it.expires_at))
                    .map(|it| (user, it)),
            );
        }
        given.sort_by_key(|(user, it)| (user.id(), &it.role, &it.via));
        let roles = Vec::from_iter(given.iter().map(|(_, it)| it.role.cast()));
        let groups = Vec::from_iter(given.iter().flat_map(|(_, it)| &it.via).map(Id::cast));
        let roles = self.inquiry.visible(Kind::Role, roles).await?;
        let groups = self.inquiry.visible(Kind::UserGroup, groups).await?;
        let findings = given.into_iter().filter_map(|(user, it)| {
            let role = roles.get(&it.role.cast())?;
            Some(Finding {
                user: Some(user.clone()),
                group: it
                    .via
                    .as_ref()
                    .and_then(|it| groups.get(&it.cast()))
                    .cloned(),
                ..Finding::of_role(FindingKind::InactiveUserWithRole, role, it.expires_at)
            })
        });
        Ok(findings.collect())
    }

    async fn of_keys(&self, keys: &[Visible<Object>]) -> Result<Vec<Finding>> {
        let valid = keys.iter().filter_map(|it| Some((it, ApiKey::of(it)?)));
        let valid = Vec::from_iter(valid.filter(|(_, it)| it.is_valid_at(self.inquiry.now)));
        let users = valid
            .iter()
            .flat_map(|(_, it)| [&it.user_id].into_iter().chain(it.issuer()));
        let users = Vec::from_iter(users.map(Id::cast));
        let users = self.inquiry.visible(Kind::User, users).await?;
        let inactive = |id: &Id<User>| users.get(&id.cast()).filter(|it| !is_active(it)).cloned();
        let mut found = Vec::new();
        for (visible, key) in valid {
            let finding = |kind, user| Finding {
                kind,
                user,
                group: None,
                role: None,
                key: Some(visible.clone()),
                expires_at: key.expires_at,
            };
            if let user @ Some(_) = inactive(&key.user_id) {
                found.push(finding(FindingKind::InactiveUserWithKey, user));
            }
            let issuer = key.issuer().and_then(inactive);
            if key.issuer_has_left || issuer.is_some() && key.was_issued_by_another() {
                found.push(finding(FindingKind::KeyIssuedByLeaver, issuer));
            }
        }
        Ok(found)
    }

    fn is_soon(&self, end: Option<Timestamp>) -> bool {
        end.is_some_and(|it| it <= self.soon)
    }
}

impl Finding {
    fn of_role(kind: FindingKind, role: &Visible<Object>, expires_at: Option<Timestamp>) -> Self {
        Self {
            kind,
            user: None,
            group: None,
            role: Some(role.clone()),
            key: None,
            expires_at,
        }
    }
}

impl FindingKind {
    pub fn describe(self) -> &'static str {
        match self {
            Self::FullAdministrator => "Full administrator",
            Self::AssignmentEndsSoon => "Assignment ends soon",
            Self::InactiveUserWithRole => "Inactive user with a role",
            Self::InactiveUserWithKey => "Inactive user with a key",
            Self::RoleWithoutHolders => "Role that nobody holds",
            Self::KeyIssuedByLeaver => "Key issued by a leaver",
        }
    }
}

fn is_active(user: &Object) -> bool {
    User::of(user).is_some_and(|it| it.active)
}
