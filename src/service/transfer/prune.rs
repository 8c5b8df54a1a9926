//! Deactivates the users and deletes the devices that a file no longer has.

use std::collections::BTreeSet;
use std::fmt;

use super::administrators::full_administrators;
use super::error::ImportError;
use super::plan::Plan;
use super::spare::Spared;
use super::stored::{CHUNK, key_of, load};
use super::tenants::Tenants;
use crate::model::{
    AnyId, Change, Entity, Kind, Map, Record, Relation, Result, Set, TenantId, User,
};
use crate::store::{Criterion, Filter, Reader};

pub(crate) struct Prune {
    /// Only users, or only devices.
    pub kind: Option<Kind>,
    /// An id or a name. Without it, each tenant for which the file has a record of that kind.
    pub tenant: Option<String>,
    /// Groups whose members stay, each by its id or name.
    pub spare: Vec<String>,
    pub force: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Pruned {
    pub deactivated: usize,
    pub deleted: usize,
    /// For a file of group members, which prunes nothing else.
    pub memberships: Option<usize>,
}

impl fmt::Display for Pruned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.memberships {
            Some(1) => write!(f, "1 member removed"),
            Some(count) => write!(f, "{count} members removed"),
            None => write!(
                f,
                "{} deactivated, {} deleted",
                self.deactivated, self.deleted
            ),
        }
    }
}

impl Prune {
    /// Adds the removals to the plan of a file that speaks of `kinds`. What is `in_doubt` stays.
    pub(super) async fn extend(
        &self,
        plan: &mut Plan,
        reader: &Reader,
        kinds: &[Kind],
        in_doubt: &Set<AnyId>,
    ) -> Result<Pruned, ImportError> {
        let missing = self.missing(reader, kinds, plan, in_doubt).await?;
        let missing = load(reader, missing, true).await?.into_values();
        let mut missing = Vec::from_iter(missing);
        missing.sort_by_cached_key(|it| key_of(&it.object));
        let (users, devices): (Vec<_>, Vec<_>) =
            (missing.into_iter()).partition(|it| it.object.kind() == Kind::User);
        let pruned = Pruned {
            deactivated: users.len(),
            deleted: devices.len(),
            memberships: None,
        };
        if !self.force {
            forbid_lockout(reader, &users, &plan.survey.switched_off).await?;
        }
        plan.consequences
            .extend(users.into_iter().map(deactivation));
        unlink(plan, reader, &devices).await?;
        plan.consequences
            .extend(devices.into_iter().map(Change::Delete));
        Ok(pruned)
    }

    /// The users and devices to remove.
    async fn missing(
        &self,
        reader: &Reader,
        kinds: &[Kind],
        plan: &mut Plan,
        in_doubt: &Set<AnyId>,
    ) -> Result<Vec<(Kind, AnyId)>, ImportError> {
        let (mut missing, mut too_many) = (Vec::new(), Vec::new());
        let scopes = self.scopes(reader, kinds, &plan.survey.owners).await?;
        let spared = Spared::load(reader, &self.spare, &scopes, &mut plan.notes).await?;
        for (kind, tenant) in scopes {
            let active = (kind == Kind::User).then_some(Criterion::Active(true));
            let criteria = active
                .into_iter()
                .chain([Criterion::OwnedBy(tenant.clone())]);
            let stored = reader.lists().ids(&Filter::new(kind, criteria)).await?;
            let all = stored.len();
            let mut goes = |key: &(Kind, AnyId)| {
                let is_listed = plan.ids().contains(key) || in_doubt.contains(&key.1);
                !is_listed && !spared.keeps(kind, &key.1, &mut plan.notes)
            };
            let keys = stored.into_iter().map(|id| (kind, id));
            let leavers = Vec::from_iter(keys.filter(&mut goes));
            let gone = leavers.len();
            missing.extend(leavers);
            if kind == Kind::User {
                missing.extend(suspended(reader, &tenant).await?.into_iter().filter(goes));
            }
            if is_too_many(gone, all) {
                too_many.push(match kind {
                    Kind::User => {
                        format!("deactivate {gone} of the {all} active users of {tenant:?}")
                    }
                    _ => format!("delete {gone} of the {all} devices of {tenant:?}"),
                });
            }
        }
        match too_many.is_empty() || self.force {
            true => Ok(missing),
            false => Err(more_than_a_fifth(&too_many)),
        }
    }

    /// Each kind and tenant of which the file counts as the whole list.
    async fn scopes(
        &self,
        reader: &Reader,
        kinds: &[Kind],
        owners: &BTreeSet<(Kind, TenantId)>,
    ) -> Result<BTreeSet<(Kind, TenantId)>, ImportError> {
        let mut kinds = self.kind.map_or(kinds.to_vec(), |it| vec![it]);
        kinds.retain(|it| matches!(it, Kind::User | Kind::Device));
        let only = match &self.tenant {
            // The file itself may be what creates it.
            Some(id) if owners.iter().any(|it| it.1.as_str() == id) => Some(id.as_str().into()),
            Some(text) => Some(Tenants::load(reader).await?.of_option("--tenant", text)?),
            None => None,
        };
        let in_file: BTreeSet<_> = owners
            .iter()
            .filter(|(kind, owner)| {
                kinds.contains(kind) && only.as_ref().is_none_or(|it| it == owner)
            })
            .cloned()
            .collect();
        if in_file.is_empty() && !self.force {
            return Err(needs_force("the file is empty of what --prune would keep"));
        }
        let scopes = match only {
            Some(tenant) => kinds.iter().map(|it| (*it, tenant.clone())).collect(),
            None => in_file,
        };
        match scopes.is_empty() {
            true => Err(ImportError::Unreadable(
                "the file is empty, so --kind and --tenant must say what to prune".to_owned(),
            )),
            false => Ok(scopes),
        }
    }
}

/// Those whom `resumeUser` would switch on again. They hold nothing now, so no guard counts them.
async fn suspended(reader: &Reader, tenant: &TenantId) -> Result<Vec<(Kind, AnyId)>> {
    let inactive = [Criterion::Active(false), Criterion::OwnedBy(tenant.clone())];
    let inactive = Filter::new(Kind::User, inactive);
    let ids = reader.lists().ids(&inactive).await?;
    let mut users = load(reader, ids.into_iter().map(|id| (Kind::User, id)), true).await?;
    users.retain(|_, it| it.is_active_but_for_suspension());
    Ok(users.into_keys().collect())
}

pub(super) fn is_too_many(gone: usize, all: usize) -> bool {
    gone * 5 > all
}

pub(super) fn more_than_a_fifth(deeds: &[String]) -> ImportError {
    let deeds = deeds.join(" and ");
    needs_force(&format!(
        "--prune would {deeds}, which is more than a fifth"
    ))
}

pub(super) fn needs_force(why: &str) -> ImportError {
    ImportError::Unreadable(format!(
        "nothing was stored, because {why}. See what would go with --dry-run --force, \
         and allow it with --force"
    ))
}

async fn forbid_lockout(
    reader: &Reader,
    leavers: &[Record],
    switched_off: &Set<AnyId>,
) -> Result<(), ImportError> {
    if !leavers
        .iter()
        .any(|it| *it.object.owner() == reader.partner_tenant())
    {
        return Ok(());
    }
    let mut administrators = full_administrators(reader, &Map::default()).await?;
    administrators.retain(|it| !switched_off.contains(it));
    for leaver in leavers {
        if administrators.remove(&leaver.object.id()) && administrators.is_empty() {
            let login = leaver.object.name();
            return Err(needs_force(&format!(
                "--prune would deactivate {login:?}, the last full administrator"
            )));
        }
    }
    Ok(())
}

fn deactivation(before: Record) -> Change {
    let mut after = before.clone().ignoring_suspension();
    if let Some(user) = User::of_mut(&mut after.object) {
        user.active = false;
    }
    let after = after.enforcing_suspension();
    Change::Update { before, after }
}

/// Has the plan take the devices out of the roles and groups that name them, in the file or not.
async fn unlink(plan: &mut Plan, reader: &Reader, devices: &[Record]) -> Result<()> {
    if devices.is_empty() {
        return Ok(());
    }
    let ids = Vec::from_iter(devices.iter().map(|it| it.object.id()));
    let mut referrers = BTreeSet::new();
    for relation in Relation::ALL
        .into_iter()
        .filter(|it| it.target() == Kind::Device)
    {
        for ids in ids.chunks(CHUNK) {
            let owners: Vec<AnyId> = reader.backlinks().referrers(relation, ids).await?;
            referrers.extend(owners.into_iter().map(|id| (relation.owner(), id)));
        }
    }
    referrers.retain(|it| !plan.ids().contains(it));
    for change in &plan.consequences {
        referrers.remove(&key_of(change.object()));
    }
    let mut stored = load(reader, referrers.iter().cloned(), true).await?;
    let stored = referrers.iter().filter_map(|it| stored.remove(it));
    plan.consequences
        .extend(stored.map(|before| Change::Update {
            after: before.clone(),
            before,
        }));
    plan.gone.extend(ids);
    Ok(())
}
