//! Turns rows that each put one member in one group into drafts of those groups.

use std::sync::Arc;

use indexmap::IndexMap;

use super::columns::Columns;
use super::faults::{Faults, Place, Refusal, SKIPPED};
use super::fields::Field;
use super::finder::{Doubt, Finder};
use super::header::letters;
use super::named_by_users::{FoundBy, NamedByUsers};
use super::new_ids::random_id;
use super::records::{Drafted, new_record};
use super::row::Row;
use crate::model::{AnyId, Kind, Map, Object, Record, Relation, Result, TenantId, Timestamp};
use crate::service::Reference;
use crate::service::draft::Draft;
use crate::service::transfer::notes::Notes;
use crate::service::transfer::prune_members::Roster;
use crate::service::transfer::stored::load;
use crate::service::validate::check_id;
use crate::store::Reader;

/// How the types end that a directory's group may hold besides users.
const NO_USERS: [&str; 5] = ["group", "device", "computer", "contact", "serviceprincipal"];
const MEMBER_IN_DOUBT: &str = "The row adds nobody, and keeps only those who are members already";
const GROUP_IN_DOUBT: &str = "The row adds nobody, and each group that it may mean is pruned";

/// The groups that the rows name, and who is in each.
pub struct Memberships<'a> {
    reader: &'a Reader,
    relation: Relation,
    now: Timestamp,
    members: Finder,
    groups: Finder,
    /// With the first row that names the group.
    joining: IndexMap<AnyId, (&'a Row, Vec<Reference>)>,
    found_by: Map<AnyId, FoundBy<'a>>,
    created: Map<AnyId, Record>,
    rosters: Map<AnyId, Roster>,
}

impl<'a> Memberships<'a> {
    pub async fn load(
        reader: &'a Reader,
        relation: Relation,
        rows: &[(Row, TenantId)],
        now: Timestamp,
    ) -> Result<Self> {
        let (of_member, of_group) = ([Field::Id, Field::Name], [Field::GroupId, Field::Group]);
        Ok(Self {
            reader,
            relation,
            now,
            members: Finder::load(reader, relation.target(), of_member, rows).await?,
            groups: Finder::load(reader, relation.owner(), of_group, rows).await?,
            joining: IndexMap::new(),
            found_by: Map::default(),
            created: Map::default(),
            rosters: Map::default(),
        })
    }

    /// A group is in the file even if the row's member is skipped.
    pub fn add(
        &mut self,
        (row, tenant): &'a (Row, TenantId),
        columns: &Columns,
        faults: &mut Faults,
        notes: &mut Notes,
    ) {
        let (joiner, may_mean) = match self.member_of(row, tenant, columns, notes) {
            Ok(member) => (member.clone(), Vec::from_iter(member)),
            Err(doubt) => (None, report(row, doubt, MEMBER_IN_DOUBT, faults)),
        };
        let (sure, groups) = match self.groups.find(row, tenant) {
            Ok(found) => {
                let group = found.or_else(|| self.create_group(row, tenant, faults));
                (group.is_some(), Vec::from_iter(group))
            }
            Err(doubt) => (false, report(row, doubt, GROUP_IN_DOUBT, faults)),
        };
        let joiner = joiner.filter(|_| sure && !row.seems_misplaced);
        if let (Some(id), None, Some(name)) =
            (&joiner, row.filled(Field::Id), row.filled(Field::Name))
        {
            let is_id = row.as_written(Field::Name) == Some(id.as_str());
            let way = if is_id {
                FoundBy::Id
            } else {
                FoundBy::Name(name)
            };
            // Being found by a name as well is the more doubtful.
            if !is_id || !self.found_by.contains_key(id) {
                self.found_by.insert(id.clone(), way);
            }
        }
        for group in groups {
            let roster = self.rosters.entry(group.clone()).or_default();
            roster.members.extend(may_mean.iter().cloned());
            roster.is_surely_meant |= sure;
            let (_, list) = self.joining.entry(group).or_insert((row, Vec::new()));
            list.extend(joiner.clone().map(Reference::from));
        }
    }

    /// For a file without rows, whose `row` has only the group that the flag names.
    pub fn add_empty(&mut self, (row, tenant): &'a (Row, TenantId)) -> Result<(), Refusal> {
        let group = self.groups.find(row, tenant).map_err(|it| it.refusal)?;
        let group = group.ok_or_else(|| self.groups.not_found(row, tenant))?;
        let roster = self.rosters.entry(group.clone()).or_default();
        (roster.is_surely_meant, roster.is_of_empty_file) = (true, true);
        self.joining.insert(group, (row, Vec::new()));
        Ok(())
    }

    /// The groups with their new members, and whom the file lists for each.
    pub async fn draft(mut self, notes: &mut Notes) -> Result<(Vec<Drafted>, Map<AnyId, Roster>)> {
        let kind = self.relation.owner();
        let keys = self.joining.keys().map(|id| (kind, id.clone()));
        let mut stored = load(self.reader, keys, true).await?;
        Box::pin(self.hold_back_doubtful(&stored, notes)).await?;
        let mut drafts = Vec::new();
        for (id, (row, list)) in self.joining {
            let stored = stored.remove(&(kind, id.clone()));
            let created = self.created.remove(&id).filter(|_| !list.is_empty());
            let Some(record) = stored.clone().or(created) else {
                continue;
            };
            let mut draft = Draft::new(record, Some(self.now));
            check_id(kind, &id, &mut draft.edits.violations);
            draft.edits.add(self.relation, &list);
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
        Ok((drafts, self.rosters))
    }

    /// A new group has no roles, so only a stored one can be too much for whoever named a member.
    async fn hold_back_doubtful(
        &mut self,
        stored: &Map<(Kind, AnyId), Record>,
        notes: &mut Notes,
    ) -> Result<()> {
        let (reader, list, kind) = (self.reader, self.relation, self.members.kind);
        let group_with = |id: &AnyId| stored.get(&(list.owner(), id.clone()));
        let is_new_in = |group: &Record, id| !group.links.get(list).contains_key(id);
        let mut newcomers = Map::default();
        for (group, (_, joiners)) in &self.joining {
            let new = joiners
                .iter()
                .filter(|it| group_with(group).is_some_and(|group| is_new_in(group, &it.id)));
            newcomers
                .extend(new.filter_map(|it| Some((it.id.clone(), *self.found_by.get(&it.id)?))));
        }
        let named = NamedByUsers::among(reader, kind, &newcomers).await?;
        for (group, (_, joiners)) in &mut self.joining {
            let Some(group) = group_with(group) else {
                continue;
            };
            for joiner in std::mem::take(joiners) {
                let bar = named.barring(reader, (&group.object, list), &joiner.id);
                match bar.await?.filter(|_| !group.links.get(list).contains_key(&joiner.id)) {
                    None => joiners.push(joiner),
                    Some(naming) => notes.add(&group.object, "members kept out", || {
                        format!(
                            "{} is not added: the user {:?} named or moved it on {}, without holding this \
                             group's roles. If it is meant, add it by hand or use a column of ids",
                            kind.describe(&joiner.id), naming.by, naming.at
                        )
                    }),
                }
            }
        }
        Ok(())
    }

    /// None for what no group can hold, such as a nested group.
    fn member_of(
        &self,
        row: &Row,
        tenant: &TenantId,
        columns: &Columns,
        notes: &mut Notes,
    ) -> Result<Option<AnyId>, Doubt> {
        let kind = self.members.kind;
        let mut skip = |what: &str| {
            notes.add_line(kind, "members of other kinds", || {
                let (line, noun) = (row.line, kind.noun());
                format!("line {line} is skipped: its member is a {what}, not a {noun}")
            });
            Ok(None)
        };
        let stated = letters(row.filled(Field::MemberType).unwrap_or_default());
        let other_types: &[&str] = match kind {
            Kind::User => &NO_USERS,
            _ => &["group", "user"],
        };
        if let Some(what) = other_types.iter().find(|it| stated.ends_with(**it)) {
            return skip(what);
        }
        let unknown = |refusal| Doubt {
            refusal,
            candidates: Vec::new(),
        };
        row.require(Field::Name, Field::Id, columns)
            .map_err(unknown)?;
        let is_group = |name| self.groups.has_name(tenant, name);
        match self.members.find(row, tenant)? {
            Some(member) => Ok(Some(member)),
            None if row.as_written(Field::Name).is_some_and(is_group) => skip("group"),
            None => Err(unknown(self.members.not_found(row, tenant))),
        }
    }

    fn create_group(&mut self, row: &Row, tenant: &TenantId, faults: &mut Faults) -> Option<AnyId> {
        let Some(name) = row.filled(Field::Group) else {
            faults.skip(row.line, self.groups.not_found(row, tenant));
            return None;
        };
        let record = new_group(self.reader, self.groups.kind, name, row, tenant, self.now);
        let record = faults.check(row.line, record)?;
        let id = record.object.id();
        self.groups.add(&record.object);
        self.created.insert(id.clone(), record);
        Some(id)
    }
}

/// Returns what the row may mean. `outcome` applies if there is anything.
fn report(row: &Row, doubt: Doubt, outcome: &'static str, faults: &mut Faults) -> Vec<AnyId> {
    let (field, cause) = doubt.refusal;
    let outcome = doubt.candidates.first().map_or(SKIPPED, |_| outcome);
    faults.add_conflict(row.line, Place::Field(field), cause, outcome);
    doubt.candidates
}

fn new_group(
    reader: &Reader,
    kind: Kind,
    name: &str,
    row: &Row,
    tenant: &TenantId,
    now: Timestamp,
) -> Result<Record, Refusal> {
    let id = row.filled(Field::GroupId);
    let id = id.map_or_else(|| random_id(kind), AnyId::from);
    let record = new_record(reader, kind, &id, tenant);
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
