//! Adds or replaces a file's records in one transaction.

use super::notes::Notes;
use super::{Directory, ImportError, plan_import};
use crate::access::Approved;
use crate::model::{Change, Operation, Source};
use crate::service::Operator;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ImportReport {
    pub created: usize,
    pub replaced: usize,
    pub unchanged: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Progress {
    Checking,
    /// This many steps are to come.
    Writing(usize),
    Advanced(usize),
}

impl Operator<'_> {
    pub async fn import(
        &self,
        directory: Directory,
        dry_run: bool,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<ImportReport, ImportError> {
        let (report, notes) = self.import_with_notes(directory, dry_run, progress).await?;
        notes.lines().for_each(|note| tracing::warn!("{note}"));
        Ok(report)
    }

    pub(crate) async fn import_with_notes(
        &self,
        directory: Directory,
        dry_run: bool,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<(ImportReport, Notes), ImportError> {
        progress(Progress::Checking);
        let (store, now) = (&self.0.store, self.0.clock.now());
        if dry_run {
            let reader = store.snapshot(&directory.partner).await?;
            let plan = plan_import(&reader, directory, now).await?;
            return Ok((ImportReport::of(&plan.changes), plan.notes));
        }
        let writer = store.write_or_found(&directory.partner).await?;
        let plan = plan_import(writer.reader(), directory, now).await?;
        let report = ImportReport::of(&plan.changes);
        // Each record is one step for itself and one for its audit event.
        progress(Progress::Writing(2 * (report.created + report.replaced)));
        let approved =
            Approved::by_operator(Source::Import, plan.changes).with_versions(plan.versions);
        writer
            .commit(&approved, now, &|steps| progress(Progress::Advanced(steps)))
            .await?;
        Ok((report, plan.notes))
    }
}

impl ImportReport {
    fn of(changes: &[Change]) -> Self {
        let created = changes
            .iter()
            .filter(|it| it.operation() == Operation::Create)
            .count();
        let unchanged = changes.iter().filter(|it| !it.has_effect()).count();
        Self {
            created,
            replaced: changes.len() - created - unchanged,
            unchanged,
        }
    }
}
