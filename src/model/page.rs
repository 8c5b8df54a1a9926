//! Forward pages in id order, as embedding programs ask for them. The API uses `paging.rs`.

use super::cursor::{Position, bad_cursor};
use super::{AnyId, Error, Fault, Result, limits};

/// Which part of a list is wanted. A cursor holds only the id of the last item that the caller
/// saw, so it outlives that item and reveals nothing else.
#[derive(Clone, Debug)]
pub struct PageRequest {
    pub size: usize,
    pub after: Option<AnyId>,
}

impl PageRequest {
    pub fn new(first: Option<i32>, cursor: Option<&str>) -> Result<Self> {
        let after = cursor.map(|cursor| Position::read("after", cursor, None));
        Ok(Self {
            size: Self::size("first", first)?,
            after: after.transpose()?.map(|it| it.id),
        })
    }

    /// Checks a page size that arrived as `field`.
    pub fn size(field: &str, asked: Option<i32>) -> Result<usize> {
        match asked.map(usize::try_from) {
            None => Ok(limits::DEFAULT_PAGE_SIZE),
            Some(Err(_)) => Err(Error::violation(
                field,
                Fault::Invalid,
                "must not be negative",
            )),
            Some(Ok(size)) if size > limits::PAGE_SIZE => {
                let message = format!("a page holds at most {} items", limits::PAGE_SIZE);
                Err(Error::violation(field, Fault::TooLarge, message))
            }
            Some(Ok(size)) => Ok(size),
        }
    }

    pub fn bad_cursor() -> Error {
        bad_cursor("after")
    }
}

#[derive(Clone, Debug)]
pub struct Page<T> {
    pub items: Vec<T>,
    pub has_next: bool,
    pub end_cursor: Option<String>,
}

impl<T> Page<T> {
    /// `items` holds more than `size` when there is a next page.
    pub fn cut(mut items: Vec<T>, size: usize, id_of: impl Fn(&T) -> AnyId) -> Self {
        let has_next = items.len() > size;
        items.truncate(size);
        let cursor = |item| Position::of_id(id_of(item)).cursor();
        Self {
            end_cursor: items.last().map(cursor),
            items,
            has_next,
        }
    }

    pub fn with_items<U>(self, items: Vec<U>) -> Page<U> {
        Page {
            items,
            has_next: self.has_next,
            end_cursor: self.end_cursor,
        }
    }
}
