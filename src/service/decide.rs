//! Access checks: may this user do this action on this resource?

use std::sync::Arc;

use futures_util::FutureExt;

use super::Session;
use super::check::{Check, kind_of, parse_action};
use super::checkable::{checkable_principals, require_known_resources};
use super::denial::explain;
use crate::access::{Authority, Denial, Grant, Principal, Resource};
use crate::model::{
    Action, AnyId, Error, Fault, Kind, Map, Path, Result, Timestamp, Violations, limits,
};
use crate::store::Reader;

/// The answer to a [`Check`]. Its grants can be very many, so they are listed only on demand.
#[derive(Default)]
pub struct Decision(
    Option<(Arc<Authority>, Action, Arc<Resource>)>,
    Option<Box<Denial>>,
);

impl Decision {
    pub fn is_allowed(&self) -> bool {
        self.unsorted().next().is_some()
    }

    pub fn count_grants(&self) -> usize {
        self.unsorted().count()
    }

    pub fn grants(&self) -> Vec<Grant> {
        let mut grants: Vec<_> = self.unsorted().collect();
        grants.sort();
        grants
    }

    pub(crate) fn denial(&self) -> Option<&Denial> {
        self.1.as_deref()
    }

    fn unsorted(&self) -> impl Iterator<Item = Grant> {
        self.0
            .iter()
            .flat_map(|(authority, action, resource)| authority.grants(action, resource))
    }
}

impl Session {
    pub async fn check(&self, check: Check) -> Result<Decision> {
        self.check_one(check, false).await
    }

    pub async fn check_many(&self, checks: &[Check]) -> Result<Vec<Decision>> {
        self.check_batch(checks, false).await
    }

    /// If it is to be `explained`, a decision that denies has a denial.
    pub(crate) async fn check_one(&self, check: Check, explained: bool) -> Result<Decision> {
        let action = parse_action(&check.action)?;
        let mut decisions = self.decide(&[check], &[action], explained).await?;
        Ok(decisions.pop().unwrap_or_default())
    }

    pub(crate) async fn check_batch(
        &self,
        checks: &[Check],
        explained: bool,
    ) -> Result<Vec<Decision>> {
        if checks.len() > limits::CHECKS_PER_BATCH {
            let message = format!("a batch holds at most {} checks", limits::CHECKS_PER_BATCH);
            return Err(Error::violation("checks", Fault::TooLarge, message));
        }
        let (mut actions, mut violations) = (Vec::new(), Violations::default());
        for (index, check) in checks.iter().enumerate() {
            match Action::parse(&check.action) {
                Ok(action) => actions.push(action),
                Err(why) => violations.add(
                    Path::from("checks").index(index).field("action"),
                    Fault::Invalid,
                    why,
                ),
            }
        }
        violations.into_result()?;
        self.decide(checks, &actions, explained).await
    }

    async fn decide(
        &self,
        checks: &[Check],
        actions: &[Action],
        explained: bool,
    ) -> Result<Vec<Decision>> {
        let (attempt, caller) = (self.reader().clone(), self.authority().await?);
        let now = self.now_unnoted();
        let decisions = decide(&attempt, caller, checks, actions, now, explained).await;
        if !attempt.is_torn() {
            return decisions;
        }
        let again = async {
            let (snapshot, caller) = self.snapshot().await?;
            decide(&snapshot, &caller, checks, actions, now, explained).await
        };
        again.boxed().await
    }
}

async fn decide(
    reader: &Reader,
    caller: &Authority,
    checks: &[Check],
    actions: &[Action],
    now: Timestamp,
    explained: bool,
) -> Result<Vec<Decision>> {
    let subject = |check: &Check| check.user.clone().unwrap_or_else(|| caller.user().clone());
    let users: Vec<_> = checks.iter().map(subject).collect();
    let principals = checkable_principals(reader, caller, &users).await?;
    // The time decides only which assignments are in force, and what a denial says.
    let mut assignments = principals.values().flat_map(|it| &it.assignments);
    if explained || assignments.any(|it| it.expires_at.is_some()) {
        reader.lose_trail();
    }
    let asked = || {
        checks
            .iter()
            .zip(&users)
            .filter_map(|(it, user)| Some((it, &**principals.get(user)?)))
    };
    if reader.then().is_some() {
        require_known_resources(reader, caller, &Vec::from_iter(asked()))
            .boxed()
            .await?;
    }
    let assignments = principals.values().flat_map(|it| it.in_force(now));
    let roles: Vec<_> = assignments.map(|it| it.role.clone()).collect();
    let policies = reader.policies(&roles).await?;
    let partner = reader.partner_tenant();
    let authority = |principal: &Principal| Authority::new(&partner, principal, &policies, now);
    let authorities: Map<_, _> = principals
        .iter()
        .map(|(id, it)| (id, Arc::new(authority(it))))
        .collect();

    let mut wanted: Map<Kind, Vec<AnyId>> = Map::default();
    let mut prepared = Vec::with_capacity(checks.len());
    for ((check, action), user) in checks.iter().zip(actions).zip(&users) {
        let (kind, authority) = (
            kind_of(reader, check.kind, &check.id),
            authorities.get(user),
        );
        let located = authority
            .filter(|_| kind == Kind::Device)
            .and_then(|it| it.locate(action, &check.id));
        if located.is_none() {
            wanted.entry(kind).or_default().push(check.id.clone());
        }
        prepared.push((authority, action, kind, &check.id, located));
    }
    let mut resources: Map<Kind, Map<AnyId, Arc<Resource>>> = Map::default();
    for (kind, ids) in wanted {
        resources.insert(kind, reader.resources(kind, &ids).await?);
    }

    let answers = prepared
        .into_iter()
        .map(|(authority, action, kind, id, located)| {
            let resource = match located {
                Some(located) => Arc::new(located?),
                None => resources.get(&kind)?.get(id)?.clone(),
            };
            Some((authority?.clone(), action.clone(), resource))
        });
    let mut decisions = Vec::from_iter(answers.map(|basis| Decision(basis, None)));
    if explained {
        let all = decisions.iter_mut().zip(asked().zip(actions));
        let (denied, cases): (Vec<_>, Vec<_>) = all.filter(|(it, _)| !it.is_allowed()).unzip();
        let denials = explain(reader, caller, &cases, now).boxed().await?;
        for (decision, denial) in denied.into_iter().zip(denials) {
            decision.1 = Some(Box::new(denial));
        }
    }
    Ok(decisions)
}
