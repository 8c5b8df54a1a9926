//! What an import will write, in parts, so that a large file is never in memory whole.

use super::batches::{Batches, Part};
use super::directory::Directory;
use super::error::ImportError;
use super::file_ids::{FileIds, FileIdsBuilder};
use super::notes::Notes;
use super::survey::Survey;
use crate::model::{AnyId, Change, Kind, Result, Set, Timestamp};
use crate::service::write::mark_updated;
use crate::store::Reader;

pub struct Plan {
    records: Records,
    /// The changes after the file's own, which are to stored records that it does not have.
    pub consequences: Vec<Change>,
    /// Pruned devices, which every list loses.
    pub gone: Set<AnyId>,
    /// The users and roles whose name another part may take.
    pub renamed: Set<(Kind, AnyId)>,
    pub survey: Survey,
    pub notes: Notes,
    /// Ids that were made up, and would be others in another run.
    pub generated: Set<AnyId>,
    parts_given: usize,
    now: Timestamp,
}

enum Records {
    Json(Box<Batches>),
    /// Already worked out.
    Sheet(Option<Part>, FileIds),
}

impl Plan {
    pub async fn of_directory(
        reader: &Reader,
        directory: Directory,
        now: Timestamp,
    ) -> Result<Self, ImportError> {
        let (batches, findings) = Batches::check(reader, directory, now).await?;
        Ok(Self {
            consequences: findings.consequences,
            renamed: findings.names.renamed,
            survey: findings.survey,
            ..Self::new(Records::Json(batches.into()), findings.notes, now)
        })
    }

    pub fn of_sheet(changes: Vec<Change>, notes: Notes, now: Timestamp) -> Self {
        let (mut ids, mut survey) = (FileIdsBuilder::default(), Survey::default());
        changes.iter().for_each(|it| ids.add(it.object()));
        survey.add(&changes);
        let part = Part {
            changes,
            ..Part::default()
        };
        Self {
            survey,
            ..Self::new(Records::Sheet(Some(part), ids.finish()), notes, now)
        }
    }

    fn new(records: Records, notes: Notes, now: Timestamp) -> Self {
        Self {
            records,
            consequences: Vec::new(),
            gone: Set::default(),
            renamed: Set::default(),
            survey: Survey::default(),
            notes,
            generated: Set::default(),
            parts_given: 0,
            now,
        }
    }

    pub fn ids(&self) -> &FileIds {
        match &self.records {
            Records::Json(batches) => &batches.ids,
            Records::Sheet(_, ids) => ids,
        }
    }

    /// In the order in which they can be written. None after the last.
    pub async fn next_part(&mut self, reader: &Reader) -> Result<Option<Part>> {
        let of_file = match &mut self.records {
            Records::Json(batches) => batches.part(reader, self.parts_given).await?,
            Records::Sheet(part, _) => part.take(),
        };
        self.parts_given += 1;
        let is_of_file = of_file.is_some();
        let mut part = of_file.unwrap_or_else(|| Part {
            changes: std::mem::take(&mut self.consequences),
            ..Part::default()
        });
        if !self.gone.is_empty() {
            for change in &mut part.changes {
                self.unlink(change, is_of_file);
            }
        }
        Ok((is_of_file || !part.changes.is_empty()).then_some(part))
    }

    /// Those that have an effect.
    pub async fn all_changes(&mut self, reader: &Reader) -> Result<Vec<Change>> {
        let mut changes = Vec::new();
        while let Some(part) = self.next_part(reader).await? {
            changes.extend(part.changes.into_iter().filter(Change::has_effect));
        }
        Ok(changes)
    }

    /// A role or group that loses a pruned device gets a new version and an audit event.
    fn unlink(&mut self, change: &mut Change, is_of_file: bool) {
        let is_marked = change.has_effect();
        let (before, after) = match change {
            Change::Create(after) => (None, after),
            Change::Update { before, after } => (Some(before), after),
            Change::Delete(_) => return,
        };
        after.links.retain(|relation, id| {
            let goes = relation.target() == Kind::Device && self.gone.contains(id);
            if goes && is_of_file {
                self.notes
                    .add(&after.object, "references to pruned devices", || {
                        format!(
                            "loses {}, which the file names but no longer has",
                            Kind::Device.describe(id)
                        )
                    });
            }
            !goes
        });
        if let Some(before) = before.filter(|_| !is_marked) {
            mark_updated(before, after, self.now);
        }
    }
}
