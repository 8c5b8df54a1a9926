//! Works out what a JSON file would change, or everything that is wrong with it, a batch at a time.
//!
//! All batches are checked before any is written, and each is then worked out again. That gives the same
//! changes, because a batch reads only its own stored records, and those that the file does not have.

use super::context::Context;
use super::dependents::Dependents;
use super::directory::Directory;
use super::error::{ImportError, Origin, Problem};
use super::file_ids::FileIds;
use super::notes::Notes;
use super::omission::keep_restrictions;
use super::parse::read_record;
use super::replacement::{change, draft};
use super::spool::Spool;
use super::stored::{key_of, known, load};
use super::survey::Survey;
use crate::model::{
    AnyId, Change, Error, Fault, Kind, Map, Object, Result, Set, Timestamp, Versions, Violations,
};
use crate::service::draft::Draft;
use crate::service::validate::{Known, NewNames, validate_batch};
use crate::store::Reader;

/// Changes that are written together.
#[derive(Default)]
pub struct Part {
    pub changes: Vec<Change>,
    /// Those that the file gives.
    pub versions: Versions,
}

pub struct Batches {
    records: Spool,
    pub ids: FileIds,
    /// It is an export, and its partner is new.
    restores: bool,
    /// As they will be. Of anything else, a reference needs only the owner.
    permission_sets: Map<AnyId, Object>,
    now: Timestamp,
}

/// What the batches so far have shown.
#[derive(Default)]
pub struct Findings {
    pub survey: Survey,
    pub notes: Notes,
    pub names: NewNames,
    /// Of stored records that are not in the file.
    pub consequences: Vec<Change>,
    problems: Vec<Problem>,
    /// Those ids that the file has more than once.
    repeated: Set<(Kind, AnyId)>,
}

#[derive(Default)]
struct Drafted {
    drafts: Vec<Draft>,
    contexts: Vec<Context>,
}

impl Batches {
    pub async fn check(
        reader: &Reader,
        directory: Directory,
        now: Timestamp,
    ) -> Result<(Self, Findings), ImportError> {
        let partner = reader.partner().cast();
        let mut batches = Self {
            records: directory.records,
            ids: directory.ids,
            restores: directory.is_export
                && reader.object(Kind::Partner, &partner).await?.is_none(),
            permission_sets: Map::default(),
            now,
        };
        let mut findings = batches.check_all(reader, Set::default()).await?;
        // A name may have seemed taken that a later batch gives up.
        if !findings.problems.is_empty() && !findings.names.renamed.is_empty() {
            findings = batches.check_all(reader, findings.names.renamed).await?;
        }
        let mut problems = directory.problems;
        problems.append(&mut findings.problems);
        match problems.is_empty() {
            true => Ok((batches, findings)),
            false => Err(ImportError::Refused(problems)),
        }
    }

    /// None after the last. Earlier ones may have been written.
    pub async fn part(&mut self, reader: &Reader, number: usize) -> Result<Option<Part>> {
        let mut again = Findings::default();
        let Some(drafted) = self.drafted(reader, number, &mut again).await? else {
            return Ok(None);
        };
        let part = self.judged(reader, drafted, &mut again, false).await?;
        match again.problems.first() {
            Some(problem) => Err(Error::internal(format!("checked, and yet {problem}"))),
            None => Ok(Some(part)),
        }
    }

    async fn check_all(
        &mut self,
        reader: &Reader,
        renamed: Set<(Kind, AnyId)>,
    ) -> Result<Findings> {
        let (mut findings, mut dependents, mut number) =
            (Findings::default(), Dependents::default(), 0);
        findings.names.renamed = renamed;
        while let Some(drafted) = self.drafted(reader, number, &mut findings).await? {
            let part = self.judged(reader, drafted, &mut findings, true).await?;
            dependents.add(&part.changes, &mut findings.notes);
            findings.survey.add(&part.changes);
            number += 1;
        }

        let mut drafted = Drafted::default();
        for (before, after) in dependents
            .referrers(reader, &self.ids, &mut findings.notes)
            .await?
        {
            drafted.drafts.push(Draft::new(after, None));
            drafted.contexts.push(Context {
                origin: Origin::Database,
                stored: Some(before),
                version: None,
                updated: None,
            });
        }
        let mut part = self.judged(reader, drafted, &mut findings, true).await?;
        part.changes.extend(dependents.keys(reader).await?);
        part.changes.retain(Change::has_effect);
        findings.survey.add(&part.changes);
        findings.consequences = part.changes;
        Ok(findings)
    }

    async fn drafted(
        &mut self,
        reader: &Reader,
        number: usize,
        findings: &mut Findings,
    ) -> Result<Option<Drafted>> {
        let Some((kind, records)) = self.records.batch(number).map_err(Error::internal)? else {
            return Ok(None);
        };
        let records = records.into_iter().map(|(index, record)| {
            let parsed = read_record(kind, index, &record).parsed;
            parsed.ok_or_else(|| Error::internal("a record could be read only once"))
        });
        let records = records.collect::<Result<Vec<_>>>()?;
        let mut stored = load(reader, records.iter().map(|it| key_of(&it.object)), true).await?;
        let mut drafted = Drafted::default();
        for mut parsed in records {
            let key = key_of(&parsed.object);
            let before = stored.remove(&key);
            if let Some(before) = &before {
                keep_restrictions(&mut parsed, before, &mut findings.notes);
            }
            let (mut draft, context) = draft(reader, parsed, before, self.now);
            if kind == Kind::PermissionSet {
                let set = draft.object.clone();
                self.permission_sets.insert(key.1.clone(), set);
            }
            let rival = if kind == Kind::Client && key.1.as_str() == reader.partner().as_str() {
                Some("the partner")
            } else {
                let is_later = self.ids.is_repeated(&key) && !findings.repeated.insert(key);
                is_later.then_some("an earlier record")
            };
            if let Some(rival) = rival {
                let (violations, message) = (
                    &mut draft.edits.violations,
                    format!("is the id of {rival} too"),
                );
                violations.add(kind.id_field(), Fault::Taken, message);
            }
            drafted.drafts.push(draft);
            drafted.contexts.push(context);
        }
        Ok(Some(drafted))
    }

    async fn judged(
        &self,
        reader: &Reader,
        drafted: Drafted,
        findings: &mut Findings,
        compares_names: bool,
    ) -> Result<Part> {
        let Drafted {
            mut drafts,
            contexts,
        } = drafted;
        let known = known(reader, &drafts, |kind, id| self.in_file(kind, id)).await?;
        for (draft, context) in drafts.iter_mut().zip(&contexts) {
            draft.edits.stored = context.stored.as_ref().map(|it| it.object.clone());
            draft.edits.excused = self.restores.then(Violations::default);
            check_owner(reader, draft, &known);
        }
        let names = compares_names.then_some(&mut findings.names);
        validate_batch(reader, &mut drafts, &known, names).await?;

        let mut part = Part::default();
        for (draft, context) in drafts.into_iter().zip(contexts) {
            for fault in draft.edits.excused.iter().flat_map(|it| &it.0) {
                findings.notes.add(&draft.object, "names to change", || {
                    format!("restored as exported, but should be renamed ({fault})")
                });
            }
            let (record, violations) = draft.finish();
            let (kind, id) = key_of(&record.object);
            let problems = Problem::all(kind, context.origin, Some(&id), violations.0);
            findings.problems.extend(problems);
            if let Some(version) = context.version {
                part.versions.set(&record.object, version);
            }
            part.changes.push(change(record, context, self.now));
        }
        Ok(part)
    }

    fn in_file(&self, kind: Kind, id: &AnyId) -> Option<Object> {
        let set = self.permission_sets.get(id);
        let set = set.filter(|_| kind == Kind::PermissionSet).cloned();
        set.or_else(|| Some(Object::blank(kind, id, self.ids.owner_of(kind, id)?)))
    }
}

fn check_owner(reader: &Reader, draft: &mut Draft, known: &Known) {
    let (kind, owner) = (draft.object.kind(), draft.object.owner().cast());
    let (fault, message) = match owner.as_str() == reader.partner().as_str() {
        true if kind.belongs_to_client() => (
            Fault::WrongTenant,
            "must be a client, not the partner".to_owned(),
        ),
        false if !known.contains_key(&(Kind::Client, owner.clone())) => (
            Fault::UnknownReference,
            format!("{} was not found", Kind::Client.describe(&owner)),
        ),
        _ => return,
    };
    draft
        .edits
        .violations
        .add(kind.owner_field(), fault, message);
}
