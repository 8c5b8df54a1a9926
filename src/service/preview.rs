//! What a role change would do. It passes every check of the real write, on a snapshot.

use super::census::Census;
use super::visibility::visible_objects;
use super::write::Planner;
use super::{Command, Session};
use crate::access::{Comparison, Coverage, Holder, Impact, Policy, Resource, Shown, Summary};
use crate::model::{AnyId, Change, Error, Kind, Map, Record, Relation, Result, Set, Violation};

#[derive(Default)]
pub struct Preview {
    /// Why the write would be refused. If there are any, the impact is empty.
    pub violations: Vec<Violation>,
    pub impact: Impact,
    /// The impact leaves out users whom the caller may not check, or may leave out resources that
    /// they may not view.
    pub restricted: bool,
}

impl Session {
    pub async fn preview(&self, command: Command, max_details: usize) -> Result<Preview> {
        let shown = Shown {
            details: max_details,
            summary: false,
        };
        Ok(self.compare(command, shown).await?.0)
    }

    /// Without details.
    pub(crate) async fn preview_by_user(&self, command: Command) -> Result<(Preview, Summary)> {
        let shown = Shown {
            details: 0,
            summary: true,
        };
        self.compare(command, shown).await
    }

    async fn compare(&self, command: Command, shown: Shown) -> Result<(Preview, Summary)> {
        let (reader, authority) = self.snapshot().await?;
        let planner = Planner::on_snapshot(&reader, &authority, self.now());
        let approved = match planner.plan(command).await {
            Err(Error::Violations(violations)) => {
                let preview = Preview {
                    violations: violations.0,
                    ..Preview::default()
                };
                return Ok((preview, Summary::default()));
            }
            other => other?,
        };
        match approved.changes().first() {
            Some(change) => planner.impact(change, shown).await,
            None => Ok(Default::default()),
        }
    }
}

impl Planner<'_> {
    async fn impact(&self, change: &Change, shown: Shown) -> Result<(Preview, Summary)> {
        let (before, held_before) = self.side(change.before()).await?;
        let (after, held_after) = self.side(change.after()).await?;
        let (mut holders, mut restricted) = (Vec::new(), false);
        for holder in self.holders(change, &held_before, &held_after).await? {
            match self
                .authority
                .checkable_users()
                .admits(&Resource::of(&holder.user))
            {
                true => holders.push(holder),
                false => restricted = true,
            }
        }

        let sides = || before.iter().chain(&after);
        let reach = Coverage::of_roles(&self.reader.partner_tenant(), sides());
        let (mut census, mut lots) = (Census::new(self.reader, self.authority, &reach), Vec::new());
        if !holders.is_empty() {
            let others = holders.iter().flat_map(|it| &it.other_roles);
            let others = Map::from_iter(others.map(|it| (&it.role, it.as_ref())));
            let policies = Vec::from_iter(others.into_values().chain(sides()));
            for kind in [
                Kind::Partner,
                Kind::Client,
                Kind::Device,
                Kind::CredentialSet,
            ] {
                let tenants = census.reached(kind).tenants;
                restricted |= kind != Kind::Partner && !self.authority.views_all(kind, &tenants);
                lots.extend(census.count(kind, &policies).await?);
            }
        }
        let compare =
            move || Comparison::of(before.as_ref(), after.as_ref(), &holders, lots, shown);
        let comparison = tokio::task::spawn_blocking(compare).await;
        let comparison = comparison.map_err(Error::internal)?;
        let samples = census.sample(comparison.unlisted()).await?;
        let (impact, summary) = comparison.finish(&samples);
        let preview = Preview {
            violations: Vec::new(),
            impact,
            restricted,
        };
        Ok((preview, summary))
    }

    /// What the role allows on one side of the change, and to whom it is then given.
    async fn side(&self, record: Option<&Record>) -> Result<(Option<Policy>, Set<AnyId>)> {
        let Some(record) = record else {
            return Ok((None, Set::default()));
        };
        let in_force = |relation| -> Vec<AnyId> {
            let assignments = record.links.get(relation).iter();
            assignments
                .filter(|(_, end)| self.now.is_before_end(**end))
                .map(|(id, _)| id.clone())
                .collect()
        };
        let mut users = Set::from_iter(in_force(Relation::Users));
        for group in self
            .reader
            .records(Kind::UserGroup, &in_force(Relation::UserGroups))
            .await?
            .values()
        {
            users.extend(group.links.ids(Relation::UserGroupMembers));
        }
        Ok((self.policy_of(record).await?, users))
    }

    /// In id order, and only those who can hold anything.
    async fn holders(
        &self,
        change: &Change,
        before: &Set<AnyId>,
        after: &Set<AnyId>,
    ) -> Result<Vec<Holder>> {
        let mut ids: Vec<_> = before.union(after).cloned().collect();
        ids.sort();
        let mut users = visible_objects(self.reader, self.authority, Kind::User, &ids).await?;
        let principals = self
            .reader
            .principals(&ids.iter().map(|id| id.cast()).collect::<Vec<_>>())
            .await?;
        let assignments = principals.values().flat_map(|it| it.in_force(self.now));
        let roles: Vec<_> = assignments.map(|it| it.role.clone()).collect();
        let mut policies = self.reader.policies(&roles).await?;
        policies.remove(&change.object().typed_id());
        let holder = |id: &AnyId| {
            let principal = principals.get(&id.cast()).filter(|it| it.enabled)?;
            let others = principal
                .in_force(self.now)
                .filter_map(|it| policies.get(&it.role).cloned());
            Some(Holder {
                user: users.remove(id)?,
                held_before: before.contains(id),
                held_after: after.contains(id),
                other_roles: others.collect(),
            })
        };
        Ok(ids.iter().filter_map(holder).collect())
    }
}
