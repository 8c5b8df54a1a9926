use caseless::Caseless;
use icu_properties::CodePointSetData;
use icu_properties::props::DefaultIgnorableCodePoint;
use unicode_normalization::UnicodeNormalization;

/// The form in which unique names are indexed: without letter case or Unicode normal form.
/// It is computed here because SQLite and PostgreSQL each fold in their own way.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    text.chars().nfd().default_case_fold().nfc().collect()
}

/// The form in which names are compared: folded, and without the characters that do not show.
pub(crate) fn visible_form(name: &str) -> String {
    let key = fold(name);
    visible_key(&key).unwrap_or(key)
}

/// The [`visible_form`] of a folded name, if it is another.
pub(crate) fn visible_key(key: &str) -> Option<String> {
    // Taking a character out can bring together two that compose, hence the second fold.
    key.contains(is_invisible)
        .then(|| fold(key.replace(is_invisible, "").trim()))
}

pub(crate) fn is_blank(name: &str) -> bool {
    name.chars()
        .all(|it| it.is_whitespace() || is_invisible(it))
}

pub(super) fn is_invisible(it: char) -> bool {
    const BLANK_BRAILLE_CELL: char = '\u{2800}';
    it.is_control() && !it.is_whitespace()
        || it == BLANK_BRAILLE_CELL
        || !it.is_ascii() && CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(it)
}
