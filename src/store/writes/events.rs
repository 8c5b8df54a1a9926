//! Appends a write's changes to the audit log.

use sea_orm::ActiveValue::{NotSet, Set};
use sea_orm::sea_query::{Expr, Func};
use sea_orm::{ColumnTrait, ConnectionTrait};

use super::insert::{BATCH, Progress, insert_with};
use super::inserts::Inserts;
use super::partner_row::new_stamp;
use crate::access::Approved;
use crate::model::{Change, Record, Result, Timestamp};
use crate::store::builder::Builder;
use crate::store::cache::{LogEntry, MAX_CATCH_UP, touched_by};
use crate::store::entities::{BY_PROVIDER, Word, audit_event, partner};
use crate::store::head::Head;
use crate::store::history::events_after;
use crate::store::snapshot::{ChangedEntries, NEWCOMER};

/// The first event takes the revision and stamp of `locked`, and each further one the next.
pub async fn append(
    inserts: &mut Inserts<'_>,
    locked: &partner::Model,
    approved: &Approved,
    changes: &[&Change],
    now: Timestamp,
    progress: Progress<'_>,
) -> Result<Vec<LogEntry>> {
    let mut next = Head {
        revision: locked.revision,
        stamp: locked.stamp,
    };
    // No cache follows a larger write event by event.
    let followed = changes.len() <= MAX_CATCH_UP;
    let backend = inserts.db.get_database_backend();
    let time = never_backwards(&Builder::new(backend, &locked.id.as_str().into()), now);
    let mut events = Vec::with_capacity(changes.len());
    for batch in changes.chunks(BATCH) {
        let mut rows = Vec::with_capacity(batch.len());
        for change in batch {
            let event = LogEntry {
                head: next,
                touched: followed.then(|| touched_by(change)).flatten(),
            };
            rows.push(row(&locked.id, approved, change, &event)?);
            events.push(event);
            next = Head {
                revision: next.revision + 1,
                stamp: new_stamp(),
            };
        }
        let insert = insert_with(backend, rows, audit_event::Column::HappenedAt, time.clone())?;
        inserts.add(insert).await?;
        progress(batch.len());
    }
    Ok(events)
}

/// `now`, or the time of the latest event if another node's clock has dated that later. So the log
/// has one order, by time as by revision.
fn never_backwards(builder: &Builder, now: Timestamp) -> Expr {
    let mut later = events_after(builder, now);
    later.expr(Func::max(audit_event::Column::HappenedAt.into_expr()));
    Func::coalesce([Expr::from(later), Expr::val(now.micros())]).into()
}

fn row(
    partner: &str,
    approved: &Approved,
    change: &Change,
    event: &LogEntry,
) -> Result<audit_event::ActiveModel> {
    let snapshot = |record: Option<&Record>| record.map(Record::fields_to_json).transpose();
    let (before, mut after) = (snapshot(change.before())?, snapshot(change.after())?);
    if let Some(user) = after.as_mut().filter(|_| change.replaces_person()) {
        user[NEWCOMER] = true.into();
    }
    let entries = ChangedEntries::of(change).map(|it| serde_json::to_string(&it));
    let (actor, object) = (approved.actor(), change.object());
    let source = match approved.is_by_provider() {
        true => BY_PROVIDER,
        false => approved.source().word(),
    };
    Ok(audit_event::ActiveModel {
        partner_id: Set(partner.to_owned()),
        revision: Set(event.head.revision),
        stamp: Set(event.head.stamp),
        happened_at: NotSet,
        actor_id: Set(actor.map(|it| it.user.to_string())),
        actor_tenant_id: Set(actor.map(|it| it.tenant.to_string())),
        source: Set(source.to_owned()),
        operation: Set(change.operation().word().to_owned()),
        kind: Set(object.kind().word().to_owned()),
        object_id: Set(object.id_text().to_owned()),
        tenant_id: Set(object.owner().to_string()),
        before_json: Set(before.map(|it| it.to_string())),
        after_json: Set(after.map(|it| it.to_string())),
        touched: Set(event.touched.clone()),
        entries_json: Set(entries.transpose()?),
    })
}
