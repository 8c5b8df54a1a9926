//! Finding users and roles by name, to keep names unique.

use crate::model::{AnyId, Kind, Result, TenantId, visible_form};
use crate::store::builder::{IndexJoin, union_all};
use crate::store::connection::Source;
use crate::store::entities::{AnyColumn, ObjectTable, role, user};
use crate::store::row::Row;

pub struct Names<'a>(pub(in crate::store) &'a Source);

impl Names<'_> {
    /// The users or roles whose names look like one of `names`, as `(id, tenant, visible form)`.
    pub async fn like(
        &self,
        kind: Kind,
        names: &[&str],
        tenant: Option<&TenantId>,
    ) -> Result<Vec<(AnyId, TenantId, String)>> {
        let (builder, table) = (self.0.builder(), ObjectTable::of(kind));
        let forms: Vec<AnyId> = names.iter().map(|name| visible_form(name).into()).collect();
        let forms = builder.keys(&forms);
        let by = |column: &AnyColumn| {
            let in_tenant = tenant.map(|it| builder.one_of(&table.owner, [it]));
            let rows = forms.by_and(column, IndexJoin::key(), in_tenant);
            rows.select([table.id.expr(), table.owner.expr(), column.expr()])
        };
        let visible_key = match kind {
            Kind::User => user::Column::VisibleKey.into(),
            _ => role::Column::VisibleKey.into(),
        };
        let select = union_all(by(&table.name_key), [by(&visible_key)]);
        let rows = self.0.rows(&select).await?;
        let read = |row: Row| Ok((row.at(0)?, row.at(1)?, row.at(2)?));
        rows.iter().map(Row::new).map(read).collect()
    }
}
