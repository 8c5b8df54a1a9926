//! From an instant to its place in the audit log.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{Expr, ExprTrait, Order, Query, SelectStatement};

use crate::model::{Result, Timestamp};
use crate::store::builder::{Builder, constant};
use crate::store::connection::Source;
use crate::store::entities::audit_event::{self, Column};
use crate::store::entities::{early_event, partner};
use crate::store::row::Row;

/// The partner's events that are dated after an instant, without columns as yet.
pub fn events_after(builder: &Builder, instant: Timestamp) -> SelectStatement {
    Query::select()
        .from(audit_event::Entity)
        .and_where(builder.is_partner(Column::PartnerId))
        .and_where(Column::HappenedAt.gt(instant.micros()))
        // Always true, but the index by time is only for statements that say so.
        .and_where(Column::Revision.into_expr().gt(constant(0)))
        .take()
}

/// The place of an instant in the log.
pub struct Cut {
    /// The last before the first event that is dated after the instant. A write's events share one
    /// time, so this is never inside a write.
    pub revision: i64,
    /// Whether all later events are dated after it too. Before `m0007`, a node with a slow clock could
    /// date an event earlier than the one before.
    pub is_clean: bool,
}

pub async fn cut_at(source: &Source, instant: Timestamp) -> Result<Cut> {
    let builder = source.builder();
    let next = events_after(&builder, instant)
        .column(Column::Revision)
        .order_by(Column::HappenedAt, Order::Asc)
        .order_by(Column::Revision, Order::Asc)
        .limit(1)
        .take();
    let next_early = Query::select()
        .column(early_event::Column::Revision)
        .from(early_event::Entity)
        .and_where(builder.is_partner(early_event::Column::PartnerId))
        .and_where(early_event::Column::HappenedAt.gt(instant.micros()))
        .order_by(early_event::Column::HappenedAt, Order::Asc)
        .limit(1)
        .take();
    let mut select = Query::select();
    select
        .column(partner::Column::Revision)
        .exprs([next, next_early].map(Expr::from))
        .from(partner::Entity)
        .and_where(builder.is_partner(partner::Column::Id));
    let rows = source.rows(&select).await?;
    let Some(row) = rows.first().map(Row::new) else {
        return Ok(Cut {
            revision: 0,
            is_clean: true,
        });
    };
    let [next, next_early]: [Option<i64>; 2] = [row.at(1)?, row.at(2)?];
    let before_later = next.into_iter().chain(next_early).map(|it| it - 1);
    Ok(Cut {
        revision: before_later.fold(row.at(0)?, Ord::min),
        is_clean: next_early.is_none() || next_early > next,
    })
}
