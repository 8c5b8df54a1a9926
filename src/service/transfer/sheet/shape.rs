//! Finds the lines whose cells may have slipped under the wrong headers, or that are no rows at all.

use super::columns::Columns;
use super::faults::Place;
use super::header::letters;
use super::lines::Line;
use super::table::DELIMITERS;

pub const OPEN_QUOTE: &str = "opens a quote that is not closed, and would swallow what follows";
/// How a line below a table starts, when it sums the table up.
const SUMS: &str = "total totals subtotal grandtotal sum count summe gesamt";

pub struct Shape<'a> {
    columns: &'a Columns,
    last_line: Option<u64>,
    /// The header's cells up to its last that has text.
    named: usize,
    /// If all full rows are equally long, they may differ from the header by empty cells at the end.
    is_even: bool,
}

impl<'a> Shape<'a> {
    pub fn new(columns: &'a Columns, lines: &[Line]) -> Self {
        let named = columns.headers.iter().rposition(|it| !it.text.is_empty());
        let named = named.map_or(0, |it| it + 1);
        let lengths = lines.iter().map(|it| it.cells.len());
        Self {
            named,
            columns,
            last_line: lines.last().map(|it| it.number),
            is_even: lengths
                .filter(|it| *it >= named)
                .is_sorted_by(|a, b| a == b),
        }
    }

    pub fn fault_of(&self, line: &Line) -> Option<(Place, String)> {
        if let Some(index) = line.open_quote {
            return Some((Place::Column(index), OPEN_QUOTE.to_owned()));
        }
        if self.is_sum(line) {
            let cause = "looks like the sum of the rows above: delete it";
            return Some((Place::WholeLine, cause.to_owned()));
        }
        let (named, count) = (self.named, line.cells.len());
        let (place, hint) = if count < named && is_note(&line.cells) {
            let hint = "looks like a note, not a row (delete it, or give it all its cells)";
            (Place::WholeLine, hint)
        } else if line.cells.iter().skip(named).any(|it| !it.is_empty()) {
            (Place::Column(named), "has no header")
        } else if !self.is_even && count > named && count != self.columns.headers.len() {
            (Place::WholeLine, "is longer than other lines")
        } else {
            return None;
        };
        let plural = if count == 1 { "" } else { "s" };
        let cause = format!("{hint}: the line has {count} cell{plural}, and the header {named}");
        Some((place, cause))
    }

    /// A last line with a word such as `Total`, and else only numbers, in columns that nothing reads.
    fn is_sum(&self, line: &Line) -> bool {
        if Some(line.number) != self.last_line {
            return false;
        }
        let filled = line.cells.iter().enumerate().filter(|it| !it.1.is_empty());
        let is_unread_number = |(index, cell): &(usize, &String)| {
            !cell.contains(char::is_alphabetic) && !self.columns.used.values().any(|it| it == index)
        };
        match &Vec::from_iter(filled)[..] {
            [(_, label), sums @ ..] if !sums.is_empty() => {
                says_sum(label) && sums.iter().all(is_unread_number)
            }
            _ => false,
        }
    }
}

/// A short line is a row whose last cells are empty, unless it reads like a footer or has another
/// delimiter.
fn is_note(cells: &[String]) -> bool {
    let Some(first) = cells.first() else {
        return false;
    };
    let is_break = |it: u8| it == b' ' || DELIMITERS.contains(&it);
    cells.len() == 1 && first.bytes().any(is_break)
        || letters(first).is_empty() && !first.is_empty()
        || first.starts_with('#')
        || first.ends_with(':')
        || first.contains(": ")
        || says_sum(first)
}

fn says_sum(cell: &str) -> bool {
    let word = letters(cell);
    SUMS.split(' ').any(|it| it == word)
}
