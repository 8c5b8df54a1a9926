//! A [`Filter`] as the `FROM` and `WHERE` of a statement.

use sea_orm::sea_query::{Condition, ExprTrait, Query, SelectStatement};

use super::criterion::Criterion;
use super::filter::Filter;
use super::visibility::{ID, Visibility};
use crate::store::builder::Builder;
use crate::store::entities::ObjectTable;

/// The rows that meet all criteria, without columns as yet. The first criterion that can name its
/// objects drives the query.
pub fn matching(builder: &Builder, filter: &Filter) -> SelectStatement {
    const DRIVER: &str = "driver";
    let (kind, table) = (filter.kind, ObjectTable::of(filter.kind));
    let mut driver = None;
    let mut all = Condition::all()
        .add(builder.is_partner(table.id.partner()))
        .add_option(ObjectTable::is_of_kind(kind));
    for of_roles in &filter.of_roles {
        all = all.add(of_roles.condition(builder));
    }
    for selection in &filter.outside {
        let inside = Criterion::In(selection.clone()).condition(builder, kind);
        all = all.add(inside.not());
    }
    for criterion in &filter.criteria {
        let enumerated = match criterion {
            Criterion::In(selection) if driver.is_none() => {
                let visibility = Visibility {
                    builder,
                    selection,
                    kind,
                };
                visibility.enumerate()
            }
            _ => None,
        };
        all = match enumerated {
            Some((ids, rest)) => {
                driver = Some(ids);
                all.add(table.id.expr().equals((DRIVER, ID)))
                    .add_option(rest)
            }
            None => all.add(criterion.condition(builder, kind)),
        };
    }
    let (mut select, table) = (Query::select(), table.id.table.clone());
    match driver {
        Some(ids) => select.from_subquery(ids, DRIVER).cross_join(table),
        None => select.from(table),
    };
    select.cond_where(all);
    select
}
