//! Splits text into lines of cells.

use csv::{ReaderBuilder, StringRecord};

pub struct Line {
    /// Where it starts, as an editor counts.
    pub number: u64,
    pub cells: Vec<String>,
    /// The cell whose quote is not closed properly, and has swallowed what follows.
    pub open_quote: Option<usize>,
}

/// The first `most` lines that are not empty, with their cells trimmed. Lines must end in `\n`.
pub fn split(text: &str, delimiter: u8, most: usize) -> csv::Result<Vec<Line>> {
    let (text, ends_in_quote) = without_padding_before_quotes(text, delimiter.into());
    let mut reader = ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut lines, mut record) = (Vec::new(), StringRecord::new());
    while lines.len() < most {
        let start = reader.position().clone();
        if !reader.read_record(&mut record)? {
            break;
        }
        let raw = text.get(start.byte() as usize..reader.position().byte() as usize);
        let raw = raw.unwrap_or_default();
        // The reader counts a record from the blank lines that it skipped.
        let skipped = raw.bytes().take_while(|it| *it == b'\n').count();
        let is_open = |cell: &str| {
            cell.contains('\n') && !raw.contains(&format!("\"{}\"", cell.replace('"', "\"\"")))
        };
        let is_cut_off = ends_in_quote && reader.position().byte() as usize == text.len();
        let last = record.len().checked_sub(1).filter(|_| is_cut_off);
        let line = Line {
            number: start.line() + skipped as u64,
            cells: record.iter().map(|it| trim(it).to_owned()).collect(),
            open_quote: record.iter().position(is_open).or(last),
        };
        if is_cut_off || line.cells.iter().any(|it| !it.is_empty()) {
            lines.push(line);
        }
    }
    Ok(lines)
}

fn trim(cell: &str) -> &str {
    cell.trim_matches(|it: char| it.is_whitespace() || matches!(it, '\u{feff}' | '\u{200b}'))
}

/// The `csv` crate takes a quote after a space for text, and would split `a, "b, c"` in three. Nor does it
/// tell whether the text ends inside a quote, which the second value does.
fn without_padding_before_quotes(text: &str, delimiter: char) -> (String, bool) {
    #[derive(Clone, Copy)]
    enum Cell {
        BlankSince(usize),
        Bare,
        InQuotes,
        AfterQuote,
    }
    let (mut out, mut cell) = (String::with_capacity(text.len()), Cell::BlankSince(0));
    for it in text.chars() {
        cell = match (cell, it) {
            (Cell::InQuotes, '"') => Cell::AfterQuote,
            (Cell::InQuotes, _) | (Cell::AfterQuote, '"') => Cell::InQuotes,
            _ if it == delimiter || it == '\n' => Cell::BlankSince(out.len() + 1),
            (Cell::BlankSince(start), '"') => {
                out.truncate(start);
                Cell::InQuotes
            }
            (Cell::BlankSince(_), _) if it.is_whitespace() => cell,
            _ => Cell::Bare,
        };
        out.push(it);
    }
    (out, matches!(cell, Cell::InQuotes))
}
