//! Access checks: may this user do this action on this resource?

use std::sync::Arc;

use futures_util::FutureExt;

use super::Session;
use crate::access::{Authority, Grant, Principal, Resource, ResourceKind};
use crate::model::{
    Action, AnyId, Error, Fault, Id, Kind, Map, Path, Result, Timestamp, User, Violations, limits,
};
use crate::store::Reader;

/// May this user do this action on this resource?
pub struct Check {
    /// None for the caller.
    pub user: Option<Id<User>>,
    pub action: String,
    pub kind: ResourceKind,
    pub id: AnyId,
}

/// The answer to a [`Check`]. Its grants can be very many, so they are listed only on demand.
#[derive(Default)]
pub struct Decision(Option<(Arc<Authority>, Action, Arc<Resource>)>);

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

    fn unsorted(&self) -> impl Iterator<Item = Grant> {
        self.0
            .iter()
            .flat_map(|(authority, action, resource)| authority.grants(action, resource))
    }
}

impl Session {
    pub async fn check(&self, check: Check) -> Result<Decision> {
        let action = parse_action(&check.action)?;
        Ok(self
            .decide(&[check], &[action])
            .await?
            .pop()
            .unwrap_or_default())
    }

    pub async fn check_many(&self, checks: &[Check]) -> Result<Vec<Decision>> {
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
        self.decide(checks, &actions).await
    }

    async fn decide(&self, checks: &[Check], actions: &[Action]) -> Result<Vec<Decision>> {
        let attempt = self.reader().clone();
        let decisions = decide(
            &attempt,
            self.authority().await?,
            checks,
            actions,
            self.now(),
        )
        .await;
        if !attempt.is_torn() {
            return decisions;
        }
        let again = async {
            let (snapshot, authority) = self.snapshot().await?;
            decide(&snapshot, &authority, checks, actions, self.now()).await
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
) -> Result<Vec<Decision>> {
    let subject = |check: &Check| check.user.clone().unwrap_or_else(|| caller.user().clone());
    let users: Vec<_> = checks.iter().map(subject).collect();
    let principals = reader.principals(&users).await?;
    for user in &users {
        checkable(caller, user, principals.get(user).map(AsRef::as_ref))?;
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
    let mut asked = Vec::with_capacity(checks.len());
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
        asked.push((authority, action, kind, &check.id, located));
    }
    let mut resources: Map<Kind, Map<AnyId, Arc<Resource>>> = Map::default();
    for (kind, ids) in wanted {
        resources.insert(kind, reader.resources(kind, &ids).await?);
    }

    let answers = asked
        .into_iter()
        .map(|(authority, action, kind, id, located)| {
            let resource = match located {
                Some(located) => Arc::new(located?),
                None => resources.get(&kind)?.get(id)?.clone(),
            };
            Some((authority?.clone(), action.clone(), resource))
        });
    Ok(answers.map(Decision).collect())
}

pub(super) fn checkable<'a>(
    caller: &Authority,
    user: &Id<User>,
    found: Option<&'a Principal>,
) -> Result<&'a Principal> {
    let not_found = || Error::not_found(Kind::User, &user.cast());
    let principal = found.ok_or_else(not_found)?;
    let resource = Resource::new(Kind::User, user.cast(), principal.home.clone());
    if caller.checkable_users().admits(&resource) {
        Ok(principal)
    } else if caller.view(Kind::User).admits(&resource) {
        Err(Error::Forbidden(
            "this needs access:check on that user's tenant".to_owned(),
        ))
    } else {
        Err(not_found())
    }
}

pub(super) fn kind_of(reader: &Reader, kind: ResourceKind, id: &AnyId) -> Kind {
    match kind {
        ResourceKind::Tenant if id.as_str() == reader.partner().as_str() => Kind::Partner,
        ResourceKind::Tenant => Kind::Client,
        ResourceKind::Device => Kind::Device,
        ResourceKind::CredentialSet => Kind::CredentialSet,
    }
}

pub(super) fn parse_action(text: &str) -> Result<Action> {
    Action::parse(text).map_err(|why| Error::violation("action", Fault::Invalid, why))
}
