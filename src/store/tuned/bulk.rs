//! Many `ActiveModel`s in one statement, bound as a single JSON value.
//!
//! SeaORM's `insert_many` binds each column of each row, so every number of rows is another prepared
//! statement, which PostgreSQL keeps for as long as the connection. This gains no speed, but keeps its
//! memory small: see "What the shortcuts gain" in `docs/performance.md`.

use std::borrow::Cow;

use sea_orm::sea_query::extension::sqlite::SqliteExpr;
use sea_orm::sea_query::{
    DeleteStatement, DynIden, Expr, ExprTrait, Func, InsertStatement, IntoIden, Query,
    SelectStatement,
};
use sea_orm::{ActiveModelTrait, DbBackend, EntityTrait, Value};
use serde::ser::Error as _;
use serde::{Serialize, Serializer};

use crate::model::{Error, Result};

/// Some columns of some rows of one table.
pub struct Rows {
    table: DynIden,
    columns: Vec<DynIden>,
    /// Row after row.
    values: Vec<Option<Value>>,
}

impl Rows {
    pub fn of<A: ActiveModelTrait>(
        rows: Vec<A>,
        columns: impl Iterator<Item = <A::Entity as EntityTrait>::Column>,
    ) -> Self {
        let columns = Vec::from_iter(columns);
        let mut values = Vec::with_capacity(rows.len() * columns.len());
        for mut row in rows {
            values.extend(columns.iter().map(|it| row.take(*it).into_value()));
        }
        Self {
            table: A::Entity::default().into_iden(),
            columns: columns.into_iter().map(IntoIden::into_iden).collect(),
            values,
        }
    }

    /// `values` holds row after row.
    pub fn new(table: DynIden, columns: Vec<DynIden>, values: impl Iterator<Item = Value>) -> Self {
        Self {
            table,
            columns,
            values: values.map(Some).collect(),
        }
    }

    pub fn insert(self, backend: DbBackend) -> Result<InsertStatement> {
        self.insert_with(backend, None)
    }

    /// `computed` is one more column, and its value in every row.
    pub fn insert_with(
        mut self,
        backend: DbBackend,
        computed: Option<(DynIden, Expr)>,
    ) -> Result<InsertStatement> {
        let mut rows = self.select(backend)?;
        if let Some((column, value)) = computed {
            self.columns.push(column);
            rows.expr(value);
        }
        let mut insert = Query::insert();
        insert.into_table(self.table).columns(self.columns);
        insert.select_from(rows).map_err(Error::internal)?;
        Ok(insert)
    }

    /// The columns must be the primary key, and the rows all of one partner.
    pub fn delete(self, backend: DbBackend) -> Result<DeleteStatement> {
        let rows = self.select(backend)?;
        // Citus finds the worker by this.
        let partner = self
            .columns
            .first()
            .cloned()
            .zip(self.values.first().cloned().flatten());
        let partner = partner.map(|(column, id)| Expr::col(column).eq(id));
        let key = Expr::tuple(self.columns.into_iter().map(Expr::col));
        let mut delete = Query::delete();
        delete.from_table(self.table);
        delete
            .and_where_option(partner)
            .and_where(key.in_subquery(rows));
        Ok(delete)
    }

    fn select(&self, backend: DbBackend) -> Result<SelectStatement> {
        let mut select = Query::select();
        let rows = self.values.chunks(self.columns.len());
        if backend == DbBackend::Postgres {
            let names = Vec::from_iter(self.columns.iter().map(DynIden::inner));
            let objects = Vec::from_iter(rows.map(|values| JsonObject(&names, values)));
            let json = Expr::val(serde_json::to_string(&objects)?);
            let shape = Expr::null().cast_as(self.table.clone());
            let rows = Func::cust("json_populate_recordset").args([shape, json.cast_as("json")]);
            select
                .columns(self.columns.clone())
                .from_function(rows, "sent");
        } else {
            // SQLite writes each row out and parses it again, so the names are left out.
            let lists = Vec::from_iter(rows.map(JsonList));
            let json = Expr::val(serde_json::to_string(&lists)?);
            let field = |place| Expr::col("value").cast_json_field(Expr::Constant(place));
            select.exprs((0..self.columns.len() as i32).map(Value::from).map(field));
            select.from_function(Func::cust("json_each").arg(json), "sent");
            // Without one, SQLite would take an ON CONFLICT for the ON of a join.
            select.and_where(Expr::Constant(true.into()));
        }
        Ok(select)
    }
}

struct JsonObject<'a>(&'a [Cow<'static, str>], &'a [Option<Value>]);

impl Serialize for JsonObject<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().zip(self.1.iter().map(JsonValue)))
    }
}

struct JsonList<'a>(&'a [Option<Value>]);

impl Serialize for JsonList<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.0.iter().map(JsonValue))
    }
}

struct JsonValue<'a>(&'a Option<Value>);

impl Serialize for JsonValue<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Some(Value::String(text)) => text.serialize(out),
            Some(Value::Bool(flag)) => flag.serialize(out),
            Some(Value::Int(number)) => number.serialize(out),
            Some(Value::BigInt(number)) => number.serialize(out),
            _ => Err(S::Error::custom("a column is unset, or of a new type")),
        }
    }
}
