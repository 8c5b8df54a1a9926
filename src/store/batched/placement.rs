//! Where a device or a device group is: its client, and every group above it.

use std::sync::Arc;

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{CommonTableExpression, SelectStatement, UnionType, WithClause};

use super::query::{BatchQuery, QueryKind, SUBJECT};
use super::union_row::{OWN_ROW, Part, UnionRow};
use crate::access::Resource;
use crate::model::{AnyId, Kind, PartnerId, Result};
use crate::store::builder::{IndexJoin, union_all};
use crate::store::entities::link::device_group_member as member;
use crate::store::entities::{AnyColumn, ObjectTable, device_group as group};
use crate::store::row::Row;

const GROUP: i32 = -2;
const ABOVE: &str = "above";

#[derive(Clone, Copy)]
pub struct PlacementOf(pub Kind);

impl BatchQuery for PlacementOf {
    type Value = Arc<Resource>;

    fn kind(self) -> QueryKind {
        QueryKind::Placement(self.0)
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        // A device starts at the groups that hold it, and a group at itself.
        let (start, first_group): (AnyColumn, AnyColumn) = match self.0 {
            Kind::Device => (
                member::Column::TargetId.into(),
                member::Column::OwnerId.into(),
            ),
            _ => (group::Column::Id.into(), group::Column::Id.into()),
        };
        let (subject, id) = (AnyColumn::new(ABOVE, SUBJECT), AnyColumn::new(ABOVE, "id"));
        let mut parents = keys
            .restart_at(ABOVE)
            .by(group::Column::Id, id.expr())
            .select([subject.expr(), group::Column::ParentId.into_expr()]);
        parents.and_where(group::Column::ParentId.is_not_null());
        let mut rows = keys
            .by_key(&start)
            .select([start.expr(), first_group.expr()]);
        rows.union(UnionType::Distinct, parents);
        let mut above = CommonTableExpression::new();
        above.table_name(ABOVE).columns([SUBJECT, "id"]).query(rows);

        let table = ObjectTable::of(self.0);
        let groups = Part::new(GROUP, subject, id).from(&keys.restart_at(ABOVE));
        let own_row = Part::new(OWN_ROW, &table.id, &table.owner).from(&keys.by_key(&table.id));
        let mut select = union_all(groups, [own_row]);
        select.with_cte(WithClause::new().recursive(true).cte(above).to_owned());
        select
    }

    fn read(self, _: &PartnerId, id: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        let (mut tenant, mut groups) = (None, Vec::new());
        for row in rows {
            let row = UnionRow::read(*row)?;
            match row.part {
                OWN_ROW => tenant = Some(row.id.cast()),
                _ => groups.push(row.id.cast()),
            }
        }
        let resource = |tenant| Resource {
            groups,
            ..Resource::new(self.0, id.clone(), tenant)
        };
        Ok(tenant.map(resource).map(Arc::new))
    }
}
