//! Turns rows that each put one member in one group into drafts of those groups.

use std::sync::Arc;

use indexmap::IndexMap;

use super::faults::{Faults, Refusal};
use super::fields::Field;
use super::names::{Names, comparable, foreign};
use super::new_ids::random_id;
use super::records::{Drafted, new_record};
use super::row::Row;
use crate::model::{AnyId, Kind, Map, Object, Record, Relation, Result, TenantId, Timestamp};
use crate::service::Reference;
use crate::service::draft::Draft;
use crate::service::transfer::notes::Notes;
use crate::service::transfer::stored::load;
use crate::service::validate::check_id;
use crate::store::Reader;

pub async fn draft_groups(
    reader: &Reader,
    relation: Relation,
    rows: &[(Row, TenantId)],
    now: Timestamp,
    faults: &mut Faults,
    notes: &mut Notes,
) -> Result<Vec<Drafted>> {
    let kind = relation.owner();
    let members = Finder::load(reader, relation.target(), Field::Id, Field::Name, rows).await?;
    let mut groups = Finder::load(reader, kind, Field::GroupId, Field::Group, rows).await?;
    let mut joining: IndexMap<AnyId, (&Row, Vec<Reference>)> = IndexMap::new();
    let mut created = Map::default();
    for (row, tenant) in rows {
        let member = members.find(row, tenant);
        let member = member.and_then(|it| it.ok_or_else(|| members.not_found(row, tenant)));
        let member = faults.check(row.line, member);
        let group = groups.find(row, tenant).and_then(|found| match found {
            Some(id) => Ok(id),
            None => {
                let record = new_group(reader, &groups, row, tenant, now)?;
                let id = record.object.id();
                groups.add(&record.object);
                created.insert(id.clone(), record);
                Ok(id)
            }
        });
        if let (Some(group), Some(member)) = (faults.check(row.line, group), member) {
            let (_, list) = joining.entry(group).or_insert((row, Vec::new()));
            list.push(member.into());
        }
    }

    let mut stored = load(reader, joining.keys().map(|id| (kind, id.clone())), true).await?;
    let mut drafts = Vec::new();
    for (id, (row, list)) in joining {
        let stored = stored.remove(&(kind, id.clone()));
        let Some(record) = stored.clone().or_else(|| created.remove(&id)) else {
            continue;
        };
        let mut draft = Draft::new(record, Some(now));
        check_id(kind, &id, &mut draft.edits.violations);
        draft.edits.add(relation, &list);
        if stored.is_none() {
            notes.add_line(kind, "new groups", || {
                let name = draft.object.name();
                format!("line {}: the {} {name:?} is new", row.line, kind.noun())
            });
        }
        drafts.push(Drafted {
            line: row.line,
            has_generated_id: stored.is_none() && row.filled(Field::GroupId).is_none(),
            draft,
            stored,
        });
    }
    Ok(drafts)
}

fn new_group(
    reader: &Reader,
    groups: &Finder,
    row: &Row,
    tenant: &TenantId,
    now: Timestamp,
) -> Result<Record, Refusal> {
    let name = row.filled(Field::Group);
    let name = name.ok_or_else(|| groups.not_found(row, tenant))?;
    let id = row.filled(Field::GroupId);
    let id = id.map_or_else(|| random_id(groups.kind), AnyId::from);
    let record = new_record(reader, groups.kind, &id, tenant);
    let mut record = record.map_err(|it| (Field::GroupId, it))?;
    match &mut record.object {
        Object::UserGroup(group) => name.clone_into(&mut Arc::make_mut(group).name),
        Object::DeviceGroup(group) => {
            let group = Arc::make_mut(group);
            name.clone_into(&mut group.name);
            (group.created_date, group.updated_date) = (now, now);
        }
        _ => {}
    }
    Ok(record)
}

/// Finds what a row names in a pair of columns: one for an id, and one for a name or an id.
struct Finder {
    kind: Kind,
    id: Field,
    name: Field,
    names: Names,
    by_id: Map<AnyId, Object>,
}

impl Finder {
    async fn load(
        reader: &Reader,
        kind: Kind,
        id: Field,
        name: Field,
        rows: &[(Row, TenantId)],
    ) -> Result<Self> {
        let cells = rows
            .iter()
            .filter_map(|(row, _)| row.filled(id).or(row.filled(name)));
        let found = load(reader, cells.map(|it| (kind, it.into())), false).await?;
        let by_id = found.into_iter().map(|((_, id), it)| (id, it.object));
        let tenants = rows.iter().map(|it| it.1.clone()).collect();
        Ok(Self {
            kind,
            id,
            name,
            by_id: by_id.collect(),
            names: Names::load(reader, kind, tenants).await?,
        })
    }

    fn add(&mut self, object: &Object) {
        self.names.add(object.owner().clone(), object);
        self.by_id.insert(object.id(), object.clone());
    }

    fn find(&self, row: &Row, tenant: &TenantId) -> Result<Option<AnyId>, Refusal> {
        match (row.filled(self.id), row.filled(self.name)) {
            (Some(id), name) => self.with_id(id, name, tenant),
            (None, text) => self
                .with_name_or_id(text.unwrap_or_default(), tenant)
                .map_err(|it| (self.name, it)),
        }
    }

    fn with_id(
        &self,
        id: &str,
        name: Option<&str>,
        tenant: &TenantId,
    ) -> Result<Option<AnyId>, Refusal> {
        let Some(object) = self.by_id.get(&id.into()) else {
            // A second group of the same name would hold none of the first one's roles.
            let namesake = name.filter(|it| self.names.find(tenant, it) != Ok(None));
            return namesake.map_or(Ok(None), |name| {
                let described = self.kind.describe(&id.into());
                Err((
                    self.id,
                    format!("{described} was not found, and {name:?} has another id"),
                ))
            });
        };
        if object.owner() != tenant {
            return Err((self.id, foreign(object, tenant)));
        }
        let own = object.name();
        let differs =
            |it: &&str| *it != id && comparable(self.kind, it) != comparable(self.kind, own);
        match name.filter(differs) {
            Some(name) => {
                let described = self.kind.describe(&object.id());
                Err((
                    self.name,
                    format!("{described} is called {own:?}, not {name:?}"),
                ))
            }
            None => Ok(Some(object.id())),
        }
    }

    fn with_name_or_id(&self, text: &str, tenant: &TenantId) -> Result<Option<AnyId>, String> {
        match (self.by_id.get(&text.into()), self.names.find(tenant, text)?) {
            (Some(object), None) if object.owner() != tenant => Err(foreign(object, tenant)),
            (Some(object), None) => Ok(Some(object.id())),
            (Some(object), Some(named)) if object.owner() == tenant && object.id() != *named => {
                let (noun, named) = (self.kind.noun(), self.kind.describe(named));
                Err(format!(
                    "{text:?} is the id of one {noun} and the name of {named}"
                ))
            }
            (_, named) => Ok(named.cloned()),
        }
    }

    fn not_found(&self, row: &Row, tenant: &TenantId) -> Refusal {
        let field = row.filled(self.id).map_or(self.name, |_| self.id);
        let (noun, text) = (self.kind.noun(), row.filled(field).unwrap_or_default());
        (
            field,
            format!("the tenant {tenant:?} has no {noun} {text:?}"),
        )
    }
}
