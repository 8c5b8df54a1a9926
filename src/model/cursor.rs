//! Places in a list, and the text that callers hold them as.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;

use super::search::MAX_SORT_KEY_BYTES;
use super::{AnyId, Error, Fault, Result, limits};

/// Released cursors start with this, so it also starts those that are used as `before`.
const BY_ID: &str = "after:";
const BY_NAME: &str = "name:";
/// Neither a sort key nor an id holds one.
const SEPARATOR: char = '\u{1f}';
/// Room for the longest id, at four bytes a character, and the longest key, in Base64.
const MAX_CURSOR: usize = 8 * limits::ID + 2 * MAX_SORT_KEY_BYTES;

/// Where an item stood when the caller saw it. It holds nothing but what that item showed, so it
/// outlives the item and reveals no other.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    /// In a list that is ordered by name.
    pub sort_key: Option<String>,
    pub id: AnyId,
}

impl Position {
    pub fn of_id(id: AnyId) -> Self {
        Self { sort_key: None, id }
    }

    /// Reads a cursor that arrived as `argument`.
    pub fn read(argument: &str, cursor: &str, by_name: bool) -> Result<Self> {
        let position = Self::decode(cursor).ok_or_else(|| bad_cursor(argument))?;
        if position.sort_key.is_some() != by_name {
            let message = "is a cursor from another order: start again when orderBy changes";
            return Err(Error::violation(argument, Fault::Invalid, message));
        }
        Ok(position)
    }

    pub fn cursor(&self) -> String {
        BASE64_URL_SAFE_NO_PAD.encode(match &self.sort_key {
            Some(key) => format!("{BY_NAME}{key}{SEPARATOR}{}", self.id),
            None => format!("{BY_ID}{}", self.id),
        })
    }

    fn decode(cursor: &str) -> Option<Self> {
        if cursor.len() > MAX_CURSOR {
            return None;
        }
        let bytes = BASE64_URL_SAFE_NO_PAD.decode(cursor).ok()?;
        let text = str::from_utf8(&bytes).ok()?;
        if let Some(id) = text.strip_prefix(BY_ID) {
            return Some(Self::of_id(id.into()));
        }
        let (key, id) = text.strip_prefix(BY_NAME)?.split_once(SEPARATOR)?;
        Some(Self {
            sort_key: Some(key.to_owned()),
            id: id.into(),
        })
    }
}

pub fn bad_cursor(argument: &str) -> Error {
    Error::violation(argument, Fault::Invalid, "is not a cursor from this list")
}
