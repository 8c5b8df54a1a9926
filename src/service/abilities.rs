//! What the caller could do to objects, as the guards of the write path would judge it now.

use futures_util::future::{BoxFuture, try_join_all};

use super::Session;
use super::write::{Deed, Planner};
use crate::model::{Code, Object, Result, Timestamp};

/// Enough for a full page with every question asked of it, and a bound on memory.
const AT_ONCE: usize = 8_000;

impl Session {
    /// In the order of `questions`. The guards run side by side, so they share their statements.
    ///
    /// They refuse a hidden object as they do an unknown one, so any object may be asked about.
    pub(crate) async fn may(&self, questions: &[(Deed, &Object)]) -> Result<Vec<bool>> {
        let mut verdicts = Vec::with_capacity(questions.len());
        for questions in questions.chunks(AT_ONCE) {
            verdicts.extend(self.judge_together(questions).await?);
        }
        Ok(verdicts)
    }

    async fn judge_together(&self, questions: &[(Deed, &Object)]) -> Result<Vec<bool>> {
        let planner = &Planner {
            reader: &self.reader().gathering(),
            authority: self.authority().await?,
            now: self.now(),
            last_serial: 0,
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
