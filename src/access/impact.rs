//! Who gains and who loses what when one role changes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Policy, Resource, Visible};
use crate::model::{Action, Kind, Map, Object, TenantId};

/// A user who holds the role before the change, after it, or both.
pub struct Holder {
    pub user: Visible<Object>,
    pub held_before: bool,
    pub held_after: bool,
    pub other_roles: Vec<Arc<Policy>>,
}

/// One action on one resource that one user gains or loses.
#[derive(Clone)]
pub struct AccessChange {
    pub user: Visible<Object>,
    pub action: Action,
    pub resource: Arc<Resource>,
}

#[derive(Clone, Default)]
pub struct Difference {
    pub users: usize,
    pub total: u64,
    /// The first few of `total`.
    pub details: Vec<AccessChange>,
}

#[derive(Clone, Default)]
pub struct Impact {
    pub gained: Difference,
    pub lost: Difference,
}

/// A summary lists this many users on each side, and this many examples of what changes for each.
const SUMMARIZED_USERS: usize = 50;
const EXAMPLES: usize = 3;

/// One action that one user gains or loses, on some resources of one kind.
pub(crate) struct UserChange {
    pub user: Visible<Object>,
    pub action: Action,
    pub kind: Kind,
    pub count: usize,
    pub examples: Vec<Arc<Resource>>,
}

/// What the first few users gain, and what they lose.
pub(crate) type Summary = [Vec<UserChange>; 2];

impl Impact {
    /// `resources` holds at least all that either policy covers and that is to be reported.
    pub fn of(
        before: Option<&Policy>,
        after: Option<&Policy>,
        holders: &[Holder],
        resources: Vec<Arc<Resource>>,
        max_details: usize,
    ) -> Self {
        Self::summarized(before, after, holders, resources, max_details).0
    }

    pub(crate) fn summarized(
        before: Option<&Policy>,
        after: Option<&Policy>,
        holders: &[Holder],
        resources: Vec<Arc<Resource>>,
        max_details: usize,
    ) -> (Self, Summary) {
        let buckets = into_buckets(resources);
        let before = |holder: &Holder| before.filter(|_| holder.held_before);
        let after = |holder: &Holder| after.filter(|_| holder.held_after);
        let (gained, gains) =
            difference(holders, |it| (after(it), before(it)), &buckets, max_details);
        let (lost, losses) =
            difference(holders, |it| (before(it), after(it)), &buckets, max_details);
        (Self { gained, lost }, [gains, losses])
    }
}

/// The resources of one kind in one tenant. A role covers a bucket whole or by naming some of it,
/// so most users are settled without looking at single devices.
type Buckets = BTreeMap<(TenantId, Kind), Vec<Arc<Resource>>>;

fn into_buckets(resources: Vec<Arc<Resource>>) -> Buckets {
    let mut buckets = Buckets::new();
    for resource in resources {
        let bucket = (resource.tenant.clone(), resource.kind);
        buckets.entry(bucket).or_default().push(resource);
    }
    buckets
}

/// What each holder has through the first of their `sides`, and neither through the second nor
/// through another role.
fn difference<'a>(
    holders: &'a [Holder],
    sides: impl Fn(&Holder) -> (Option<&'a Policy>, Option<&'a Policy>),
    buckets: &Buckets,
    max_details: usize,
) -> (Difference, Vec<UserChange>) {
    let (mut result, mut summary) = (Difference::default(), Vec::new());
    let mut named = NamedInBucket::default();
    for holder in holders {
        let (Some(with), without) = sides(holder) else {
            continue;
        };
        let home = holder.user.owner();
        let total_before = result.total;
        for action in with.actions().collect::<BTreeSet<_>>() {
            let others = holder.other_roles.iter().map(AsRef::as_ref).chain(without);
            let others: Vec<_> = others.filter(|it| it.includes(action)).collect();
            let mut by_kind: BTreeMap<Kind, UserChange> = BTreeMap::new();
            for (number, ((tenant, kind), bucket)) in buckets.iter().enumerate() {
                let others = others.iter().filter(|it| it.reaches(home, tenant));
                if !with.reaches(home, tenant) || others.clone().any(|it| covers_all(it, *kind)) {
                    continue;
                }
                let kept: BTreeSet<usize> = others
                    .flat_map(|it| named.positions(it, number, bucket).to_vec())
                    .collect();
                let (details, is_summarized) = (
                    max_details - result.details.len(),
                    result.users < SUMMARIZED_USERS,
                );
                let room = details.max(if is_summarized { EXAMPLES } else { 0 });
                let (count, first): (usize, Vec<usize>) = if covers_all(with, *kind) {
                    let changed = (0..bucket.len()).filter(|it| !kept.contains(it));
                    (bucket.len() - kept.len(), changed.take(room).collect())
                } else {
                    let covered = named.positions(with, number, bucket).iter().copied();
                    let changed = covered.filter(|it| !kept.contains(it));
                    (changed.clone().count(), changed.take(room).collect())
                };
                result.total += count as u64;
                if is_summarized && count > 0 {
                    let change = by_kind.entry(*kind).or_insert_with(|| UserChange {
                        user: holder.user.clone(),
                        action: action.clone(),
                        kind: *kind,
                        count: 0,
                        examples: Vec::new(),
                    });
                    let examples = first.iter().take(EXAMPLES - change.examples.len());
                    change
                        .examples
                        .extend(examples.map(|it| bucket[*it].clone()));
                    change.count += count;
                }
                result
                    .details
                    .extend(
                        first
                            .into_iter()
                            .take(details)
                            .map(|position| AccessChange {
                                user: holder.user.clone(),
                                action: action.clone(),
                                resource: bucket[position].clone(),
                            }),
                    );
            }
            summary.extend(by_kind.into_values());
        }
        result.users += usize::from(result.total > total_before);
    }
    (result, summary)
}

fn covers_all(policy: &Policy, kind: Kind) -> bool {
    match kind {
        Kind::Device => policy.all_devices,
        Kind::CredentialSet => policy.all_credentials,
        Kind::Partner
        | Kind::Client
        | Kind::User
        | Kind::UserGroup
        | Kind::DeviceGroup
        | Kind::PermissionSet
        | Kind::Role
        | Kind::ApiKey => true,
    }
}

/// Remembers where in each bucket the resources that a policy names are. Policies are told apart by
/// address, since the role before and after the change have one id.
#[derive(Default)]
struct NamedInBucket(Map<(*const Policy, usize), Vec<usize>>);

impl NamedInBucket {
    fn positions(&mut self, policy: &Policy, number: usize, bucket: &[Arc<Resource>]) -> &[usize] {
        self.0.entry((policy, number)).or_insert_with(|| {
            let covered = |position: &usize| policy.routes_to(&bucket[*position]).next().is_some();
            (0..bucket.len()).filter(covered).collect()
        })
    }
}
