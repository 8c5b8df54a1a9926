//! Works out what a sheet would change, or everything that is wrong with it.

use super::columns::Columns;
use super::faults::{Faults, Place};
use super::fields::Field;
use super::matching::match_rows;
use super::members::Memberships;
use super::options::SheetOptions;
use super::parse::Sheet;
use super::placement::{Placed, Placement};
use super::records::{Drafted, draft_records};
use super::row::Row;
use super::taken_logins::set_aside_taken_logins;
use crate::model::{AnyId, Change, Kind, Relation, Result, Segment, Set, Timestamp, Violation};
use crate::service::transfer::error::ImportError;
use crate::service::transfer::notes::Notes;
use crate::service::transfer::plan::Plan;
use crate::service::transfer::prune::{Prune, Pruned};
use crate::service::transfer::prune_members::prune_members;
use crate::service::transfer::stored::{key_of, known};
use crate::service::validate::{Known, validate};
use crate::service::write::mark_updated;
use crate::store::Reader;

/// `last_serial` is that of the sheet's kind, and None in a dry run.
pub async fn plan_sheet(
    reader: &Reader,
    sheet: Sheet,
    last_serial: Option<i64>,
    prune: Option<&Prune>,
    now: Timestamp,
) -> Result<(Plan, Pruned), ImportError> {
    let Sheet {
        options,
        columns,
        rows,
        mut faults,
        ..
    } = sheet;
    let placement = Placement::load(reader, &options, &columns).await?;
    let is_empty = rows.is_empty() && faults.is_empty();
    let placed = placement.place(rows, &columns, &mut faults)?;
    let mut notes = Notes::default();
    notes.may_leave_access = !placed.homeless.is_empty();
    let planner = SheetPlanner {
        reader,
        columns,
        prune,
        now,
        faults,
        notes,
    };
    match options.kind.membership() {
        Some(relation) if is_empty && prune.is_some() => {
            planner.empty_group(relation, &options, &placement).await
        }
        Some(relation) => planner.members(relation, &placed).await,
        None => planner.records(&placed, last_serial).await,
    }
}

struct SheetPlanner<'a> {
    reader: &'a Reader,
    columns: Columns,
    prune: Option<&'a Prune>,
    now: Timestamp,
    faults: Faults,
    notes: Notes,
}

type Planned = Result<(Plan, Pruned), ImportError>;

impl SheetPlanner<'_> {
    async fn records(mut self, placed: &Placed, last_serial: Option<i64>) -> Planned {
        let (reader, kind) = (self.reader, self.columns.kind.subject());
        let (faults, notes) = (&mut self.faults, &mut self.notes);
        let matched = match_rows(reader, kind, placed, faults).await?;
        let mut drafted = draft_records(reader, kind, &matched, last_serial, faults, notes).await?;
        if kind == Kind::User && self.takes_away(&drafted) {
            set_aside_taken_logins(reader, &mut drafted, &mut self.faults).await?;
        }
        let (changes, generated) = self.checked(drafted).await?;
        let mut plan = Plan::of_sheet(changes, self.notes, self.now);
        plan.generated = generated;
        let pruned = match self.prune {
            Some(prune) => (prune.extend(&mut plan, reader, &[kind], &matched.in_doubt)).await?,
            None => Pruned::default(),
        };
        Ok((plan, pruned))
    }

    async fn members(mut self, relation: Relation, placed: &Placed) -> Planned {
        let mut groups = Memberships::load(self.reader, relation, &placed.rows, self.now).await?;
        for row in &placed.rows {
            groups.add(row, &self.columns, &mut self.faults, &mut self.notes);
        }
        self.groups(relation, groups).await
    }

    async fn empty_group(
        self,
        relation: Relation,
        options: &SheetOptions,
        placement: &Placement,
    ) -> Planned {
        if options.group.is_none() {
            let message = "the file is empty, so --group must say what to prune";
            return Err(ImportError::Unreadable(message.to_owned()));
        }
        let rows = [(Row::blank(1, options), placement.usual()?.clone())];
        let mut groups = Memberships::load(self.reader, relation, &rows, self.now).await?;
        let unclear = |(_, why)| ImportError::Unreadable(format!("--group: {why}"));
        groups.add_empty(&rows[0]).map_err(unclear)?;
        self.groups(relation, groups).await
    }

    async fn groups(mut self, relation: Relation, groups: Memberships<'_>) -> Planned {
        let (drafted, rosters) = groups.draft(&mut self.notes).await?;
        let (mut changes, generated) = self.checked(drafted).await?;
        let (reader, notes, now) = (self.reader, &mut self.notes, self.now);
        let pruned = match self.prune {
            Some(it) => {
                prune_members(it, reader, relation, &mut changes, &rosters, notes, now).await?
            }
            None => Pruned::default(),
        };
        let mut plan = Plan::of_sheet(changes, self.notes, now);
        plan.generated = generated;
        Ok((plan, pruned))
    }

    /// A file of which no row fits is more likely the wrong file than a list of who is left.
    fn takes_away(&self, drafted: &[Drafted]) -> bool {
        self.prune.is_some() && !drafted.is_empty() || drafted.iter().any(Drafted::switches_off)
    }

    /// The changes, and the ids that were made up for them.
    async fn checked(
        &mut self,
        drafted: Vec<Drafted>,
    ) -> Result<(Vec<Change>, Set<AnyId>), ImportError> {
        let (takes_away, mut faults) =
            (self.takes_away(&drafted), std::mem::take(&mut self.faults));
        let generated = drafted.iter().filter(|it| it.has_generated_id);
        let generated = generated.map(|it| it.draft.object.id()).collect();
        let changes = validated(self.reader, drafted, &self.columns, self.now, &mut faults).await?;
        faults.settle(takes_away, &self.columns, &mut self.notes)?;
        Ok((changes, generated))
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
