//! What a directory has said of users and groups, both ways. These are not cached.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{Expr, ExprTrait, SelectStatement};

use super::query::{BatchQuery, QueryKind, SUBJECT};
use crate::model::{AnyId, Kind, PartnerId, Provisioned, Result, Suspension};
use crate::store::builder::{IndexJoin, constant};
use crate::store::entities::Word;
use crate::store::entities::provisioned::Column;
use crate::store::row::Row;

#[derive(Clone, Copy)]
pub struct ProvisionedOf(pub Kind);

impl BatchQuery for ProvisionedOf {
    type Value = Provisioned;

    fn kind(self) -> QueryKind {
        QueryKind::Provisioned(self.0)
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let columns = [
            Column::ExternalId,
            Column::FormerExternalId,
            Column::ActiveIsUnassigned,
            Column::IsSuspended,
            Column::SuspensionReason,
            Column::ActiveWhenResumed,
            Column::PhoneIsMobile,
        ];
        rows_by(keys, Column::Id, self.0)
            .exprs(columns.map(ColumnTrait::into_expr))
            .take()
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Provisioned>> {
        let read = |row: &Row| {
            let suspension = Suspension {
                reason: row.at(4)?,
                active_when_resumed: row.at(5)?,
            };
            Ok(Provisioned {
                external_id: row.at(0)?,
                former_external_id: row.at(1)?,
                active_is_unassigned: row.at(2)?,
                phone_is_mobile: row.at(6)?,
                suspension: row.at::<bool>(3)?.then_some(suspension),
            })
        };
        rows.first().map(read).transpose()
    }
}

/// The objects of a kind that have an external id, in any tenant.
#[derive(Clone, Copy)]
pub struct WithExternalId(pub Kind);

impl BatchQuery for WithExternalId {
    type Value = Vec<AnyId>;

    fn kind(self) -> QueryKind {
        QueryKind::WithExternalId(self.0)
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        rows_by(keys, Column::ExternalId, self.0)
            .expr(Column::Id.into_expr())
            .take()
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Vec<AnyId>>> {
        let ids = rows.iter().map(|row| row.at(0));
        ids.collect::<Result<_>>().map(Some)
    }
}

fn rows_by(keys: &IndexJoin, column: Column, kind: Kind) -> SelectStatement {
    let of_kind: Expr = Column::Kind.into_expr().eq(constant(kind.word()));
    let mut select = keys
        .by_and(column, IndexJoin::key(), Some(of_kind))
        .select([]);
    select.expr_as(column.into_expr(), SUBJECT).take()
}
