//! Finds the primary among a URL's hosts, and keeps the pools pointed at it.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use sea_orm::sqlx::postgres::PgPool;
use sea_orm::sqlx::{self, ConnectOptions, Connection};

use super::host::{Host, Reached, within};
use super::judge::{Candidate, Judge, Unfit};
use crate::store::connection::open_error::OpenError;
use crate::store::tuned::probes;

const BETWEEN_LOOKS: Duration = Duration::from_millis(500);

/// Looks after one host.
pub struct Watcher {
    pub place: usize,
    pub host: Host,
    pub judge: Arc<Judge>,
}

/// Chooses the host to start with.
pub async fn find_primary(watchers: &[Watcher]) -> Result<Reached, OpenError> {
    let outcomes = join_all(watchers.iter().map(Watcher::approach)).await;
    let (mut best, mut reasons) = (None::<(&Watcher, Candidate, Reached)>, Vec::new());
    for (watcher, outcome) in watchers.iter().zip(outcomes) {
        match outcome {
            Ok((found, reached)) => {
                if best
                    .as_ref()
                    .is_none_or(|(_, best, _)| found.succeeds(*best))
                {
                    best = Some((watcher, found, reached));
                }
            }
            Err(Unfit::Unreachable(why)) if watchers.len() == 1 => {
                return Err(OpenError::Postgres(why));
            }
            Err(why) => reasons.push(format!("{}: {why}", watcher.host.name())),
        }
    }
    let (watcher, found, mut reached) =
        best.ok_or_else(|| OpenError::NoPrimary(reasons.join("; ")))?;
    let is_own = watcher.has_own_sessions(&mut reached).await;
    if !is_own.map_err(OpenError::Postgres)? {
        return Err(OpenError::SharedSessions);
    }
    watcher.judge.choose(found, || {});
    Ok(reached)
}

impl Watcher {
    /// When no connection could be had, it connects afresh, as the certificate may have changed.
    /// An only host is looked at just then.
    pub async fn watch(self, pools: [PgPool; 2]) {
        let (mut doubts, mut held, mut was_superseded) = (self.judge.primary.doubts(), None, false);
        loop {
            if !self.judge.has_several_hosts || doubts.has_changed().unwrap_or_default() {
                held = None;
                doubts.changed().await.ok();
            }
            let outcome = self.look(&mut held, &pools).await;
            let is_superseded = matches!(outcome, Err(Unfit::Superseded));
            if let Err(why) = outcome {
                self.judge.note_unfit(self.place);
                if is_superseded && !was_superseded {
                    tracing::warn!(host = self.host.name(), %why, "a database host is not used");
                }
            }
            was_superseded = is_superseded;
            tokio::time::sleep(BETWEEN_LOOKS).await;
        }
    }

    /// `held` keeps the connection from one look to the next.
    async fn look(&self, held: &mut Option<Reached>, pools: &[PgPool; 2]) -> Result<(), Unfit> {
        let mut reached = match held.take() {
            Some(reached) => reached,
            None => self.host.connect().await?,
        };
        let verdict = self.examine(&mut reached).await;
        if let Ok(found) = verdict
            && (self.judge.is_chosen(self.place)
                || self.judge.prefers(found) && self.has_own_sessions(&mut reached).await?)
        {
            let connect_there = || {
                pools
                    .iter()
                    .for_each(|it| it.set_connect_options(reached.options.clone()))
            };
            self.judge.choose(found, connect_there);
        }
        if !matches!(verdict, Err(Unfit::Unreachable(_))) {
            *held = Some(reached);
        }
        verdict.map(drop)
    }

    async fn approach(&self) -> Result<(Candidate, Reached), Unfit> {
        let mut reached = self.host.connect().await?;
        Ok((self.examine(&mut reached).await?, reached))
    }

    async fn examine(&self, reached: &mut Reached) -> Result<Candidate, Unfit> {
        let lineage = within(
            self.host.timeout,
            self.judge.examine(&mut reached.connection),
        )
        .await?;
        Ok(Candidate {
            place: self.place,
            lineage,
        })
    }

    /// Behind a pooler that pools by transaction, two clients meet the same server process, or one
    /// meets several. Nothing has been set or prepared yet, which would stay behind for other programs.
    async fn has_own_sessions(&self, reached: &mut Reached) -> Result<bool, sqlx::Error> {
        within(self.host.timeout, async {
            let (mut second, first) = (reached.options.connect().await?, &mut reached.connection);
            let before = [probes::process(first).await?, probes::process(first).await?];
            let other = probes::process(&mut second).await?;
            let after = probes::process(first).await?;
            second.close().await?;
            Ok(before == [after; 2] && other != after)
        })
        .await
    }
}
