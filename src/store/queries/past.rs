//! What the audit log tells of deleted clients, and of where objects used to be.

use sea_orm::sea_query::{Expr, ExprTrait, Func, Query, WindowStatement};
use sea_orm::{ColumnTrait, Order};

use crate::model::past::{Departure, Stays};
use crate::model::{AnyId, Id, Kind, Map, Operation, Result, Role};
use crate::store::batched::Batches;
use crate::store::batched::departures::{
    DeletedClient, DeletedClients, ExclusionsBefore, RoleEventsAtDeletions,
};
use crate::store::builder::constant;
use crate::store::entities::Word;
use crate::store::entities::audit_event::Column;
use crate::store::row::Row;
use crate::store::snapshot::NEWCOMER;

pub struct Past<'a>(pub(in crate::store) Batches<'a>);

impl Past<'_> {
    /// Every deletion of a client, oldest first, with those of `roles` that excluded it.
    pub(crate) async fn departures(&self, roles: &[Id<Role>]) -> Result<Vec<Departure>> {
        let Some(deleted) = self.0.ask_of_partner(DeletedClients).await? else {
            return Ok(Vec::new());
        };
        let histories = self.0.ask(RoleEventsAtDeletions, roles).await?;
        let departure = |deleted: DeletedClient| {
            let excluding = histories.iter().filter(|(_, it)| excluded(it, &deleted));
            Departure {
                excluded_by: excluding.map(|(role, _)| role.cast()).collect(),
                client: deleted.client,
                revision: deleted.revision,
            }
        };
        Ok(deleted.into_iter().map(departure).collect())
    }

    pub(crate) async fn stays(&self, kind: Kind, ids: &[AnyId]) -> Result<Map<AnyId, Stays>> {
        use Column::{HappenedAt, ObjectId, Revision, TenantId};
        const EARLIER_TENANT: &str = "earlier_tenant";
        const IS_NEWCOMER: &str = "is_newcomer";
        let is_newcomer = match kind {
            Kind::User => Column::AfterJson.like(format!("%,\"{NEWCOMER}\":true}}")),
            _ => constant(false),
        };
        let columns = [ObjectId, Column::Operation, TenantId, Revision, HappenedAt];
        let mut of_one_id = WindowStatement::partition_by(ObjectId.as_column_ref());
        of_one_id.order_by(Revision.as_column_ref(), Order::Asc);
        let earlier_tenant = Func::cust("lag").arg(TenantId.into_expr());
        let events = self.0.source.builder().keys(ids).by_key(ObjectId);
        let mut events = events.select(columns.map(ColumnTrait::into_expr));
        events
            .expr_window_as(earlier_tenant, of_one_id, EARLIER_TENANT)
            .expr_as(is_newcomer, IS_NEWCOMER)
            .and_where(Column::Kind.eq(kind.word()));

        let is_update = Expr::col(Column::Operation).eq(constant(Operation::Update.word()));
        let is_move = Expr::col(TenantId).ne(Expr::col(EARLIER_TENANT));
        let mut turning_points = Query::select();
        turning_points
            .columns(columns)
            .column(IS_NEWCOMER)
            .from_subquery(events, "events")
            .and_where(is_update.not().or(is_move).or(Expr::col(IS_NEWCOMER)))
            .order_by(Revision, Order::Asc);

        let mut stays: Map<AnyId, Stays> = Map::default();
        for row in self
            .0
            .source
            .rows(&turning_points)
            .await?
            .iter()
            .map(Row::new)
        {
            let operation = match row.at(5)? {
                Some(true) => Operation::Create,
                Some(false) | None => Operation::from_word(row.at(1)?)?,
            };
            let of_id = stays.entry(row.at(0)?).or_default();
            of_id.record(operation, row.at(2)?, row.at(3)?, row.at(4)?);
        }
        Ok(stays)
    }
}

/// Deleting a client changes each role that excludes it, in the same write. So the role's next
/// event tells, unless it was an earlier role with the same id.
fn excluded(events: &[ExclusionsBefore], deleted: &DeletedClient) -> bool {
    let mut later = events.iter().filter(|it| it.revision > deleted.revision);
    let next = later.next().filter(|it| it.at == deleted.at);
    let exclusions = next.and_then(|it| it.excluded.as_ref());
    exclusions.is_some_and(|it| it.contains(&deleted.client))
        && later.all(|it| it.excluded.is_some())
}
