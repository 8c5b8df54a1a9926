//! Reads a file into rows, and notes all that is wrong with them whatever is stored.

use serde_json::Value;

use super::cells::{is_on, yes_or_no};
use super::columns::Columns;
use super::faults::{Faults, Place};
use super::fields::Field;
use super::header::Header;
use super::lines::Line;
use super::options::SheetOptions;
use super::row::Row;
use super::shape::{OPEN_QUOTE, Shape};
use super::table::Table;
use super::wrong_guess::has_misplaced_mark;
use crate::model::{Kind, PartnerId, Violations};
use crate::service::json::Fields;
use crate::service::narrowing;
use crate::service::transfer::encoding::decode_sheet;
use crate::service::transfer::error::{ImportError, Problem};

pub(crate) struct Sheet {
    pub(super) options: SheetOptions,
    pub(super) columns: Columns,
    pub(super) rows: Vec<Row>,
    /// Kept to be reported together with those that only the database can show.
    pub(super) faults: Faults,
    is_windows_1252: bool,
}

impl Sheet {
    pub fn parse(bytes: &[u8], options: SheetOptions) -> Result<Self, ImportError> {
        let decoded = decode_sheet(bytes, options.encoding.as_deref());
        let (text, is_windows_1252) = decoded.map_err(ImportError::Unreadable)?;
        // Some Windows programs still end a file with Ctrl-Z.
        let text = text.trim_end_matches('\u{1a}');
        let mut sheet = Self {
            columns: Columns::none(options.kind),
            options,
            rows: Vec::new(),
            faults: Faults::default(),
            is_windows_1252,
        };
        if text.trim().is_empty() {
            return Ok(sheet);
        }
        let Table { header, rows } =
            Table::find(text, &sheet.options).map_err(ImportError::Unreadable)?;
        let columns = match header.open_quote {
            Some(_) => Err(format!("the header {OPEN_QUOTE}")),
            None => Columns::assign(&header.cells, &sheet.options),
        };
        sheet.columns = columns.map_err(|cause| {
            ImportError::Refused(vec![Problem::at(format!("line {}", header.number), cause)])
        })?;
        if is_windows_1252 {
            sheet.check_guess(&rows)?;
        }
        sheet.read(&rows);
        Ok(sheet)
    }

    pub fn partner(&self) -> &PartnerId {
        &self.options.partner
    }

    pub fn subject(&self) -> Kind {
        self.options.kind.subject()
    }

    /// It has not even a header.
    pub fn is_blank(&self) -> bool {
        self.columns.headers.is_empty()
    }

    /// How the file was understood. It shows headers, and never a value.
    pub fn summary(&self) -> Vec<String> {
        let mut lines = self.columns.summary();
        if self.is_windows_1252 {
            lines.push("The file is not UTF-8, and is read as Windows-1252.".to_owned());
        }
        let names_tenant = self.options.tenant.is_some()
            || self.options.default_tenant.is_some()
            || self.columns.has(Field::Tenant);
        if !names_tenant && !self.rows.is_empty() && self.subject() == Kind::User {
            lines.push("No tenant is named, so every row is the partner's own.".to_owned());
        }
        lines
    }

    /// Only the first sign of a wrong guess is reported, since one flag mends them all.
    fn check_guess(&self, lines: &[Line]) -> Result<(), ImportError> {
        let mut cells = lines.iter().flat_map(|line| {
            let used = self.columns.used.values();
            used.filter_map(|&index| Some((line.number, index, line.cells.get(index)?)))
        });
        let Some((line, index, cell)) = cells.find(|it| has_misplaced_mark(it.2)) else {
            return Ok(());
        };
        let place = format!("line {line}, column {}", self.columns.describe(index));
        let cause = format!(
            "reads as {cell:?} in Windows-1252, which is only a guess: name the file's encoding, \
             such as --encoding cp850 for a DOS program, or --encoding windows-1252 if that is right"
        );
        Err(ImportError::Refused(vec![Problem::at(place, cause)]))
    }

    fn read(&mut self, lines: &[Line]) {
        let kind = self.options.kind;
        let written = kind.membership().map_or(kind.subject(), |it| it.owner());
        let mut overlooked = Vec::from_iter(self.columns.overlooked());
        let shape = Shape::new(&self.columns, lines);
        for line in lines {
            if let Some((place, cause)) = shape.fault_of(line) {
                self.faults.add(line.number, place, cause);
                continue;
            }
            let Some(row) = self
                .faults
                .check(line.number, Row::read(line, &self.columns, &self.options))
            else {
                continue;
            };
            // Each column is reported once, since the remedy is the same for all its rows.
            overlooked.retain(|&(index, header)| {
                let cell = line.cells.get(index).map_or("", String::as_str);
                let refused = row.active != Some(false) && narrows(written, header, cell);
                if refused {
                    let (why, name) = (narrowing::REFUSAL, &header.text);
                    let remedy = remedy(&self.columns, name, cell);
                    let cause =
                        format!("{why}: {remedy}to ignore it, pass --ignore-column {name:?}");
                    self.faults.add(line.number, Place::Column(index), cause);
                }
                !refused
            });
            self.rows.push(row);
        }
    }
}

/// How to make the column the switch that it seems to be, if that is still free.
fn remedy(columns: &Columns, header: &str, cell: &str) -> String {
    let field = match (yes_or_no(cell), is_on(cell)) {
        (Some(true), _) => Field::Inactive,
        (_, Some(false)) => Field::Active,
        _ => return String::new(),
    };
    match columns.name_of(field) {
        name if name.is_empty() || columns.has(field) => String::new(),
        name => format!("to switch these rows off, pass --column {name}={header:?}; "),
    }
}

/// By the rules for a JSON file's unknown fields.
fn narrows(kind: Kind, header: &Header, cell: &str) -> bool {
    if cell.is_empty() || kind == Kind::Device {
        return false;
    }
    let value = yes_or_no(cell).map_or_else(|| cell.into(), Value::Bool);
    // The mark keeps a second column of our own name from passing as the switch itself.
    let fields = Fields::from_iter([(format!("{} ", header.plain), value)]);
    narrowing::refuse_in_file(kind, &fields, &mut Violations::default())
}
