//! Finds the table in a file: its delimiter, and its header below any title.

use super::fields::{Field, spellings};
use super::header::Header;
use super::lines::{Line, split};
use super::options::SheetOptions;

const DELIMITERS: [u8; 4] = *b",;\t|";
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
        let rows = lines.filter(|it| it.cells != header.cells).collect();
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
    let lines = lines.iter().enumerate();
    let candidates = lines.filter_map(|(index, line)| Some((likeness(line, options)?, index)));
    candidates.reduce(|first, later| {
        let wins = later.0.known > first.0.known && later.0.filled >= first.0.filled;
        if wins { later } else { first }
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
    let (mut known, mut filled, mut is_candidate) = (0, 0, false);
    for cell in line.cells.iter().filter(|it| !it.is_empty()) {
        let header = Header::new(cell);
        let is_chosen = options.chosen.iter().any(|it| header.is_called(&it.1));
        let mut spellings = spellings(options.kind).iter();
        let field = spellings.find_map(|it| header.rank(it).map(|_| it.field));
        is_candidate |= is_chosen || matches!(field, Some(Field::Id | Field::Name | Field::Email));
        known += usize::from(is_chosen || field.is_some());
        filled += 1;
    }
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
