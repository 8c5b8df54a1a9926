//! What the caller could do to objects, as the guards of the write path would judge it now.

use futures_util::future::{BoxFuture, try_join_all};

use super::Session;
use super::write::{Deed, Memo, Obstacle, Planner};
use crate::model::{Code, Object, Result, Timestamp};
use crate::store::MAX_ROWS;

/// Enough for a full page with every question asked of it.
const MOST_AT_ONCE: usize = 8_000;

impl Session {
    /// In the order of `questions`. The guards run side by side, so they share their statements.
    ///
    /// They refuse a hidden object as they do an unknown one, so any object may be asked about.
    pub(crate) async fn may(&self, questions: &[(Deed, &Object)]) -> Result<Vec<bool>> {
        let mut verdicts = Vec::with_capacity(questions.len());
        let mut at_once = MOST_AT_ONCE;
        while let rest @ [_, ..] = &questions[verdicts.len()..] {
            let batch = &rest[..at_once.min(rest.len())];
            match self.judge_together(batch).await {
                // Their lists are too long to be in memory together.
                Err(why) if why.code() == Code::LimitExceeded && batch.len() > 1 => {
                    at_once = batch.len().div_ceil(4);
                }
                judged => verdicts.extend(judged?),
            }
            // With everything in the cache, nothing else would let other requests in.
            tokio::task::yield_now().await;
        }
        Ok(verdicts)
    }

    /// What stands in the way of each deed, if anything does.
    pub(crate) async fn obstacles(
        &self,
        object: &Object,
        deeds: &[Deed],
    ) -> Result<Vec<Option<Obstacle>>> {
        let planner = Planner {
            reader: self.reader(),
            authority: self.authority().await?,
            now: self.now(),
            last_serial: 0,
            memo: None,
        };
        let mut obstacles = Vec::with_capacity(deeds.len());
        for deed in deeds {
            obstacles.push(Box::pin(planner.obstacle(*deed, object)).await?);
        }
        Ok(obstacles)
    }

    async fn judge_together(&self, questions: &[(Deed, &Object)]) -> Result<Vec<bool>> {
        // One question is allowed all that its write would be.
        let most_entries = (questions.len() > 1).then_some(MAX_ROWS);
        let planner = &Planner {
            reader: &self.reader().gathering(most_entries),
            authority: self.authority().await?,
            now: self.now(),
            last_serial: 0,
            memo: Some(&Memo::new(most_entries)),
        };
        let verdicts = questions
            .iter()
            .map(|(deed, object)| judge(planner, *deed, object));
        try_join_all(Vec::from_iter(verdicts)).await
    }

    /// When the caller's own assignments end, the latest first. What they may hand on changes only then.
    pub(crate) async fn own_expiries(&self) -> Result<Vec<Timestamp>> {
        Ok(self.authority().await?.expiries())
    }
}

fn judge<'a>(planner: &'a Planner, deed: Deed, object: &'a Object) -> BoxFuture<'a, Result<bool>> {
    Box::pin(async move {
        match planner.rehearse(deed, object).await {
            Err(why)
                if matches!(
                    why.code(),
                    Code::NotFound | Code::Forbidden | Code::Conflict
                ) =>
            {
                Ok(false)
            }
            verdict => verdict,
        }
    })
}
