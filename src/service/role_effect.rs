//! What a role change would do to each person, today and from when an assignment ends.

use sha2::{Digest, Sha256};

use super::preview::{Instants, Sides};
use super::write::Planner;
use super::{Command, Session};
use crate::access::{Excerpt, Right, Shown, Summary, TenantSet, Term};
use crate::model::{Change, Error, Kind, Record, Result, Role};

pub(crate) struct RoleEffect {
    /// What is gained today, lost today, kept for longer, and lost sooner.
    pub summaries: [Summary; 4],
    /// From when each user keeps or loses what the last two say.
    pub turns: Instants,
    /// The rights for want of which something may be left out, and where they are needed.
    pub lacking: Vec<(Right, TenantSet)>,
    /// It changes with the effect, whichever excerpts are asked for.
    pub digest: String,
}

impl Session {
    /// Fails as the write would.
    pub(crate) async fn role_effect(
        &self,
        command: Command,
        excerpts: [Excerpt; 4],
    ) -> Result<RoleEffect> {
        let (reader, authority) = self.snapshot().await?;
        let planner = Planner::on_snapshot(&reader, &authority, self.now());
        let approved = planner.plan(command).await?;
        let change = approved.changes().first();
        let change = change.ok_or_else(|| Error::internal("a write without a subject"))?;
        Box::pin(planner.role_effect(change, excerpts)).await
    }
}

impl Planner<'_> {
    pub(super) async fn role_effect(
        &self,
        change: &Change,
        [gained, lost, longer, sooner]: [Excerpt; 4],
    ) -> Result<RoleEffect> {
        let sides = self.sides(change).await?;
        let (today, turns) = self.concerned(change, &sides);
        let shown = |excerpts| Shown {
            details: 0,
            summary: Some(excerpts),
        };
        let now = self.compare_sides(&sides, &today, shown([gained, lost]));
        let now = now.await?;
        let later = self.compare_sides(&sides, &turns, shown([longer, sooner]));
        let later = later.await?;
        let ([gained, lost], [longer, sooner]) = (now.summary, later.summary);
        let summaries = [gained, lost, longer, sooner];

        let mut lacking = Vec::from_iter(now.lacking.into_iter().chain(later.lacking));
        if self.authority.passes_on(change.object()) {
            lacking = self.lacking_at_home(lacking);
        }
        let mut digest = Sha256::new();
        summaries.iter().for_each(|it| digest.update(it.digest));
        // Who is concerned counts even where the caller may not see what they gain.
        for id in today.keys().chain(turns.keys()) {
            digest.update(format!("{:?}", (id.as_str(), sides.terms.get(id))));
        }
        Ok(RoleEffect {
            summaries,
            turns,
            lacking,
            digest: hex::encode(digest.finalize()),
        })
    }

    /// The users for whom something may change today, and those whose time with the role changes.
    fn concerned(&self, change: &Change, sides: &Sides) -> (Instants, Instants) {
        let records = change.before().zip(change.after());
        let is_same = records.is_some_and(|(before, after)| allow_the_same(before, after));
        let (mut today, mut turns) = (Instants::new(), Instants::new());
        for (user, [before, after]) in &sides.terms {
            if !is_same || before.is_some() != after.is_some() {
                today.insert(user.clone(), self.now);
            }
            if let Some(Term::Until(earlier)) = *before.min(after)
                && before != after
            {
                turns.insert(user.clone(), earlier);
            }
        }
        (today, turns)
    }

    /// Whoever passes a role on changes it only in their own client, and need not view all that it
    /// names there.
    fn lacking_at_home(&self, mut lacking: Vec<(Right, TenantSet)>) -> Vec<(Right, TenantSet)> {
        let home = TenantSet::one(self.authority.home());
        lacking.retain(|(right, _)| matches!(right, Right::Check));
        let kinds = [Kind::Device, Kind::CredentialSet].into_iter();
        let hidden = kinds.filter(|it| !self.authority.views_all(*it, &home));
        lacking.extend(hidden.map(|it| (Right::ViewAll(it), home.clone())));
        lacking
    }
}

fn allow_the_same(before: &Record, after: &Record) -> bool {
    let flags = |record: &Record| {
        let flags = |it: &Role| {
            [
                it.all_clients,
                it.clients_only,
                it.all_devices,
                it.all_credentials,
            ]
        };
        record.get::<Role>().map(flags)
    };
    let mut lists = Kind::Role.relations().filter(|it| !it.is_assignment());
    flags(before) == flags(after) && lists.all(|it| before.links.get(it) == after.links.get(it))
}
