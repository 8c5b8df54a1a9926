//! Adds or replaces a file's records in one transaction.

use super::listing::Listing;
use super::notes::Notes;
use super::plan::Plan;
use super::prune::{Prune, Pruned};
use super::returners::Returners;
use super::sheet::{Sheet, plan_sheet};
use super::{Directory, ImportError, ImportReport};
use crate::access::Approved;
use crate::model::{Error, Kind, PartnerId, Set, Source, Timestamp};
use crate::service::Operator;
use crate::store::Reader;

#[derive(Clone, Copy, Debug)]
pub enum Progress {
    Checking,
    /// This many steps are to come.
    Writing(usize),
    Advanced(usize),
}

pub(crate) enum ImportFile {
    Json(Directory),
    Sheet(Sheet),
}

/// What an import did, or would do.
pub(crate) struct Imported {
    /// Of the file's own records.
    pub report: ImportReport,
    pub pruned: Pruned,
    pub notes: Notes,
    pub returners: Returners,
    /// Empty unless it was a dry run.
    pub listing: Listing,
}

impl Operator<'_> {
    pub async fn import(
        &self,
        directory: Directory,
        dry_run: bool,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<ImportReport, ImportError> {
        let file = ImportFile::Json(directory);
        let Imported {
            report,
            notes,
            returners,
            ..
        } = self.import_file(file, None, dry_run, progress).await?;
        notes.lines().for_each(|note| tracing::warn!("{note}"));
        (returners.lines()).for_each(|person| tracing::warn!("switched on again: {person}"));
        Ok(report)
    }

    pub(crate) async fn import_file(
        &self,
        file: ImportFile,
        prune: Option<&Prune>,
        dry_run: bool,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<Imported, ImportError> {
        progress(Progress::Checking);
        let (store, now) = (&self.0.store, self.0.clock.now());
        if dry_run {
            let reader = store.snapshot(file.partner()).await?;
            let (mut plan, pruned) = file.plan(&reader, None, prune, now).await?;
            let mut returners = Returners::find(&reader, &plan.survey, now).await?;
            let changes = plan.all_changes(&reader).await?;
            returners.observe(&changes);
            return Ok(Imported {
                report: plan.survey.report,
                pruned,
                notes: plan.notes,
                returners,
                listing: Listing::new(changes, plan.generated),
            });
        }
        let (mut writer, last_serial) = match &file {
            ImportFile::Json(directory) => (store.write_or_found(&directory.partner).await?, None),
            // A sheet founds no partner, so that a slip in --partner cannot.
            ImportFile::Sheet(sheet) => {
                let missing = || Error::not_found(Kind::Partner, &sheet.partner().cast());
                let writer = store.write(sheet.partner()).await?.ok_or_else(missing)?;
                let last_serial = writer.last_serial(sheet.subject());
                (writer, Some(last_serial))
            }
        };
        let (mut plan, pruned) = file.plan(writer.reader(), last_serial, prune, now).await?;
        let report = plan.survey.report;
        // Each record is one step for itself and one for its audit event.
        let written = report.created + report.replaced + pruned.deactivated + pruned.deleted;
        progress(Progress::Writing(2 * written));
        let advance = |steps| progress(Progress::Advanced(steps));
        // Checking a large file takes long, and nothing was in force meanwhile.
        let written_at = self.0.clock.now();
        let mut returners = Returners::find(writer.reader(), &plan.survey, written_at).await?;
        writer.release_names(&plan.renamed).await?;
        while let Some(part) = plan.next_part(writer.reader()).await? {
            returners.observe(&part.changes);
            let approved =
                Approved::by_operator(Source::Import, part.changes).with_versions(part.versions);
            writer.write_part(&approved, written_at, &advance).await?;
        }
        let nothing_more = Approved::by_operator(Source::Import, Vec::new());
        writer.commit(&nothing_more, written_at, &advance).await?;
        Ok(Imported {
            report,
            pruned,
            notes: plan.notes,
            returners,
            listing: Listing::default(),
        })
    }
}

impl ImportFile {
    pub fn partner(&self) -> &PartnerId {
        match self {
            Self::Json(directory) => directory.partner(),
            Self::Sheet(sheet) => sheet.partner(),
        }
    }

    async fn plan(
        self,
        reader: &Reader,
        last_serial: Option<i64>,
        prune: Option<&Prune>,
        now: Timestamp,
    ) -> Result<(Plan, Pruned), ImportError> {
        let (mut plan, pruned) = match self {
            Self::Json(directory) => {
                let kinds = directory.sections.clone();
                let mut plan = Plan::of_directory(reader, directory, now).await?;
                let pruned = match prune {
                    Some(it) => (it.extend(&mut plan, reader, &kinds, &Set::default())).await?,
                    None => Pruned::default(),
                };
                (plan, pruned)
            }
            Self::Sheet(sheet) => plan_sheet(reader, sheet, last_serial, prune, now).await?,
        };
        for user in &plan.survey.kept_suspended {
            plan.notes.add(user, "users kept suspended", || {
                format!(
                    "{:?} is suspended, and stays off: no file lifts that",
                    user.name()
                )
            });
        }
        Ok((plan, pruned))
    }
}
