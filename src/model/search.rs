//! The forms in which names are searched and ordered. They are computed here and stored, so that both
//! databases give the same results.
//!
//! After a change to either form, a migration must empty every `sort_key`: see `store/writes/rekey.rs`.

use std::fmt::Write;
use std::ops::RangeInclusive;

use caseless::Caseless;
use icu_properties::props::GeneralCategory::{
    DashPunctuation, DecimalNumber, FinalPunctuation, InitialPunctuation, NonspacingMark,
};
use icu_properties::props::{Diacritic, GeneralCategory, Script};
use icu_properties::{CodePointMapData, CodePointSetData};
use unicode_normalization::UnicodeNormalization;

use super::text::is_invisible;
use super::{AnyId, Kind, Object, limits};

/// PostgreSQL's index entries are bounded. Names that agree this far are ordered by id.
pub const MAX_SORT_KEY_BYTES: usize = 1_000;
/// Sorts after every name.
const NO_NAME: char = char::MAX;
/// No field is this long, and SQLite refuses a pattern of much more than twice the length.
const MAX_SEARCH_BYTES: usize = 20_000;
/// Each costs a test of every row. A term with more is only looked for as it is.
const MAX_NAME_WORDS: usize = 8;

/// A place in an object's [`search_text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SearchField(u8);

impl SearchField {
    /// Also a user's login name, and a device's host name.
    pub const NAME: Self = Self(0);
    pub const FIRST_NAME: Self = Self(1);
    pub const LAST_NAME: Self = Self(2);
    pub const EMAIL: Self = Self(3);
    const FULL_NAME: Self = Self(4);
    /// A person's first and last name.
    pub const NAMES: RangeInclusive<Self> = Self::FIRST_NAME..=Self::LAST_NAME;
    pub const IP_ADDRESSES: Self = Self(1);
    pub const DEVICE_TYPE: Self = Self(2);

    /// What a list's `search` looks through.
    pub fn searched_in(kind: Kind) -> RangeInclusive<Self> {
        match kind {
            Kind::User => Self::NAME..=Self::FULL_NAME,
            Kind::Device => Self::NAME..=Self::IP_ADDRESSES,
            _ => Self::NAME..=Self::NAME,
        }
    }

    /// A control character, which [`plain`] leaves in no text.
    pub fn end_mark(self) -> char {
        char::from(self.0 + 1)
    }

    /// The end of the field before it, if there is one.
    pub fn start_mark(self) -> Option<char> {
        Some(Self(self.0.checked_sub(1)?).end_mark())
    }
}

/// The object's searchable fields in plain form, each followed by its mark.
pub fn search_text(object: &Object) -> String {
    fn text(field: &Option<String>) -> &str {
        field.as_deref().unwrap_or_default()
    }
    let full_name;
    let others: &[&str] = match object {
        Object::User(user) => {
            let (first, last) = (text(&user.first_name), text(&user.last_name));
            full_name = format!("{first} {last}");
            &[first, last, text(&user.email), &full_name]
        }
        Object::Device(it) => &[text(&it.general_info.ip_addresses), &it.device_type],
        _ => &[],
    };
    let mut joined = String::new();
    for (place, field) in (0..).zip([object.name()].iter().chain(others)) {
        joined += &plain(field);
        joined.push(SearchField(place).end_mark());
    }
    joined
}

/// What to look for in a [`search_text`]. None if nothing can hold it.
pub fn search_term(typed: &str) -> Option<String> {
    let fits = |text: &&str| text.len() <= MAX_SEARCH_BYTES && !text.contains('\0');
    let term = plain(Some(typed.trim()).filter(fits)?);
    Some(term.trim()).filter(fits).map(str::to_owned)
}

/// The words of a [`search_term`] that a person's names may hold in any order, as in `Marsh, Ilse`.
/// Empty if that would find nothing more than the term does.
pub fn name_words(kind: Kind, term: &str) -> Vec<&str> {
    let words = term.split(|it: char| it == ',' || it.is_whitespace());
    let words = words.filter(|it| !it.is_empty()).take(MAX_NAME_WORDS + 1);
    let words = Vec::from_iter(words);
    match kind == Kind::User && words.len() <= MAX_NAME_WORDS && words != [term] {
        true => words,
        false => Vec::new(),
    }
}

/// The id that a search finds. It must be typed whole, and in its own letter case.
pub fn searched_id(kind: Kind, typed: &str) -> Option<AnyId> {
    let could_be_one = |id: &&str| (1..=limits::ID).contains(&id.chars().count());
    let id = Some(typed.trim()).filter(could_be_one)?;
    (!id.contains('\0')).then(|| kind.read_id(id))
}

/// A list's `search`, for objects in memory.
pub struct Search<'a> {
    typed: Option<&'a str>,
    term: Option<String>,
}

impl<'a> Search<'a> {
    pub fn new(typed: Option<&'a str>) -> Self {
        let term = typed.and_then(search_term);
        Self { typed, term }
    }

    pub fn finds(&self, object: &Object) -> bool {
        let (Some(typed), Some(term)) = (self.typed, &self.term) else {
            return self.typed.is_none();
        };
        let (kind, text) = (object.kind(), search_text(object));
        let (words, names) = (name_words(kind, term), part_of(&text, SearchField::NAMES));
        part_of(&text, SearchField::searched_in(kind)).contains(term)
            || !words.is_empty() && words.iter().all(|it| names.contains(it))
            || searched_id(kind, typed) == Some(object.id())
    }
}

/// These fields of a [`search_text`].
fn part_of(text: &str, fields: RangeInclusive<SearchField>) -> &str {
    let start = fields.start().start_mark().and_then(|it| text.find(it));
    let rest = &text[start.unwrap_or_default()..];
    let end = rest.find(fields.end().end_mark());
    &rest[..end.unwrap_or_default()]
}

/// Text whose bytes are in the order that people expect of the names: `Ärger, node1, Node2, node10`.
/// It is never empty.
pub fn sort_key(name: &str) -> String {
    let plain = plain(name);
    let (mut key, mut rest) = (String::with_capacity(plain.len() + 8), plain.trim());
    while let Some(start) = rest.find(|it: char| it.is_ascii_digit()) {
        let (before, digits) = rest.split_at(start);
        rest = digits.trim_start_matches(|it: char| it.is_ascii_digit());
        let number = digits[..digits.len() - rest.len()].trim_start_matches('0');
        // With its length in front, a longer number sorts after a shorter one.
        let _ = write!(key, "{before}{:03}{number}", number.len().min(999));
    }
    key += rest;
    key.truncate(key.floor_char_boundary(MAX_SORT_KEY_BYTES));
    if key.is_empty() {
        key.push(NO_NAME);
    }
    key
}

/// Text without letter case, accents, presentation forms or invisible characters.
fn plain(text: &str) -> String {
    if text.is_ascii() {
        let shown = text.chars().filter(|it| !is_invisible(*it));
        return shown.map(|it| it.to_ascii_lowercase()).collect();
    }
    let (scripts, categories) = (
        CodePointMapData::<Script>::new(),
        CodePointMapData::<GeneralCategory>::new(),
    );
    // Other marks, such as the vowel signs of Devanagari, are letters in their own right.
    let is_accent = |it: char| {
        categories.get(it) == NonspacingMark
            && (scripts.get(it) == Script::Inherited
                || CodePointSetData::new::<Diacritic>().contains(it))
    };
    let stays = |it: &char| !is_invisible(*it) && !is_accent(*it);
    let folded = text.nfkd().filter(stays).default_case_fold();
    let mut plain = String::with_capacity(text.len());
    for letter in folded.nfd().filter(stays).nfc() {
        // Unicode does not take `ø` or `ł` apart, but people look for them under `o` and `l`.
        // And a phone types `’` for `'`.
        let has_ascii_form = scripts.get(letter) == Script::Latin
            || matches!(
                categories.get(letter),
                DecimalNumber | DashPunctuation | InitialPunctuation | FinalPunctuation
            );
        match any_ascii::any_ascii_char(letter) {
            ascii if has_ascii_form && !ascii.is_empty() => {
                plain.extend(ascii.chars().map(|it| it.to_ascii_lowercase()));
            }
            _ => plain.push(letter),
        }
    }
    plain
}
