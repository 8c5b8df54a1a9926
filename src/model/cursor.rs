//! Places in a list, and the text that callers hold them as.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;

use super::search::MAX_SORT_KEY_BYTES;
use super::{AnyId, Error, Fault, Kind, Result, limits};

/// A cursor in id order keeps its released form: it starts with this, and does not name its kind.
const BY_ID: &str = "after:";
/// Neither a sort key nor an id holds one.
const SEPARATOR: char = '\u{1f}';
/// Room for the longest id, at four bytes a character, and the longest key, in Base64.
const MAX_CURSOR: usize = 8 * limits::ID + 2 * MAX_SORT_KEY_BYTES;

/// Where an item stood when the caller saw it. It holds nothing but what that item showed, so it
/// outlives the item and reveals no other.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    /// In a list that is ordered by name: what it holds, and the item's sort key.
    pub sort_key: Option<(Kind, String)>,
    pub id: AnyId,
}

impl Position {
    pub fn of_id(id: AnyId) -> Self {
        Self { sort_key: None, id }
    }

    /// Reads a cursor that arrived as `argument`, for a list in id order or else by the names of a kind.
    pub fn read(argument: &str, cursor: &str, by_name: Option<Kind>) -> Result<Self> {
        let position = Self::decode(cursor).ok_or_else(|| bad_cursor(argument))?;
        let kind = position.sort_key.as_ref().map(|(kind, _)| *kind);
        if kind.is_some() != by_name.is_some() {
            let message = "is a cursor from another order: start again when orderBy changes";
            return Err(Error::violation(argument, Fault::Invalid, message));
        }
        (kind == by_name)
            .then_some(position)
            .ok_or_else(|| bad_cursor(argument))
    }

    pub fn cursor(&self) -> String {
        BASE64_URL_SAFE_NO_PAD.encode(match &self.sort_key {
            Some((kind, key)) => format!("{}{SEPARATOR}{key}{SEPARATOR}{}", kind.noun(), self.id),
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
        let (noun, rest) = text.split_once(SEPARATOR)?;
        let kind = Kind::ALL.into_iter().find(|it| it.noun() == noun)?;
        let (key, id) = rest.split_once(SEPARATOR)?;
        Some(Self {
            sort_key: Some((kind, key.to_owned())),
            id: id.into(),
        })
    }
}

pub fn bad_cursor(argument: &str) -> Error {
    Error::violation(argument, Fault::Invalid, "is not a cursor from this list")
}
