//! A name that was pasted from a web page or a document may have no-break spaces.

/// The form to look for if nothing has the name as it is written.
pub fn with_plain_spaces(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ")
}
