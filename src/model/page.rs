use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;

use super::{AnyId, Error, Fault, Result, limits};

const CURSOR_PREFIX: &str = "after:";
/// Room for the longest id, at four bytes a character, in Base64.
const MAX_CURSOR: usize = 8 * limits::ID;

/// Which part of a list is wanted. A cursor holds only the id of the last item that the caller
/// saw, so it outlives that item and reveals nothing else.
#[derive(Clone, Debug)]
pub struct PageRequest {
    pub size: usize,
    pub after: Option<AnyId>,
}

impl PageRequest {
    pub fn new(first: Option<i32>, cursor: Option<&str>) -> Result<Self> {
        let after = cursor.map(|cursor| decode(cursor).ok_or_else(Self::bad_cursor));
        Ok(Self {
            size: Self::size("first", first)?,
            after: after.transpose()?,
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
        Error::violation("after", Fault::Invalid, "is not a cursor from this list")
    }
}

fn decode(cursor: &str) -> Option<AnyId> {
    if cursor.len() > MAX_CURSOR {
        return None;
    }
    let bytes = BASE64_URL_SAFE_NO_PAD.decode(cursor).ok()?;
    Some(
        str::from_utf8(&bytes)
            .ok()?
            .strip_prefix(CURSOR_PREFIX)?
            .into(),
    )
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
        let cursor =
            |item| BASE64_URL_SAFE_NO_PAD.encode(format!("{CURSOR_PREFIX}{}", id_of(item)));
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
