//! Works out what an import would change, or everything that is wrong with it.

use super::context::Context;
use super::error::{ImportError, Origin, Problem};
use super::notes::Notes;
use super::omission::keep_restrictions;
use super::parse::Directory;
use super::replacement::{change, draft};
use super::stored::{dependents, key_of, known, load};
use crate::model::{AnyId, Change, Fault, Kind, Set, Timestamp, Versions, Violations};
use crate::service::draft::Draft;
use crate::service::validate::{Known, validate};
use crate::store::Reader;

pub struct Plan {
    pub changes: Vec<Change>,
    /// Those that the file gives.
    pub versions: Versions,
    pub notes: Notes,
    /// Ids that were made up, and would be others in another run.
    pub generated: Set<AnyId>,
}

pub async fn plan_import(
    reader: &Reader,
    directory: Directory,
    now: Timestamp,
) -> Result<Plan, ImportError> {
    let Directory {
        records,
        mut problems,
        malformed,
        is_export,
        ..
    } = directory;
    let mut stored = load(reader, records.iter().map(|it| key_of(&it.object)), true).await?;
    let restores = is_export && !stored.contains_key(&(Kind::Partner, reader.partner().cast()));
    let mut notes = Notes::default();
    let (mut drafts, mut contexts) = (Vec::new(), Vec::new());
    let mut in_file = Set::default();
    for mut parsed in records {
        let key = key_of(&parsed.object);
        let before = stored.remove(&key);
        if let Some(before) = &before {
            keep_restrictions(&mut parsed, before, &mut notes);
        }
        let (mut draft, context) = draft(reader, parsed, before, now);
        let is_partner = key.0 == Kind::Client && key.1.as_str() == reader.partner().as_str();
        if is_partner || !in_file.insert(key.clone()) {
            let rival = if is_partner {
                "the partner"
            } else {
                "an earlier record"
            };
            let message = format!("is the id of {rival} too");
            draft
                .edits
                .violations
                .add(key.0.id_field(), Fault::Taken, message);
        }
        drafts.push(draft);
        contexts.push(context);
    }
    for (before, after) in dependents(reader, &drafts, &contexts, &in_file).await? {
        drafts.push(Draft::new(after, None));
        contexts.push(Context {
            origin: Origin::Database,
            stored: Some(before),
            version: None,
            updated: None,
        });
    }

    let known = known(reader, &drafts, malformed).await?;
    for (draft, context) in drafts.iter_mut().zip(&contexts) {
        draft.edits.stored = context.stored.as_ref().map(|it| it.object.clone());
        draft.edits.excused = restores.then(Violations::default);
        check_owner(reader, draft, &known);
    }
    validate(reader, &mut drafts, &known).await?;

    let (mut changes, mut versions) = (Vec::with_capacity(drafts.len()), Versions::default());
    for (draft, context) in drafts.into_iter().zip(contexts) {
        for fault in draft.edits.excused.iter().flat_map(|it| &it.0) {
            notes.add(&draft.object, "names to change", || {
                format!("restored as exported, but should be renamed ({fault})")
            });
        }
        let (record, violations) = draft.finish();
        let (kind, id) = key_of(&record.object);
        problems.extend(Problem::all(kind, context.origin, Some(&id), violations.0));
        if let Some(version) = context.version {
            versions.set(&record.object, version);
        }
        let in_file = matches!(context.origin, Origin::File { .. });
        changes.extend(Some(change(record, context, now)).filter(|it| in_file || it.has_effect()));
    }
    match problems.is_empty() {
        true => Ok(Plan {
            changes,
            versions,
            notes,
            generated: Set::default(),
        }),
        false => Err(ImportError::Refused(problems)),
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
