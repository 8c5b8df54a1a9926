//! Who gains and who loses what when one role changes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::lots::{Bucket, Changed, Lot, Sample, Samples, Unlisted};
use super::{Policy, Resource, Visible};
use crate::model::{Action, Kind, Map, Object};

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

/// The users of one side that a summary lists, and how many examples of each change it gives.
#[derive(Clone, Copy, Default)]
pub(crate) struct Excerpt {
    pub skipped: usize,
    pub users: usize,
    pub examples: usize,
}

/// One action that one user gains or loses, on some resources of one kind.
pub(crate) struct UserChange {
    pub user: Visible<Object>,
    pub action: Action,
    pub kind: Kind,
    pub count: usize,
    pub examples: Vec<Arc<Resource>>,
}

/// What is gained, or what is lost.
pub(crate) struct Summary {
    pub users: usize,
    /// Of the users in the excerpt.
    pub changes: Vec<UserChange>,
    /// Of all users' changes.
    pub digest: [u8; 32],
}

/// How much of an impact is spelled out.
#[derive(Clone, Copy)]
pub(crate) struct Shown {
    pub details: usize,
    /// Of the gains and of the losses.
    pub summary: Option<[Excerpt; 2]>,
}

/// An impact that is counted, but some of whose resources have yet to be looked up.
pub(crate) struct Comparison([Side; 2]);

#[derive(Default)]
struct Side {
    /// Without details.
    counts: Difference,
    details: Vec<(Visible<Object>, Action, Sample)>,
    excerpt: Option<Excerpt>,
    summary: Vec<(UserChange, Vec<Sample>)>,
    digest: Sha256,
}

impl Impact {
    /// `resources` holds at least all that either policy covers and that is to be reported.
    pub fn of(
        before: Option<&Policy>,
        after: Option<&Policy>,
        holders: &[Holder],
        resources: Vec<Arc<Resource>>,
        max_details: usize,
    ) -> Self {
        let lots = resources.into_iter().map(Lot::One).collect();
        let shown = Shown {
            details: max_details,
            summary: None,
        };
        let comparison = Comparison::of(before, after, holders, lots, shown);
        comparison.finish(&Samples::default()).0
    }
}

impl Comparison {
    pub fn of(
        before: Option<&Policy>,
        after: Option<&Policy>,
        holders: &[Holder],
        lots: Vec<Lot>,
        shown: Shown,
    ) -> Self {
        let resources = shown.summary.map(|_| digest_of(&lots));
        let mut buckets = Bucket::all_of(lots);
        let [mut gained, mut lost] = [0, 1].map(|side| Side {
            excerpt: shown.summary.map(|it| it[side]),
            ..Side::default()
        });
        let before = |holder: &Holder| before.filter(|_| holder.held_before);
        let after = |holder: &Holder| after.filter(|_| holder.held_after);
        gained.count(holders, |it| (after(it), before(it)), &mut buckets, shown);
        lost.count(holders, |it| (before(it), after(it)), &mut buckets, shown);
        for side in [&mut gained, &mut lost] {
            if let Some(resources) = resources.filter(|_| side.counts.total > 0) {
                side.digest.update(resources);
            }
        }
        Self([gained, lost])
    }

    /// What [`Comparison::finish`] needs the first few of, and how many.
    pub fn unlisted(&self) -> Map<&Unlisted, usize> {
        let mut wanted = Map::default();
        for side in &self.0 {
            let examples = side.summary.iter().flat_map(|(_, samples)| samples);
            for sample in side.details.iter().map(|it| &it.2).chain(examples) {
                if let Some(unlisted) = &sample.unlisted {
                    let most: &mut usize = wanted.entry(unlisted).or_default();
                    *most = sample.size.max(*most);
                }
            }
        }
        wanted
    }

    pub fn finish(self, found: &Samples) -> (Impact, [Summary; 2]) {
        let [(gained, gains), (lost, losses)] = self.0.map(|side| side.finish(found));
        (Impact { gained, lost }, [gains, losses])
    }
}

impl Side {
    /// What each holder has through the first of their `sides`, and neither through the second nor
    /// through another role.
    fn count<'a>(
        &mut self,
        holders: &'a [Holder],
        sides: impl Fn(&Holder) -> (Option<&'a Policy>, Option<&'a Policy>),
        buckets: &mut [Bucket],
        shown: Shown,
    ) {
        for holder in holders {
            let (Some(with), without) = sides(holder) else {
                continue;
            };
            let (home, total_before) = (holder.user.owner(), self.counts.total);
            for action in with.actions().collect::<BTreeSet<_>>() {
                let others = holder.other_roles.iter().map(AsRef::as_ref).chain(without);
                let others: Vec<_> = others.filter(|it| it.includes(action)).collect();
                let changes = buckets
                    .iter_mut()
                    .filter_map(|bucket| bucket.changed(home, with, &others));
                self.add(&holder.user, action, changes, shown);
            }
            self.counts.users += usize::from(self.counts.total > total_before);
        }
    }

    fn add<'a>(
        &mut self,
        user: &Visible<Object>,
        action: &Action,
        changes: impl Iterator<Item = Changed<'a>>,
        shown: Shown,
    ) {
        let mut by_kind = BTreeMap::new();
        for changed in changes {
            let room = (shown.details as u64).saturating_sub(self.counts.total);
            if room > 0 {
                let sample = changed.first(room as usize);
                self.details.push((user.clone(), action.clone(), sample));
            }
            self.counts.total += changed.count as u64;
            let Some(excerpt) = self.excerpt else {
                continue;
            };
            let line = (
                user.id_text(),
                action.as_str(),
                changed.kind(),
                changed.count,
            );
            self.digest.update(format!("{line:?}"));
            let place = self.counts.users.checked_sub(excerpt.skipped);
            if place.is_some_and(|it| it < excerpt.users) {
                let (change, samples) = by_kind.entry(changed.kind()).or_insert_with(|| {
                    let change = UserChange {
                        user: user.clone(),
                        action: action.clone(),
                        kind: changed.kind(),
                        count: 0,
                        examples: Vec::new(),
                    };
                    (change, Vec::new())
                });
                if change.count < excerpt.examples {
                    samples.push(changed.first(excerpt.examples - change.count));
                }
                change.count += changed.count;
            }
        }
        self.summary.extend(by_kind.into_values());
    }

    fn finish(self, found: &Samples) -> (Difference, Summary) {
        let mut difference = self.counts;
        for (user, action, sample) in self.details {
            let change = |resource| AccessChange {
                user: user.clone(),
                action: action.clone(),
                resource,
            };
            let resources = sample.resources(found).into_iter();
            difference.details.extend(resources.map(change));
        }
        let summary = self
            .summary
            .into_iter()
            .map(|(change, samples)| UserChange {
                examples: (samples.into_iter().flat_map(|it| it.resources(found))).collect(),
                ..change
            });
        let summary = Summary {
            users: difference.users,
            changes: summary.collect(),
            digest: self.digest.finalize().into(),
        };
        (difference, summary)
    }
}

/// Whatever their order. A lot of many counts by its size and its first id.
fn digest_of(lots: &[Lot]) -> [u8; 32] {
    let lines = lots.iter().map(|lot| {
        let it = lot.resource();
        (it.kind, it.tenant.as_str(), it.id.as_str(), lot.size())
    });
    Sha256::digest(format!("{:?}", BTreeSet::from_iter(lines))).into()
}
