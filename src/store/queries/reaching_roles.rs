//! Which audit events are about a partner's role that reached a client before or after them.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{Expr, ExprTrait, Query};

use crate::model::{Kind, Relation, TenantId};
use crate::store::builder::{Builder, constant};
use crate::store::entities::audit_event::Column;
use crate::store::entities::{LinkTable, Word, ended_link};

/// No text in a snapshot matches it, since the quotes in a text are escaped.
const HAS_ALL_CLIENTS: &str = r#"%"allClients":true%"#;

pub fn is_of_role_reaching(builder: &Builder, client: &TenantId) -> Expr {
    let reaches = |snapshot: Column, revision: Expr| {
        let lists = |list| listed_after(builder, list, client, &revision);
        let over_all = snapshot.into_expr().like(HAS_ALL_CLIENTS);
        lists(Relation::Clients).or(over_all.and(lists(Relation::ExcludedClients).not()))
    };
    let revision = || Column::Revision.into_expr();
    let before = reaches(Column::BeforeJson, revision().sub(constant(1)));
    let is_of_role = Column::Kind.into_expr().eq(constant(Kind::Role.word()));
    is_of_role.and(before.or(reaches(Column::AfterJson, revision())))
}

/// Whether the event's role had the client in this list once `revision` was written.
fn listed_after(builder: &Builder, list: Relation, client: &TenantId, revision: &Expr) -> Expr {
    use ended_link::Column::{OwnerId, PartnerId, Since, TargetId, Until};
    let (links, role) = (LinkTable::of(list), || Column::ObjectId.into_expr());
    let mut live = Query::select();
    live.expr(constant(1))
        .from(links.owner.table.clone())
        .and_where(builder.is_partner(links.owner.partner()))
        .and_where(links.owner.expr().eq(role()))
        .and_where(builder.one_of(&links.target, [client]))
        .and_where(links.since.expr().lte(revision.clone()));
    let mut ended = Query::select();
    ended
        .expr(constant(1))
        .from(ended_link::Entity)
        .and_where(builder.is_partner(PartnerId))
        .and_where(
            ended_link::Column::Relation
                .into_expr()
                .eq(constant(list.word())),
        )
        .and_where(OwnerId.into_expr().eq(role()))
        .and_where(builder.one_of(TargetId, [client]))
        .and_where(Since.into_expr().lte(revision.clone()))
        .and_where(Until.into_expr().gt(revision.clone()));
    Expr::exists(live).or(Expr::exists(ended))
}
