use caseless::Caseless;
use unicode_normalization::UnicodeNormalization;

/// The form in which names are compared and searched: without letter case or Unicode normal form.
/// It is computed here because SQLite and PostgreSQL each fold in their own way.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    text.chars().nfd().default_case_fold().nfc().collect()
}
