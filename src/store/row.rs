//! Reads rows by position, straight from the driver. SeaORM's own way hashes each column's name and
//! builds an error for each NULL, which costs more than the query.

use std::mem::discriminant;

use sea_orm::sqlx::error::BoxDynError;
use sea_orm::sqlx::{Database, Decode, Postgres, Row as _, Sqlite, Type};
use sea_orm::{ColumnTrait, QueryResult};

use crate::model::{Error, Id, Result, Timestamp};

#[derive(Clone, Copy)]
pub struct Row<'a> {
    result: &'a QueryResult,
    first: usize,
    /// Where each column is, counted from `first`. None if they are in order.
    places: Option<&'a [usize]>,
}

/// What a column can be read as, on both databases.
pub trait Cell<'a>:
    Decode<'a, Postgres> + Type<Postgres> + Decode<'a, Sqlite> + Type<Sqlite>
{
}

impl<'a, T> Cell<'a> for T where
    T: Decode<'a, Postgres> + Type<Postgres> + Decode<'a, Sqlite> + Type<Sqlite>
{
}

impl<'a> Row<'a> {
    pub fn new(result: &'a QueryResult) -> Self {
        Self {
            result,
            first: 0,
            places: None,
        }
    }

    /// The row without its first columns.
    pub fn skip(self, columns: usize) -> Self {
        Self {
            first: self.first + columns,
            ..self
        }
    }

    /// The row whose columns are at these places of this one. Nothing can be skipped afterwards.
    pub fn rearranged(self, places: Option<&'a [usize]>) -> Self {
        Self { places, ..self }
    }

    pub fn at<T: Cell<'a>>(self, position: usize) -> Result<T> {
        let place = self.places.map_or(Some(&position), |it| it.get(position));
        let index =
            self.first + place.ok_or_else(|| Error::internal("a column without a place"))?;
        match (self.result.try_as_pg_row(), self.result.try_as_sqlite_row()) {
            // The same code runs on SQLite, where each column's type is checked.
            (Some(row), _) => row.try_get_unchecked(index).map_err(Error::internal),
            (_, Some(row)) => row.try_get(index).map_err(Error::internal),
            _ => Err(Error::internal("a row of an unknown database")),
        }
    }

    /// For a row that holds an entity's columns in their order, without the first, which is the partner.
    pub fn get<C: ColumnTrait, T: Cell<'a>>(self, column: C) -> Result<T> {
        let earlier = C::iter()
            .skip(1)
            .take_while(|it| discriminant(it) != discriminant(&column));
        self.at(earlier.count())
    }
}

impl<DB: Database, T> Type<DB> for Id<T>
where
    str: Type<DB>,
{
    fn type_info() -> DB::TypeInfo {
        str::type_info()
    }
}

impl<'a, DB: Database, T> Decode<'a, DB> for Id<T>
where
    &'a str: Decode<'a, DB>,
{
    fn decode(value: DB::ValueRef<'a>) -> Result<Self, BoxDynError> {
        <&str>::decode(value).map(Self::new)
    }
}

impl<DB: Database> Type<DB> for Timestamp
where
    i64: Type<DB>,
{
    fn type_info() -> DB::TypeInfo {
        i64::type_info()
    }
}

impl<'a, DB: Database> Decode<'a, DB> for Timestamp
where
    i64: Decode<'a, DB>,
{
    fn decode(value: DB::ValueRef<'a>) -> Result<Self, BoxDynError> {
        i64::decode(value).map(Self::from_micros)
    }
}
