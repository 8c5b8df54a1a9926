//! Works out what a sheet would change, or everything that is wrong with it.

use super::columns::Columns;
use super::faults::{Faults, Place};
use super::fields::Field;
use super::members::draft_groups;
use super::parse::Sheet;
use super::records::{Drafted, draft_records};
use super::row::Row;
use crate::model::{Change, Kind, Result, Segment, Set, TenantId, Timestamp, Violation};
use crate::service::transfer::error::ImportError;
use crate::service::transfer::notes::Notes;
use crate::service::transfer::plan::Plan;
use crate::service::transfer::stored::{key_of, known};
use crate::service::transfer::tenants::Tenants;
use crate::service::validate::{Known, validate};
use crate::service::write::mark_updated;
use crate::store::Reader;

/// `last_serial` is that of the sheet's kind, and None in a dry run.
pub async fn plan_sheet(
    reader: &Reader,
    sheet: Sheet,
    last_serial: Option<i64>,
    now: Timestamp,
) -> Result<Plan, ImportError> {
    let Sheet {
        options,
        columns,
        rows,
        mut faults,
        ..
    } = sheet;
    let (kind, mut notes) = (options.kind.subject(), Notes::default());
    let tenants = Tenants::load(reader).await?;
    let mut usual = options
        .tenant
        .map(|it| tenants.of_option(&it))
        .transpose()?;
    let partner = reader.partner_tenant();

    if !columns.has(Field::Tenant) && !rows.is_empty() {
        let tenant = usual.get_or_insert_with(|| partner.clone());
        if kind.belongs_to_client() && *tenant == partner {
            let message = "devices belong to a client: name one with --tenant, \
                           or a column of them with --column tenant=HEADER";
            return Err(ImportError::Unreadable(message.to_owned()));
        }
    }
    let placed = rows.into_iter().filter_map(|row| {
        let tenant = tenant_of(&row, &tenants, usual.as_ref()).and_then(|it| {
            match kind.belongs_to_client() && it == partner {
                true => Err("must be a client, not the partner".to_owned()),
                false => Ok(it),
            }
        });
        let tenant = faults.check(row.line, tenant.map_err(|it| (Field::Tenant, it)))?;
        Some((row, tenant))
    });
    let rows = Vec::from_iter(placed);
    let drafted = match options.kind.membership() {
        Some(list) => draft_groups(reader, list, &rows, now, &mut faults, &mut notes).await?,
        None => draft_records(reader, kind, &rows, last_serial, &mut faults, &mut notes).await?,
    };
    let generated = drafted.iter().filter(|it| it.has_generated_id);
    let generated: Set<_> = generated.map(|it| it.draft.object.id()).collect();
    let changes = validated(reader, drafted, &columns, now, &mut faults).await?;
    faults.into_result(&columns)?;
    let mut plan = Plan::of_sheet(changes, notes, now);
    plan.generated = generated;
    Ok(plan)
}

/// Where there is a `usual` one, a cell may only agree with it.
fn tenant_of(row: &Row, tenants: &Tenants, usual: Option<&TenantId>) -> Result<TenantId, String> {
    let Some(cell) = row.filled(Field::Tenant) else {
        let unnamed = || "is empty, and there is no --tenant".to_owned();
        return usual.cloned().ok_or_else(unnamed);
    };
    match usual {
        Some(usual) if tenants.is_called(usual, cell) => Ok(usual.clone()),
        Some(usual) => Err(format!("{cell:?} is not {usual:?}, which --tenant names")),
        None => tenants.of_cell(cell),
    }
}

async fn validated(
    reader: &Reader,
    drafted: Vec<Drafted>,
    columns: &Columns,
    now: Timestamp,
    faults: &mut Faults,
) -> Result<Vec<Change>> {
    let (mut drafts, mut origins) = (Vec::new(), Vec::new());
    for mut it in drafted {
        it.draft.edits.stored = it.stored.as_ref().map(|it| it.object.clone());
        drafts.push(it.draft);
        origins.push((it.line, it.stored));
    }
    let own = Known::from_iter(
        drafts
            .iter()
            .map(|it| (key_of(&it.object), it.object.clone())),
    );
    let known = known(reader, &drafts, |kind, id| {
        own.get(&(kind, id.clone())).cloned()
    })
    .await?;
    drop(own);
    validate(reader, &mut drafts, &known).await?;
    let mut changes = Vec::with_capacity(drafts.len());
    for (draft, (line, stored)) in drafts.into_iter().zip(origins) {
        let (mut after, violations) = draft.finish();
        for violation in violations.0 {
            let place = place_of(&violation, after.object.kind(), columns);
            faults.add(line, place, violation.to_string());
        }
        changes.push(match stored {
            Some(before) => {
                mark_updated(&before, &mut after, now);
                Change::Update { before, after }
            }
            None => Change::Create(after),
        });
    }
    Ok(changes)
}

fn place_of(violation: &Violation, kind: Kind, columns: &Columns) -> Place {
    let Some(Segment::Field(name)) = violation.path.0.last() else {
        return Place::WholeLine;
    };
    let field = match columns.kind.membership() {
        Some(_) if name == kind.id_field() => Some(Field::GroupId),
        Some(_) => Some(Field::Group),
        None => (columns.used.keys().copied()).find(|it| columns.name_of(*it) == name),
    };
    field.map_or(Place::WholeLine, Place::Field)
}
