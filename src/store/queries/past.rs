//! What the audit log tells of deleted clients, and of where objects used to be.

use sea_orm::sea_query::{Expr, ExprTrait, Func, Query, SelectStatement, WindowStatement};
use sea_orm::{ColumnTrait, Order};
use serde::Deserialize;

use crate::model::past::{Departure, Stays};
use crate::model::{AnyId, Id, Kind, Map, Operation, Result, Role, Set, TenantId, Timestamp};
use crate::store::builder::{Builder, constant};
use crate::store::connection::Source;
use crate::store::entities::audit_event::{self, Column};
use crate::store::entities::{AnyColumn, Word};
use crate::store::row::Row;

/// The audit log's name in [`departures`], which is often inside a query of the same table.
const DEPARTURE: &str = "departure";

pub struct Past<'a>(pub(in crate::store) &'a Source);

impl Past<'_> {
    /// Every deletion of a client, oldest first, with those of `roles` that excluded it.
    pub(crate) async fn departures(&self, roles: &[Id<Role>]) -> Result<Vec<Departure>> {
        let mut all = departures(&self.0.builder());
        all.exprs([Column::ObjectId, Column::Revision, Column::HappenedAt].map(of_departure))
            .order_by_expr(of_departure(Column::Revision), Order::Asc);
        let rows = self.0.rows(&all).await?;
        let histories = match rows.is_empty() || roles.is_empty() {
            true => Map::default(),
            false => self.role_events_at_departures(roles).await?,
        };
        let read = |row: Row| {
            let (client, revision, at) = (row.at(0)?, row.at(1)?, row.at(2)?);
            let excluding = histories
                .iter()
                .filter(|(_, events)| excluded(events, &client, revision, at));
            Ok(Departure {
                excluded_by: excluding.map(|(role, _)| role.clone()).collect(),
                client,
                revision,
            })
        };
        rows.iter().map(Row::new).map(read).collect()
    }

    pub(crate) async fn stays(&self, kind: Kind, ids: &[AnyId]) -> Result<Map<AnyId, Stays>> {
        use Column::{HappenedAt, ObjectId, Revision, TenantId};
        const EARLIER_TENANT: &str = "earlier_tenant";
        let columns = [ObjectId, Column::Operation, TenantId, Revision, HappenedAt];
        let mut of_one_id = WindowStatement::partition_by(ObjectId.as_column_ref());
        of_one_id.order_by(Revision.as_column_ref(), Order::Asc);
        let earlier_tenant = Func::cust("lag").arg(TenantId.into_expr());
        let events = self.0.builder().keys(ids).by_key(ObjectId);
        let mut events = events.select(columns.map(ColumnTrait::into_expr));
        events
            .expr_window_as(earlier_tenant, of_one_id, EARLIER_TENANT)
            .and_where(Column::Kind.eq(kind.word()));

        let is_update = Expr::col(Column::Operation).eq(constant(Operation::Update.word()));
        let is_move = Expr::col(TenantId).ne(Expr::col(EARLIER_TENANT));
        let mut turning_points = Query::select();
        turning_points
            .columns(columns)
            .from_subquery(events, "events")
            .and_where(is_update.not().or(is_move))
            .order_by(Revision, Order::Asc);

        let mut stays: Map<AnyId, Stays> = Map::default();
        for row in self.0.rows(&turning_points).await?.iter().map(Row::new) {
            let operation = Operation::from_word(row.at(1)?)?;
            let of_id = stays.entry(row.at(0)?).or_default();
            of_id.record(operation, row.at(2)?, row.at(3)?, row.at(4)?);
        }
        Ok(stays)
    }

    /// Each role's creations, and its changes at the instants when a client was deleted.
    async fn role_events_at_departures(
        &self,
        roles: &[Id<Role>],
    ) -> Result<Map<Id<Role>, Vec<RoleEvent>>> {
        use Column::{BeforeJson, HappenedAt, ObjectId, Revision};
        let builder = self.0.builder();
        let instants = departures(&builder).expr(of_departure(HappenedAt)).take();
        let is_creation = Column::Operation.eq(Operation::Create.word());
        let events = builder.keys(Set::from_iter(roles)).by_key(ObjectId);
        let mut events =
            events.select([ObjectId, Revision, HappenedAt, BeforeJson].map(ColumnTrait::into_expr));
        events
            .and_where(Column::Kind.eq(Kind::Role.word()))
            .and_where(is_creation.or(HappenedAt.in_subquery(instants)))
            .order_by(Revision.as_column_ref(), Order::Asc);

        let mut histories: Map<_, Vec<_>> = Map::default();
        for row in self.0.rows(&events).await?.iter().map(Row::new) {
            let before: Option<&str> = row.at(3)?;
            histories.entry(row.at(0)?).or_default().push(RoleEvent {
                revision: row.at(1)?,
                at: row.at(2)?,
                before: before.map(serde_json::from_str).transpose()?,
            });
        }
        Ok(histories)
    }
}

/// The partner's deletions of clients, without columns as yet. Both planners must see the two words
/// to use the partial index.
pub(super) fn departures(builder: &Builder) -> SelectStatement {
    Query::select()
        .from_as(audit_event::Entity, DEPARTURE)
        .and_where(builder.is_partner(AnyColumn::new(DEPARTURE, Column::PartnerId)))
        .and_where(of_departure(Column::Kind).eq(constant(Kind::Client.word())))
        .and_where(of_departure(Column::Operation).eq(constant(Operation::Delete.word())))
        .take()
}

pub(super) fn of_departure(column: Column) -> Expr {
    Expr::col((DEPARTURE, column))
}

struct RoleEvent {
    revision: i64,
    at: Timestamp,
    /// None for a creation.
    before: Option<Exclusions>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Exclusions {
    excluded_clients: Vec<Excluded>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Excluded {
    unique_id: TenantId,
}

/// Deleting a client changes each role that excludes it, in the same write. So the role's next
/// event tells, unless it was an earlier role with the same id.
fn excluded(events: &[RoleEvent], client: &TenantId, revision: i64, at: Timestamp) -> bool {
    let mut later = events.iter().filter(|it| it.revision > revision);
    let next = later.next().filter(|it| it.at == at);
    let exclusions = next.and_then(|it| it.before.as_ref());
    exclusions.is_some_and(|it| it.excluded_clients.iter().any(|it| it.unique_id == *client))
        && later.all(|it| it.before.is_some())
}
