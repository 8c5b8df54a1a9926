//! Turns rows of users, devices or clients into drafts: each the stored record with the row's cells.

use std::sync::Arc;

use super::cells::{address, check_unmangled};
use super::faults::Faults;
use super::fields::Field;
use super::matching::Matched;
use super::names::{foreign, home};
use super::new_ids::unused_ids;
use super::row::Row;
use crate::model::{AnyId, Kind, Object, Record, Result, Set, TenantId};
use crate::service::draft::Draft;
use crate::service::transfer::notes::Notes;
use crate::service::transfer::stored::load;
use crate::service::validate::check_id;
use crate::service::write::blank;
use crate::store::Reader;

/// A draft, and where it came from.
pub struct Drafted {
    pub line: u64,
    pub draft: Draft,
    pub stored: Option<Record>,
    pub has_generated_id: bool,
}

impl Drafted {
    pub fn switches_off(&self) -> bool {
        let is_on = |object: &Object| match object {
            Object::User(user) => user.active,
            Object::Client(client) => client.activated,
            _ => false,
        };
        let was_on = |it: &Record| it.is_active_but_for_suspension() || is_on(&it.object);
        self.stored.as_ref().is_some_and(was_on) && !is_on(&self.draft.object)
    }
}

pub async fn draft_records(
    reader: &Reader,
    kind: Kind,
    matched: &Matched<'_>,
    last_serial: Option<i64>,
    faults: &mut Faults,
    notes: &mut Notes,
) -> Result<Vec<Drafted>> {
    let matched = &matched.rows;
    let ids: Set<_> = matched.iter().filter_map(|it| it.2.clone()).collect();
    let unmatched = matched.len() - ids.len();
    let mut new_ids = unused_ids(reader, kind, unmatched, last_serial, &ids)
        .await?
        .into_iter();
    let mut stored = load(reader, ids.into_iter().map(|id| (kind, id)), true).await?;
    let is_sync_of_users = kind == Kind::User && !stored.is_empty();
    let mut drafts = Vec::new();
    for (row, tenant, id) in matched.iter().cloned() {
        let has_generated_id = id.is_none();
        let id = id.or_else(|| new_ids.next()).unwrap_or_default();
        let stored = stored.remove(&(kind, id.clone()));
        let has_name = row.cell(Field::Name).or(row.stand_in_login()).is_some();
        let start = match &stored {
            Some(it) if home(&it.object, reader) != *tenant => {
                faults.skip(row.line, (Field::Id, foreign(&it.object, tenant)));
                continue;
            }
            Some(it) => Ok(it.clone()),
            None if row.seems_misplaced => continue,
            None if !has_name && kind != Kind::Device => {
                let record = kind.describe(&id);
                let cause = format!("{record} was not found, and no column names a new one");
                faults.skip(row.line, (Field::Id, cause));
                continue;
            }
            None => new_record(reader, kind, &id, tenant),
        };
        let Some(record) = faults.check(row.line, start.map_err(|it| (Field::Id, it))) else {
            continue;
        };
        let mut draft = Draft::new(record, None);
        check_id(kind, &id, &mut draft.edits.violations);
        // A name that found the record keeps its stored spelling.
        let renames = stored.is_none() || row.filled(Field::Id).is_some();
        fill(&mut draft.object, row, renames);
        if is_sync_of_users && stored.is_none() && row.active == Some(false) {
            notes.add_line(kind, "new users who are inactive", || {
                let (line, name) = (row.line, draft.object.name());
                format!("line {line} switches nobody off: {name:?} is a new, inactive user")
            });
        }
        let switch = row.cell(Field::Active).or(row.cell(Field::Inactive));
        if row.active.is_none() && switch.is_some() {
            notes.add_line(kind, "rows that do not say", || {
                let outcome = stored
                    .as_ref()
                    .map_or("starts active", |_| "stays as it is");
                let (line, name) = (row.line, draft.object.name());
                format!("line {line} does not say whether {name:?} is active, so it {outcome}")
            });
        }
        drafts.push(Drafted {
            line: row.line,
            draft,
            stored,
            has_generated_id,
        });
    }
    Ok(drafts)
}

pub fn new_record(
    reader: &Reader,
    kind: Kind,
    id: &AnyId,
    tenant: &TenantId,
) -> Result<Record, String> {
    if kind == Kind::Client && id.as_str() == reader.partner().as_str() {
        return Err(format!("{id:?} is the id of the partner"));
    }
    check_unmangled(id.as_str())?;
    Ok(blank(kind, id, tenant, reader).into())
}

/// An empty cell clears a field that may be empty, and leaves a switch or a type as it is.
fn fill(object: &mut Object, row: &Row, renames: bool) {
    let optional = |field, value: &mut Option<String>| {
        if row
            .cell(field)
            .is_some_and(|it| it != value.as_deref().unwrap_or_default())
        {
            *value = row.filled(field).map(str::to_owned);
        }
    };
    let name = |value: &mut String| {
        if let Some(name) = row.cell(Field::Name).filter(|_| renames) {
            name.clone_into(value);
        }
    };
    match object {
        Object::User(user) => {
            let user = Arc::make_mut(user);
            name(&mut user.login_name);
            if let Some(login) = row.stand_in_login().filter(|_| user.login_name.is_empty()) {
                login.clone_into(&mut user.login_name);
            }
            optional(Field::FirstName, &mut user.first_name);
            optional(Field::LastName, &mut user.last_name);
            optional(Field::Email, &mut user.email);
            optional(Field::Phone, &mut user.phone_number);
            user.active = row.active.unwrap_or(user.active);
        }
        Object::Device(device) => {
            let device = Arc::make_mut(device);
            let info = &mut device.general_info;
            if renames {
                optional(Field::Name, &mut info.host_name);
            }
            optional(Field::Addresses, &mut info.ip_addresses);
            if let Some(addresses) = row.filled(Field::Addresses) {
                info.ip_addresses = Some(address(addresses).to_owned());
            }
            if let Some(device_type) = row.filled(Field::Type) {
                device_type.clone_into(&mut device.device_type);
            }
        }
        Object::Client(client) => {
            let client = Arc::make_mut(client);
            name(&mut client.name);
            client.activated = row.active.unwrap_or(client.activated);
        }
        _ => {}
    }
}
