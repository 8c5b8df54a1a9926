//! A name that was pasted from a web page or a document may have no-break spaces.

use super::visible_form;

/// The form to look for if nothing has the name as it is written.
pub fn with_plain_spaces(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ")
}

/// As a name looks on a page, which shows a run of spaces as one.
pub fn look_of(name: &str) -> String {
    with_plain_spaces(&visible_form(name))
}
