//! Adds or replaces a file's records in one transaction. Its cost follows the file's size: of what
//! is stored, it reads only what the file replaces or refers to.

use std::sync::Arc;

use super::parse::{Details, Parsed};
use super::{Directory, ImportError, Origin, Problem};
use crate::access::Approved;
use crate::model::{
    AnyId, Change, DeviceGroup, Entity, Fault, Kind, Links, Map, Object, Operation, Record, Result,
    Role, Set, Source, Timestamp,
};
use crate::service::Operator;
use crate::service::draft::Draft;
use crate::service::validate::{Known, validate, wanted_by};
use crate::service::write::{advance, blank};
use crate::store::{Criterion, Reader, Window};

const CHUNK: usize = 5_000;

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
        progress(Progress::Checking);
        let (store, now) = (&self.0.store, self.0.clock.now());
        if dry_run {
            let reader = store.snapshot(&directory.partner).await?;
            return Ok(ImportReport::of(
                &plan_import(&reader, directory, now).await?,
            ));
        }
        let writer = store.write_or_found(&directory.partner).await?;
        let changes = plan_import(writer.reader(), directory, now).await?;
        let report = ImportReport::of(&changes);
        // Each record is one step for itself and one for its audit event.
        progress(Progress::Writing(2 * (report.created + report.replaced)));
        let approved = Approved::by_operator(Source::Import, changes);
        writer
            .commit(&approved, now, &|steps| progress(Progress::Advanced(steps)))
            .await?;
        Ok(report)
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

/// Beside each draft: where it came from, what it replaces, and the file's own version or date.
struct Context {
    origin: Origin,
    stored: Option<Record>,
    version: Option<i32>,
    updated: Option<Timestamp>,
}

pub async fn plan_import(
    reader: &Reader,
    directory: Directory,
    now: Timestamp,
) -> Result<Vec<Change>, ImportError> {
    let Directory {
        records,
        mut problems,
        malformed,
        ..
    } = directory;
    let mut stored = load(reader, records.iter().map(|it| key_of(&it.object)), true).await?;
    let (mut drafts, mut contexts) = (Vec::new(), Vec::new());
    let mut in_file = Set::default();
    for parsed in records {
        let key = key_of(&parsed.object);
        let (mut draft, context) = draft(reader, parsed, stored.remove(&key), now);
        let is_partner = key.0 == Kind::Client && key.1.as_str() == reader.partner().as_str();
        if is_partner || !in_file.insert(key.clone()) {
            draft.edits.violations.add(
                key.0.id_field(),
                Fault::Taken,
                "is the id of an earlier record too",
            );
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
    drafts
        .iter_mut()
        .for_each(|draft| check_owner(reader, draft, &known));
    validate(reader, &mut drafts, &known).await?;

    let mut changes = Vec::with_capacity(drafts.len());
    for (draft, context) in drafts.into_iter().zip(contexts) {
        let (record, violations) = draft.finish();
        let (kind, id) = key_of(&record.object);
        problems.extend(Problem::all(kind, context.origin, Some(&id), violations.0));
        let in_file = matches!(context.origin, Origin::File { .. });
        changes.extend(Some(change(record, context, now)).filter(|it| in_file || it.has_effect()));
    }
    match problems.is_empty() {
        true => Ok(changes),
        false => Err(ImportError::Refused(problems)),
    }
}

fn key_of(object: &Object) -> (Kind, AnyId) {
    (object.kind(), object.id())
}

/// The record that the file describes. From the stored one it keeps only what the file may leave
/// to it: the scope, dates, the partner's name, and the expiry of holders named again.
fn draft(
    reader: &Reader,
    parsed: Parsed,
    stored: Option<Record>,
    now: Timestamp,
) -> (Draft, Context) {
    let Parsed {
        index,
        object,
        details,
    } = parsed;
    let (kind, id) = key_of(&object);
    let default = blank(kind, &id, object.owner(), reader);
    let old = stored.as_ref().map_or(&default, |it| &it.object);
    let links = stored
        .as_ref()
        .map_or_else(Links::default, |it| it.links.clone());
    let mut draft = Draft::new(Record { object, links }, None);
    if let Some(scope) = old.scope() {
        draft.object.set_scope(scope);
    }
    let (mut file_version, mut file_updated) = (None, None);
    match (details, &mut draft.object) {
        (Details::Role { mut patch, version }, Object::Role(role)) => {
            for relation in kind.relations() {
                patch.lists.entry(relation).or_default();
            }
            let role = Arc::make_mut(role);
            patch.apply(role, &mut draft.edits);
            role.version = Role::of(old).map_or(1, |it| it.version.max(1));
            file_version = version;
        }
        (Details::PermissionSet { scope, actions }, Object::PermissionSet(set)) => {
            let set = Arc::make_mut(set);
            set.scope = scope.unwrap_or(set.scope);
            set.actions = draft.edits.actions(&actions);
        }
        (
            Details::Group {
                lists,
                created,
                updated,
            },
            object,
        ) => {
            for relation in kind.relations() {
                draft
                    .edits
                    .replace(relation, lists.get(&relation).map_or(&[], |it| it));
            }
            if let Some(group) = DeviceGroup::of_mut(object) {
                let old = stored.as_ref().and_then(Record::get::<DeviceGroup>);
                group.created_date = created.or(old.map(|it| it.created_date)).unwrap_or(now);
                group.updated_date = old.map_or(group.created_date, |it| it.updated_date);
                file_updated = updated;
            }
        }
        (_, Object::Partner(partner)) if partner.name.is_empty() => {
            let name = Some(old.name())
                .filter(|it| !it.is_empty())
                .unwrap_or(id.as_str());
            Arc::make_mut(partner).name = name.to_owned();
        }
        _ => {}
    }
    if let (Kind::Role, Some(stored)) = (kind, &stored) {
        draft.keep_scope_of(stored);
    }
    let context = Context {
        origin: Origin::File { index },
        stored,
        version: file_version,
        updated: file_updated,
    };
    (draft, context)
}

/// A version never falls, so that a stale `expectedVersion` cannot match again.
fn change(mut after: Record, context: Context, now: Timestamp) -> Change {
    if let Some(before) = &context.stored {
        advance(before, &mut after, now);
    }
    if let (Some(version), Some(role)) = (context.version, Role::of_mut(&mut after.object)) {
        role.version = role.version.max(version);
    }
    if let (Some(updated), Some(group)) = (context.updated, DeviceGroup::of_mut(&mut after.object))
    {
        group.updated_date = updated;
    }
    match context.stored {
        Some(before) => Change::Update { before, after },
        None => Change::Create(after),
    }
}

/// The stored records that refer to something that the file gives another owner or scope, each as
/// it is and as it will be. They must still be valid afterwards; a user's keys move with them.
async fn dependents(
    reader: &Reader,
    drafts: &[Draft],
    contexts: &[Context],
    in_file: &Set<(Kind, AnyId)>,
) -> Result<Vec<(Record, Record)>> {
    let moved = drafts
        .iter()
        .zip(contexts)
        .filter(|(Draft { object, .. }, context)| {
            let stored = context.stored.as_ref().map(|it| &it.object);
            stored.is_some_and(|it| (it.owner(), it.scope()) != (object.owner(), object.scope()))
        });
    let moved: Vec<_> = moved.map(|(draft, _)| &draft.object).collect();
    let (mut referrers, mut pairs) = (Set::default(), Vec::new());
    for relation in crate::model::Relation::ALL {
        let targets = moved.iter().filter(|it| it.kind() == relation.target());
        let owners = reader
            .referrers(relation, &targets.map(|it| it.id()).collect::<Vec<_>>())
            .await?;
        referrers.extend(owners.into_iter().map(|id| (relation.owner(), id)));
    }
    for object in moved {
        match object {
            Object::DeviceGroup(group) => {
                let children = reader
                    .ids(Kind::DeviceGroup, &[Criterion::ChildOf(group.id.clone())])
                    .await?;
                referrers.extend(children.into_iter().map(|id| (Kind::DeviceGroup, id)));
            }
            Object::User(user) => {
                let own = [Criterion::KeyOf(user.id.clone())];
                for key in reader.list(Kind::ApiKey, &own, &Window::default()).await? {
                    let mut after = key.clone();
                    after.place(&key.id(), &user.tenant);
                    pairs.push((key.into(), after.into()));
                }
            }
            _ => {}
        }
    }
    let stored = load(reader, referrers.difference(in_file).cloned(), true).await?;
    pairs.extend(stored.into_values().map(|record| (record.clone(), record)));
    Ok(pairs)
}

/// Everything that the drafts refer to, as it will be after the import.
async fn known(reader: &Reader, drafts: &[Draft], malformed: Vec<Object>) -> Result<Known> {
    let mut wanted = Set::default();
    for draft in drafts {
        wanted.extend(wanted_by(draft));
        wanted.insert((Kind::Client, draft.object.owner().cast()));
    }
    let in_file = malformed
        .into_iter()
        .chain(drafts.iter().map(|draft| draft.object.clone()));
    let mut known: Known = in_file
        .map(|it| (key_of(&it), it))
        .filter(|(key, _)| wanted.contains(key))
        .collect();
    wanted.retain(|key| !known.contains_key(key));
    let stored = load(reader, wanted, false).await?;
    known.extend(stored.into_iter().map(|(key, record)| (key, record.object)));
    Ok(known)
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

async fn load(
    reader: &Reader,
    keys: impl IntoIterator<Item = (Kind, AnyId)>,
    with_links: bool,
) -> Result<Map<(Kind, AnyId), Record>> {
    let mut by_kind: Map<Kind, Vec<AnyId>> = Map::default();
    for (kind, id) in keys {
        by_kind.entry(kind).or_default().push(id);
    }
    let mut found = Map::default();
    for (kind, ids) in by_kind {
        for ids in ids.chunks(CHUNK) {
            let objects: Vec<_> = reader.objects(kind, ids).await?.into_values().collect();
            let records = match with_links {
                true => reader.with_links(kind, objects).await?,
                false => objects.into_iter().map(Record::from).collect(),
            };
            found.extend(records.into_iter().map(|it| (key_of(&it.object), it)));
        }
    }
    Ok(found)
}
