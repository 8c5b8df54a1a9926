//! The audit events that tell which roles excluded a client when it was deleted. These are not cached.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{Expr, ExprTrait, Query, SelectStatement};
use serde::Deserialize;

use super::query::{BatchQuery, QueryKind, SUBJECT};
use crate::model::{AnyId, Kind, Operation, PartnerId, Result, TenantId, Timestamp};
use crate::store::builder::{Builder, IndexJoin, constant};
use crate::store::entities::audit_event::{self, Column};
use crate::store::entities::{AnyColumn, Word};
use crate::store::row::Row;

/// The audit log's name in [`departures`], which is often inside a query of the same table.
const DEPARTURE: &str = "departure";

/// The partner's deletions of clients, without columns as yet. Both planners must see the two words
/// to use the partial index.
pub fn departures(builder: &Builder) -> SelectStatement {
    Query::select()
        .from_as(audit_event::Entity, DEPARTURE)
        .and_where(builder.is_partner(AnyColumn::new(DEPARTURE, Column::PartnerId)))
        .and_where(of_departure(Column::Kind).eq(constant(Kind::Client.word())))
        .and_where(of_departure(Column::Operation).eq(constant(Operation::Delete.word())))
        .take()
}

pub fn of_departure(column: Column) -> Expr {
    Expr::col((DEPARTURE, column))
}

#[derive(Clone)]
pub struct DeletedClient {
    pub client: TenantId,
    pub revision: i64,
    pub at: Timestamp,
}

/// A partner's, oldest first.
#[derive(Clone, Copy)]
pub struct DeletedClients;

impl BatchQuery for DeletedClients {
    type Value = Vec<DeletedClient>;

    fn kind(self) -> QueryKind {
        QueryKind::DeletedClients
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let mut select = departures(keys.builder());
        select
            .expr_as(of_departure(Column::PartnerId), SUBJECT)
            .exprs([Column::ObjectId, Column::Revision, Column::HappenedAt].map(of_departure));
        // The key is the partner, so this changes nothing. But every statement must use its keys.
        let partner = keys.select([IndexJoin::key()]);
        select.and_where(of_departure(Column::PartnerId).in_subquery(partner));
        select
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        let read = |row: &Row| {
            Ok(DeletedClient {
                client: row.at(0)?,
                revision: row.at(1)?,
                at: row.at(2)?,
            })
        };
        let mut deleted = rows.iter().map(read).collect::<Result<Vec<_>>>()?;
        deleted.sort_by_key(|it| it.revision);
        Ok(Some(deleted))
    }
}

/// One of a role's audit events.
#[derive(Clone)]
pub struct ExclusionsBefore {
    pub revision: i64,
    pub at: Timestamp,
    /// Clients that the role excluded before the event, with all that the event takes off that list.
    /// None for a creation.
    pub excluded: Option<Vec<TenantId>>,
}

/// A role's creations, and its changes at the instants when a client was deleted, oldest first.
#[derive(Clone, Copy)]
pub struct RoleEventsAtDeletions;

impl BatchQuery for RoleEventsAtDeletions {
    type Value = Vec<ExclusionsBefore>;

    fn kind(self) -> QueryKind {
        QueryKind::RoleEventsAtDeletions
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        use Column::{BeforeJson, EntriesJson, HappenedAt, ObjectId, Revision};
        let instants = departures(keys.builder())
            .expr(of_departure(HappenedAt))
            .take();
        let is_creation = Column::Operation
            .into_expr()
            .eq(constant(Operation::Create.word()));
        let mut events = keys.by_key(ObjectId).select([]);
        events
            .expr_as(ObjectId.into_expr(), SUBJECT)
            .exprs([Revision, HappenedAt, BeforeJson, EntriesJson].map(ColumnTrait::into_expr))
            .and_where(Column::Kind.into_expr().eq(constant(Kind::Role.word())))
            .and_where(is_creation.or(HappenedAt.in_subquery(instants)));
        events
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        let read = |row: &Row| {
            let before = match (row.at::<Option<&str>>(2)?, row.at::<Option<&str>>(3)?) {
                (None, _) => None,
                (Some(whole), None) => Some(serde_json::from_str(whole)?),
                (Some(_), Some(changed)) => Some(serde_json::from_str::<Changed>(changed)?.before),
            };
            let ids = |it: Snapshot| it.excluded_clients.into_iter().map(|it| it.unique_id);
            Ok(ExclusionsBefore {
                revision: row.at(0)?,
                at: row.at(1)?,
                excluded: before.map(|it| ids(it).collect()),
            })
        };
        let mut events = rows.iter().map(read).collect::<Result<Vec<_>>>()?;
        events.sort_by_key(|it| it.revision);
        Ok(Some(events))
    }
}

#[derive(Deserialize)]
struct Changed {
    before: Snapshot,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Snapshot {
    #[serde(default)]
    excluded_clients: Vec<Excluded>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Excluded {
    unique_id: TenantId,
}
