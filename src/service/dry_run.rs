//! Whether a write would be accepted, without carrying it out.

use super::write::Planner;
use super::{Command, Session};
use crate::model::Result;

impl Session {
    /// Fails as the write would.
    pub(crate) async fn dry_run(&self, command: Command) -> Result<()> {
        let (reader, authority) = self.snapshot().await?;
        let planner = Planner::on_snapshot(&reader, &authority, self.now());
        planner.plan(command).await.map(drop)
    }
}
