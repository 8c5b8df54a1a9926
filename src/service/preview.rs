//! What a role change would do. It passes every check of the real write, on a snapshot.

use std::collections::BTreeMap;

use super::census::Census;
use super::visibility::visible_objects;
use super::write::Planner;
use super::{Command, Session};
use crate::access::{
    Comparison, Coverage, Holder, Impact, Policy, Resource, Right, Shown, Summary, TenantSet, Term,
};
use crate::model::{
    AnyId, Change, Error, Id, Kind, Map, Record, Relation, Result, Role, Timestamp, Violation,
};

#[derive(Default)]
pub struct Preview {
    /// Why the write would be refused. If there are any, the impact is empty.
    pub violations: Vec<Violation>,
    pub impact: Impact,
    /// The impact leaves out users whom the caller may not check, or may leave out resources that
    /// they may not view.
    pub restricted: bool,
}

/// A role before a change and after it.
pub(super) struct Sides {
    role: Id<Role>,
    pub policies: [Option<Policy>; 2],
    /// For how long each user holds it, if they do now.
    pub terms: BTreeMap<AnyId, [Option<Term>; 2]>,
}

/// The users to compare, each at some instant.
pub(super) type Instants = BTreeMap<AnyId, Timestamp>;

pub(super) struct Compared {
    pub impact: Impact,
    pub summary: [Summary; 2],
    /// The rights for want of which something may be left out, and where they are needed.
    pub lacking: Vec<(Right, TenantSet)>,
}

impl Session {
    pub async fn preview(&self, command: Command, max_details: usize) -> Result<Preview> {
        let (reader, authority) = self.snapshot().await?;
        let planner = Planner::on_snapshot(&reader, &authority, self.now());
        let approved = match planner.plan(command).await {
            Err(Error::Violations(violations)) => {
                return Ok(Preview {
                    violations: violations.0,
                    ..Preview::default()
                });
            }
            other => other?,
        };
        let Some(change) = approved.changes().first() else {
            return Ok(Preview::default());
        };
        let sides = planner.sides(change).await?;
        let everyone = Instants::from_iter(sides.terms.keys().map(|id| (id.clone(), planner.now)));
        let shown = Shown {
            details: max_details,
            summary: None,
        };
        let compared = planner.compare_sides(&sides, &everyone, shown).await?;
        Ok(Preview {
            violations: Vec::new(),
            impact: compared.impact,
            restricted: !compared.lacking.is_empty(),
        })
    }
}

impl Planner<'_> {
    pub(super) async fn sides(&self, change: &Change) -> Result<Sides> {
        let (mut before, mut after) = (change.before().cloned(), change.after().cloned());
        // Whoever loses one assignment may keep another, which a partial record does not show.
        if let Some(part) = change.before().filter(|it| it.links.is_partial()) {
            let whole = self
                .reader
                .with_links(Kind::Role, vec![part.object.clone()]);
            before = whole.await?.pop();
            after = before.clone().and_then(|it| change.applied_to(it));
        }
        let mut sides = Sides {
            role: change.object().typed_id(),
            policies: [None, None],
            terms: BTreeMap::new(),
        };
        for (side, record) in [before, after].into_iter().enumerate() {
            let Some(record) = record else { continue };
            sides.policies[side] = self.policy_of(&record).await?;
            for (user, term) in self.terms_of_holders(&record).await? {
                let longest = &mut sides.terms.entry(user).or_default()[side];
                *longest = Some(term).max(*longest);
            }
        }
        Ok(sides)
    }

    pub(super) async fn compare_sides(
        &self,
        sides: &Sides,
        instants: &Instants,
        shown: Shown,
    ) -> Result<Compared> {
        let (mut holders, mut unchecked) = (Vec::new(), TenantSet::default());
        for holder in self.holders(sides, instants).await? {
            let checkable = self.authority.checkable_users();
            match checkable.admits(&Resource::of(&holder.user)) {
                true => holders.push(holder),
                false => unchecked = unchecked.with(holder.user.owner(), true),
            }
        }
        let mut lacking =
            Vec::from_iter((!unchecked.is_empty()).then_some((Right::Check, unchecked)));

        let own = || sides.policies.iter().flatten();
        let reach = Coverage::of_roles(&self.reader.partner_tenant(), own());
        let (mut census, mut lots) = (Census::new(self.reader, self.authority, &reach), Vec::new());
        if !holders.is_empty() {
            let others = holders.iter().flat_map(|it| &it.other_roles);
            let others = Map::from_iter(others.map(|it| (&it.role, it.as_ref())));
            let policies = Vec::from_iter(others.into_values().chain(own()));
            for kind in [
                Kind::Partner,
                Kind::Client,
                Kind::Device,
                Kind::CredentialSet,
            ] {
                let tenants = census.reached(kind).tenants;
                if kind != Kind::Partner && !self.authority.views_all(kind, &tenants) {
                    lacking.push((Right::ViewAll(kind), tenants));
                }
                lots.extend(census.count(kind, &policies).await?);
            }
        }
        let [before, after] = sides.policies.clone();
        let compare =
            move || Comparison::of(before.as_ref(), after.as_ref(), &holders, lots, shown);
        let comparison = tokio::task::spawn_blocking(compare).await;
        let comparison = comparison.map_err(Error::internal)?;
        let samples = census.sample(comparison.unlisted()).await?;
        let (impact, summary) = comparison.finish(&samples);
        Ok(Compared {
            impact,
            summary,
            lacking,
        })
    }

    /// One for each way in which a user holds the role now.
    async fn terms_of_holders(&self, role: &Record) -> Result<Vec<(AnyId, Term)>> {
        let in_force = |relation| -> Vec<(AnyId, Term)> {
            let assignments = role.links.get(relation).iter();
            assignments
                .filter(|(_, end)| self.now.is_before_end(**end))
                .map(|(id, end)| (id.clone(), Term::ending(*end)))
                .collect()
        };
        let (mut terms, given) = (in_force(Relation::Users), in_force(Relation::UserGroups));
        let ids = Vec::from_iter(given.iter().map(|it| it.0.clone()));
        let groups = self.reader.records(Kind::UserGroup, &ids).await?;
        for (id, term) in given {
            let members = groups
                .get(&id)
                .map(|it| it.links.ids(Relation::UserGroupMembers));
            terms.extend(members.into_iter().flatten().map(|user| (user, term)));
        }
        Ok(terms)
    }

    /// In id order, and only those who can hold anything.
    async fn holders(&self, sides: &Sides, instants: &Instants) -> Result<Vec<Holder>> {
        let ids = Vec::from_iter(instants.keys().cloned());
        let mut users = visible_objects(self.reader, self.authority, Kind::User, &ids).await?;
        let principals = self
            .reader
            .principals(&ids.iter().map(|id| id.cast()).collect::<Vec<_>>())
            .await?;
        let assignments = principals.values().flat_map(|it| it.in_force(self.now));
        let roles: Vec<_> = assignments.map(|it| it.role.clone()).collect();
        let mut policies = self.reader.policies(&roles).await?;
        policies.remove(&sides.role);
        let holder = |(id, instant): (&AnyId, &Timestamp)| {
            let principal = principals.get(&id.cast()).filter(|it| it.enabled)?;
            let others = principal
                .in_force(*instant)
                .filter_map(|it| policies.get(&it.role).cloned());
            let terms = sides.terms.get(id)?;
            let [held_before, held_after] = terms.map(|it| it > Some(Term::Until(*instant)));
            Some(Holder {
                user: users.remove(id)?,
                held_before,
                held_after,
                other_roles: others.collect(),
            })
        };
        Ok(instants.iter().filter_map(holder).collect())
    }
}
