//! Joins in which each row so far looks its matches up by index. Left to choose, a planner that knows
//! only the average partner would scan all of a large one.

use sea_orm::sea_query::{
    Asterisk, Condition, Expr, ExprTrait, IntoIden, JoinType, Query, SelectStatement, TableName,
    TableRef,
};
use sea_orm::{DbBackend, RelationDef};

use super::dialect::{Builder, KEY, Keys};
use crate::model::Id;
use crate::store::entities::AnyColumn;

/// The `FROM` of a statement. Each joined table goes by its own name, and holds only the partner's rows.
#[derive(Clone)]
pub struct IndexJoin {
    builder: Builder,
    select: SelectStatement,
}

impl Builder {
    /// Starts a join from these ids.
    pub fn keys<'a, T: 'a>(&self, ids: impl IntoIterator<Item = &'a Id<T>>) -> IndexJoin {
        self.start_at(Keys::of(self.backend, ids))
    }

    /// Starts a join from the rows of a statement.
    pub fn start_from(&self, rows: SelectStatement, name: &'static str) -> IndexJoin {
        IndexJoin {
            builder: self.clone(),
            select: Query::select().from_subquery(rows, name).take(),
        }
    }

    pub fn start_at(&self, keys: Keys<impl Into<Expr>>) -> IndexJoin {
        let mut select = Query::select();
        match keys {
            Keys::One(id) => {
                select.from_subquery(Query::select().expr_as(id.into(), KEY).take(), KEY)
            }
            Keys::Many(list) => select.from_function(self.items_of(list.into()), KEY),
        };
        let builder = self.clone();
        IndexJoin { builder, select }
    }
}

impl IndexJoin {
    /// The column that holds the keys.
    pub const KEY: (&str, &str) = (KEY, KEY);

    pub fn key() -> Expr {
        Expr::col(Self::KEY)
    }

    pub fn builder(&self) -> &Builder {
        &self.builder
    }

    /// Starts again, from the rows of a common table expression.
    pub fn restart_at(&self, table: impl IntoIden) -> Self {
        Self {
            builder: self.builder.clone(),
            select: Query::select().from(table.into_iden()).take(),
        }
    }

    /// Joins the rows of the column's table in which it is one of the keys.
    pub fn by_key(&self, column: impl Into<AnyColumn>) -> Self {
        self.by(column, Self::key())
    }

    pub fn by(&self, column: impl Into<AnyColumn>, value: Expr) -> Self {
        self.by_and(column, value, None)
    }

    /// `also` is tested inside the look-up, where the index can use it.
    pub fn by_and(&self, column: impl Into<AnyColumn>, value: Expr, also: Option<Expr>) -> Self {
        let column = column.into();
        let matches = Condition::all()
            .add(self.builder.is_partner(column.partner()))
            .add(column.expr().eq(value))
            .add_option(also);
        let mut joined = self.clone();
        if self.builder.backend == DbBackend::Postgres {
            let mut rows = Query::select();
            rows.column(Asterisk).from(column.table.clone());
            // The offset keeps PostgreSQL from merging the subquery into a join of its own choice.
            rows.cond_where(matches).offset(0);
            let (join, always) = (JoinType::InnerJoin, Condition::all());
            joined.select.join_lateral(join, rows, column.table, always);
        } else {
            // SQLite keeps to the order of a cross join, whatever its statistics say.
            // sea-query silently drops the `ON` of one, so the condition goes in the `WHERE`.
            joined.select.cross_join(column.table).cond_where(matches);
        }
        joined
    }

    /// Follows one of an entity's relations. Each is on the partner and one more column.
    ///
    /// Any other kind makes a statement that the database refuses. Finding no rows would not be safe,
    /// as a guard would take that for "no role names this".
    pub fn along(&self, relation: RelationDef) -> Self {
        let last = |table: TableRef, columns: sea_orm::Identity| {
            let TableRef::Table(TableName(_, table), _) = table else {
                return None;
            };
            Some(AnyColumn::new(table, columns.into_iter().last()?))
        };
        let from = last(relation.from_tbl, relation.from_col);
        match from.zip(last(relation.to_tbl, relation.to_col)) {
            Some((from, to)) if relation.on_condition.is_none() => self.by(to, from.expr()),
            _ => self.by_key(AnyColumn::new("not_a_plain_relation", "id")),
        }
    }

    pub fn select(&self, columns: impl IntoIterator<Item = Expr>) -> SelectStatement {
        let mut select = self.select.clone();
        select.exprs(columns);
        select
    }
}
