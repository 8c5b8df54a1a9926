//! What a role change would do. It passes every check of the real write, on a snapshot.

use std::sync::Arc;

use super::visibility::visible_objects;
use super::write::Planner;
use super::{Command, Criterion, Filter, Session};
use crate::access::{Coverage, Holder, Impact, Policy, Resource, Summary};
use crate::model::{AnyId, Change, Error, Kind, Record, Relation, Result, Set, Violation};

/// Bounds memory, as a preview holds all its resources at once.
const MAX_RESOURCES: usize = 250_000;
const CHUNK: usize = 10_000;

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
        Ok(self.preview_by_user(command, max_details).await?.0)
    }

    pub(crate) async fn preview_by_user(
        &self,
        command: Command,
        max_details: usize,
    ) -> Result<(Preview, Summary)> {
        let (reader, authority) = self.snapshot().await?;
        let planner = Planner {
            reader: &reader,
            authority: &authority,
            now: self.now(),
            last_serial: 0,
            memo: None,
        };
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
            Some(change) => planner.impact(change, max_details).await,
            None => Ok(Default::default()),
        }
    }
}

impl Planner<'_> {
    async fn impact(&self, change: &Change, max_details: usize) -> Result<(Preview, Summary)> {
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

        let mut resources = Vec::new();
        if !holders.is_empty() {
            let reach =
                Coverage::of_roles(&self.reader.partner_tenant(), before.iter().chain(&after));
            for kind in [
                Kind::Partner,
                Kind::Client,
                Kind::Device,
                Kind::CredentialSet,
            ] {
                let reached = reach.clone().into_selection(kind);
                restricted |=
                    kind != Kind::Partner && !self.authority.views_all(kind, &reached.tenants);
                let criteria = [
                    Criterion::In(reached),
                    Criterion::In(self.authority.view(kind).clone()),
                ];
                self.load(kind, &criteria, &mut resources).await?;
            }
        }
        let compare = move || {
            Impact::summarized(
                before.as_ref(),
                after.as_ref(),
                &holders,
                resources,
                max_details,
            )
        };
        let compared = tokio::task::spawn_blocking(compare).await;
        let (impact, summary) = compared.map_err(Error::internal)?;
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

    async fn load(
        &self,
        kind: Kind,
        criteria: &[Criterion],
        resources: &mut Vec<Arc<Resource>>,
    ) -> Result<()> {
        let filter = Filter::new(kind, criteria.to_vec());
        let ids = self.reader.lists().ids(&filter).await?;
        if resources.len() + ids.len() > MAX_RESOURCES {
            let message = format!(
                "a preview covers at most {MAX_RESOURCES} resources, and this role reaches more"
            );
            return Err(Error::LimitExceeded(message));
        }
        for ids in ids.chunks(CHUNK) {
            let mut placed = self.reader.resources(kind, ids).await?;
            resources.extend(ids.iter().filter_map(|id| placed.remove(id)));
        }
        Ok(())
    }
}
