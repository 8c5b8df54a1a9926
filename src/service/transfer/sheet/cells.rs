//! Reads one cell as people and spreadsheets write it.

use std::net::IpAddr;

use uuid::Uuid;

/// With the words that Excel writes for a boolean in the larger Western languages.
const YES: &str =
    "true t yes y 1 1.0 on ja j oui si sí sì sim wahr vrai verdadero verdadeiro vero waar";
const NO: &str = "false f no n 0 0.0 off nein nee nej non não falsch faux falso onwaar";
const ON: &str = "active activated enabled";
const OFF: &str = "inactive deactivated disabled suspended archived blocked locked deprovisioned deleted terminated";

pub fn yes_or_no(cell: &str) -> Option<bool> {
    one_of(cell, YES, NO)
}

/// A yes, a no, or the name of a state.
pub fn is_on(cell: &str) -> Option<bool> {
    yes_or_no(cell).or_else(|| one_of(cell, ON, OFF))
}

fn one_of(cell: &str, yes: &str, no: &str) -> Option<bool> {
    let word = cell.to_lowercase();
    let has_word = |words: &str| words.split(' ').any(|it| it == word);
    (has_word(yes) || has_word(no)).then(|| has_word(yes))
}

/// No header is a truth value, an address or a UUID.
pub fn is_plainly_data(cell: &str) -> bool {
    let is_truth = one_of(cell, "true", "false").is_some();
    let is_address = !cell.contains(' ') && cell.find('@').is_some_and(|it| it > 0);
    is_truth || is_address || Uuid::try_parse(cell).is_ok()
}

/// Without what keeps a spreadsheet from taking it for a number or a formula: `="007"`, `'+1 555`.
pub fn unguarded(cell: &str) -> &str {
    let formula = cell.strip_prefix("=\"").and_then(|it| it.strip_suffix('"'));
    let needs_guard = |it: char| it.is_ascii_digit() || "=+-@".contains(it);
    let marked = cell
        .strip_prefix('\'')
        .filter(|it| it.starts_with(needs_guard));
    formula.or(marked).unwrap_or(cell)
}

/// Refuses an id that was saved as a number, like `1.23457E+11` or `17.0`, and is not what it was.
pub fn check_unmangled(id: &str) -> Result<(), String> {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    let is_float = id.replace(',', ".").parse::<f64>().is_ok();
    let is_rounded = is_float && (id.contains("E+") || id.contains("e+"));
    let has_empty_fraction = id
        .split_once(['.', ','])
        .is_some_and(|(whole, rest)| digits(whole) && matches!(rest, "0" | "00"));
    match is_rounded || has_empty_fraction {
        true => Err(format!(
            "{id:?} is an id that a spreadsheet has turned into a number: save the column as text"
        )),
        false => Ok(()),
    }
}

/// NetBox writes an address with its network's length, as `192.0.2.1/24`.
pub fn address(cell: &str) -> &str {
    match cell.split_once('/') {
        Some((ip, length)) if ip.parse::<IpAddr>().is_ok() && length.parse::<u8>().is_ok() => ip,
        _ => cell,
    }
}
