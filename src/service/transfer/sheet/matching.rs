//! Decides which record each row of users, devices or clients stands for.

use super::faults::{Faults, Refusal};
use super::fields::Field;
use super::names::{Names, comparable};
use super::placement::Placed;
use super::row::Row;
use crate::model::{AnyId, Kind, Map, Result, Set, TenantId};
use crate::store::Reader;

#[derive(Default)]
pub struct Matched<'a> {
    /// Those that each stand for a record of their own, with its id unless one must be made up.
    pub rows: Vec<(&'a Row, &'a TenantId, Option<AnyId>)>,
    /// The records that a skipped row may stand for, which must not be pruned.
    pub in_doubt: Set<AnyId>,
}

pub async fn match_rows<'a>(
    reader: &Reader,
    kind: Kind,
    Placed { rows, homeless }: &'a Placed,
    faults: &mut Faults,
) -> Result<Matched<'a>> {
    let by_name = |it: &&(Row, _)| it.0.filled(Field::Id).is_none() || !homeless.is_empty();
    let tenants: Set<_> = rows.iter().filter(by_name).map(|it| it.1.clone()).collect();
    let names = Names::load(reader, kind, tenants.clone()).await?;
    let mut matched = Matched::default();
    for row in homeless {
        let name = row.filled(Field::Name).unwrap_or_default();
        let named = tenants.iter().flat_map(|it| names.find(it, name));
        match row.filled(Field::Id) {
            Some(id) => matched.in_doubt.extend([id.into()]),
            None => matched.in_doubt.extend(named.cloned()),
        }
    }

    let mut seen = Seen::default();
    let mut rows = Vec::from_iter(rows);
    rows.retain(|(row, tenant)| {
        faults
            .check(row.line, seen.add(kind, row, tenant))
            .is_some()
    });
    for (row, tenant) in rows {
        if let Some(id) = row.filled(Field::Id) {
            matched.rows.push((row, tenant, Some(id.into())));
            continue;
        }
        let name = row.filled(Field::Name).unwrap_or_default();
        let named = names.find(tenant, name);
        // A row that gives the id wins.
        let taken = || named.first().and_then(|id| seen.repeated(kind, id));
        match names.ambiguity(tenant, name).or_else(taken) {
            Some(cause) => {
                faults.skip(row.line, (Field::Name, cause));
                matched.in_doubt.extend(named.iter().cloned());
            }
            None => {
                let id = named.first().cloned();
                seen.line_of_id.extend(id.clone().map(|it| (it, row.line)));
                matched.rows.push((row, tenant, id));
            }
        }
    }
    Ok(matched)
}

/// The ids and names that the rows have taken.
#[derive(Default)]
struct Seen<'a> {
    line_of_id: Map<AnyId, u64>,
    first_of_name: Map<(&'a TenantId, String), &'a Row>,
}

impl<'a> Seen<'a> {
    fn add(&mut self, kind: Kind, row: &'a Row, tenant: &'a TenantId) -> Result<(), Refusal> {
        let given = row.filled(Field::Id);
        if let Some(name) = row.filled(Field::Name) {
            let key = (tenant, comparable(kind, name));
            let first = *self.first_of_name.entry(key).or_insert(row);
            if first.line != row.line && given.and(first.filled(Field::Id)).is_none() {
                let cause = format!("{name:?} is on line {} too", first.line);
                return Err((Field::Name, cause));
            }
        }
        if let Some(id) = given.map(AnyId::from) {
            if let Some(cause) = self.repeated(kind, &id) {
                return Err((Field::Id, cause));
            }
            self.line_of_id.insert(id, row.line);
        }
        Ok(())
    }

    fn repeated(&self, kind: Kind, id: &AnyId) -> Option<String> {
        let line = self.line_of_id.get(id)?;
        Some(format!("{} is on line {line} too", kind.describe(id)))
    }
}
