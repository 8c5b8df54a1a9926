//! Finds the table in a file: its delimiter, and its header below any title.

use std::collections::BTreeSet;

use super::cells::is_plainly_data;
use super::fields::{Field, spellings};
use super::header::Header;
use super::lines::{Line, split};
use super::options::SheetOptions;

pub const DELIMITERS: [u8; 4] = *b",;\t|";
/// How far down the header is looked for.
const TOP: usize = 50;

pub struct Table {
    pub header: Line,
    pub rows: Vec<Line>,
}

/// How much a line looks like the header.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    known: usize,
    filled: usize,
}

impl Table {
    pub fn find(text: &str, options: &SheetOptions) -> Result<Self, String> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let lines = |delimiter, most| split(&text, delimiter, most).map_err(|it| it.to_string());
        let mut best: Option<(Likeness, usize, u8)> = None;
        for delimiter in declared_delimiter(&text).map_or(DELIMITERS.to_vec(), |it| vec![it]) {
            if let Some((likeness, index)) = header_among(&lines(delimiter, TOP)?, options)
                && best.is_none_or(|it| likeness > it.0)
            {
                best = Some((likeness, index, delimiter));
            }
        }
        let (_, index, delimiter) = best.ok_or_else(|| no_header(options))?;
        let mut lines = lines(delimiter, usize::MAX)?.into_iter().skip(index);
        let header = lines.next().ok_or_else(|| no_header(options))?;
        // Pages and joined files repeat their header.
        let rows = lines.filter(|it| it.cells != header.cells || it.open_quote.is_some());
        let rows = rows.collect();
        Ok(Self { header, rows })
    }
}

/// Excel's first line `sep=;`.
fn declared_delimiter(text: &str) -> Option<u8> {
    let first = text.trim_start().lines().next()?.to_ascii_lowercase();
    let declared = first.trim_start_matches('"').strip_prefix("sep=")?;
    let delimiter = declared.bytes().next()?;
    (delimiter == b'\t' || delimiter.is_ascii_punctuation() && delimiter != b'"')
        .then_some(delimiter)
}

/// The first that could be it. A later one must be better known and no narrower, so that the header
/// wins over a title, and a row of data never over the header.
fn header_among(lines: &[Line], options: &SheetOptions) -> Option<(Likeness, usize)> {
    let is_data = |index: usize| lines[index].cells.iter().any(|it| is_plainly_data(it));
    let candidates = lines
        .iter()
        .enumerate()
        .filter_map(|(index, line)| Some((likeness(line, options)?, index)));
    candidates.reduce(|first, later| {
        let wins = later.0.known > first.0.known && later.0.filled >= first.0.filled;
        if wins && !is_data(later.1) {
            later
        } else {
            first
        }
    })
}

/// None unless it has a column that tells records apart, or one that the operator named.
fn likeness(line: &Line, options: &SheetOptions) -> Option<Likeness> {
    // A title such as `Name:,Weekly report`.
    if let [label, value, ..] = &line.cells[..]
        && label.ends_with(':')
        && !value.ends_with(':')
    {
        return None;
    }
    // A row such as `user,Member` spells one field twice, which makes it no better known.
    let (mut fields, mut chosen, mut filled) = (BTreeSet::new(), 0, 0);
    for cell in line.cells.iter().filter(|it| !it.is_empty()) {
        let header = Header::new(cell);
        let spellings = spellings(options.kind).iter();
        match options.chosen.iter().any(|it| header.is_called(&it.1)) {
            true => chosen += 1,
            false => fields.extend(spellings.filter_map(|it| header.rank(it).map(|_| it.field))),
        }
        filled += 1;
    }
    let telling = [Field::Id, Field::Name, Field::Email, Field::CommonName];
    let is_candidate = chosen > 0 || telling.iter().any(|it| fields.contains(it));
    let known = chosen + fields.len();
    is_candidate.then_some(Likeness { known, filled })
}

/// It quotes nothing from the file: without a header, any cell may be a password.
fn no_header(options: &SheetOptions) -> String {
    let mut spellings = spellings(options.kind).iter();
    let name = spellings.find(|it| it.field == Field::Name);
    let name = name.map_or("name", |it| it.name);
    format!(
        "none of the first {TOP} lines is a header with a column for {name} or an id: \
         add one, check --kind, or name the column with --column {name}=HEADER"
    )
}
