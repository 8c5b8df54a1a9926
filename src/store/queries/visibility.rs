//! A [`Selection`] as a `Condition`, so that lists are filtered, counted and paged in the database.
//! Every list and the audit log get what their caller may view from here.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{
    CommonTableExpression, Condition, Expr, ExprTrait, Query, SelectStatement, UnionType,
    WithClause,
};

use crate::access::{Selection, TenantSet};
use crate::model::{Kind, Scope};
use crate::store::builder::{Builder, IndexJoin, constant, union_all};
use crate::store::entities::link::device_group_member as member;
use crate::store::entities::{AnyColumn, ObjectTable, api_key, device_group, permission_set};

/// The name of the one column in a statement that selects ids.
pub const ID: &str = "id";

pub struct Visibility<'a> {
    pub builder: &'a Builder,
    pub selection: &'a Selection,
    pub kind: Kind,
}

impl Visibility<'_> {
    /// Tests rows whose column `id` names an object of the kind, and `owner` its tenant.
    pub fn condition(&self, id: &AnyColumn, owner: &AnyColumn) -> Condition {
        if self.selection.tenants.is_everything() {
            return Condition::all();
        }
        // `IS TRUE` has PostgreSQL hash the ids once, where a join could scan them for each row.
        let is_named = |ids| id.expr().in_subquery(ids).is(constant(true));
        let shared = || is_shared_set(self.builder);
        let ways = Condition::any()
            .add_option(owned_by(self.builder, &self.selection.tenants, owner))
            .add_option(self.named_ids().map(is_named))
            .add_option(self.selection.shared_sets.then(shared));
        Condition::all().add(ways).add_option(self.within(owner))
    }

    /// For a selection that names objects one by one or by group: its distinct ids, and the
    /// condition that remains. Starting from these costs as much as the selection is large; testing
    /// each row would cost as much as the partner is.
    pub fn enumerate(&self) -> Option<(SelectStatement, Option<Expr>)> {
        let TenantSet::Only(tenants) = &self.selection.tenants else {
            return None;
        };
        let named = self.named_ids().filter(|_| !self.selection.shared_sets)?;
        let table = ObjectTable::of(self.kind);
        let owned = (!tenants.is_empty()).then(|| {
            let rows = self.builder.keys(tenants).by_key(&table.owner);
            rows.select([table.id.expr()])
        });
        let mut ids = Query::select();
        ids.distinct().column(ID);
        ids.from_subquery(union_all(named, owned), "named");
        Some((ids, self.within(&table.owner)))
    }

    fn named_ids(&self) -> Option<SelectStatement> {
        let (builder, selection) = (self.builder, self.selection);
        let by_id = (!selection.ids.is_empty()).then(|| {
            let mut ids = builder.keys(&selection.ids).select([]);
            ids.expr_as(IndexJoin::key(), ID).take()
        });
        let own_keys = selection.keys_of.as_ref().map(|user| {
            let keys = builder.keys([user]).by_key(api_key::Column::UserId);
            let id = api_key::Column::Id.into_expr();
            keys.select([]).expr_as(id, ID).take()
        });
        let by_group = (!selection.groups.is_empty()).then(|| self.in_or_below_groups());
        let mut parts = [by_id, own_keys, by_group].into_iter().flatten();
        Some(union_all(parts.next()?, parts))
    }

    fn in_or_below_groups(&self) -> SelectStatement {
        const BELOW: &str = "below";
        let (group, found) = (device_group::Column::Id, Expr::col((BELOW, ID)));
        let keys = self.builder.keys(&self.selection.groups);
        let so_far = keys.restart_at(BELOW);
        let children = so_far.by(device_group::Column::ParentId, found.clone());
        let mut groups = keys.by_key(group).select([group.into_expr()]);
        groups.union(UnionType::Distinct, children.select([group.into_expr()]));
        let mut below = CommonTableExpression::new();
        below.table_name(BELOW).column(ID).query(groups);

        let mut contents = match self.kind {
            Kind::DeviceGroup => so_far.select([found]),
            _ => {
                let mut members = so_far.by(member::Column::OwnerId, found).select([]);
                let device = member::Column::TargetId.into_expr();
                members.expr_as(device, ID).take()
            }
        };
        contents.with_cte(WithClause::new().recursive(true).cte(below).to_owned());
        // SQLite takes no WITH inside a union.
        let mut ids = Query::select();
        ids.column(ID).from_subquery(contents, "grouped").take()
    }

    fn within(&self, owner: &AnyColumn) -> Option<Expr> {
        let client = self.selection.within.as_ref()?;
        Some(self.builder.one_of(owner, [client]))
    }
}

/// None if there are no such tenants.
pub fn owned_by(builder: &Builder, tenants: &TenantSet, owner: &AnyColumn) -> Option<Expr> {
    match tenants {
        TenantSet::AllBut(excluded) if excluded.is_empty() => Some(constant(true)),
        TenantSet::AllBut(excluded) => Some(builder.one_of(owner, excluded).not()),
        TenantSet::Only(listed) if listed.is_empty() => None,
        TenantSet::Only(listed) => Some(builder.one_of(owner, listed)),
    }
}

/// The partner's permission sets that clients' roles can use.
pub fn is_shared_set(builder: &Builder) -> Expr {
    let scope = permission_set::Column::Scope.into_expr();
    let of_partner = builder.is_partner(permission_set::Column::TenantId);
    of_partner.and(scope.eq(constant(Scope::Client.as_str())))
}
