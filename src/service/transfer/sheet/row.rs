//! What one line says. Only the cells of columns that are used get this far.

use std::collections::BTreeMap;

use super::cells::{is_on, unguarded, yes_or_no};
use super::columns::Columns;
use super::faults::Refusal;
use super::fields::Field;
use super::lines::Line;

pub struct Row {
    pub line: u64,
    /// None if no column says, or its cell is empty.
    pub active: Option<bool>,
    cells: BTreeMap<Field, String>,
}

impl Row {
    pub fn read(line: &Line, columns: &Columns) -> Result<Self, Refusal> {
        let mut row = Self {
            line: line.number,
            active: None,
            cells: BTreeMap::new(),
        };
        for (&field, &index) in &columns.used {
            let cell = line.cells.get(index).map_or("", |it| unguarded(it));
            if cell.contains(char::is_control) {
                let cause = "holds a line break, a tab or another control character";
                return Err((field, cause.to_owned()));
            }
            row.cells.insert(field, cell.to_owned());
        }
        let on = row.switch(Field::Active, is_on)?;
        let not_off = row.switch(Field::Inactive, yes_or_no)?.map(|off| !off);
        // Where two columns disagree, off wins.
        row.active = on.into_iter().chain(not_off).min();
        row.require(Field::Name, Field::Id, columns)?;
        if columns.kind.membership().is_some() {
            row.require(Field::Group, Field::GroupId, columns)?;
        }
        Ok(row)
    }

    /// None if there is no such column.
    pub fn cell(&self, field: Field) -> Option<&str> {
        self.cells.get(&field).map(String::as_str)
    }

    /// None if the cell is empty, too.
    pub fn filled(&self, field: Field) -> Option<&str> {
        self.cell(field).filter(|it| !it.is_empty())
    }

    fn switch(
        &self,
        field: Field,
        read: fn(&str) -> Option<bool>,
    ) -> Result<Option<bool>, Refusal> {
        let unclear = |cell| (field, format!("{cell:?} is neither yes nor no"));
        let cell = self.filled(field);
        cell.map(|it| read(it).ok_or_else(|| unclear(it)))
            .transpose()
    }

    fn require(&self, name: Field, id: Field, columns: &Columns) -> Result<(), Refusal> {
        if self.filled(name).or(self.filled(id)).is_some() {
            return Ok(());
        }
        let field = if columns.has(name) { name } else { id };
        let (name, id) = (columns.name_of(name), columns.name_of(id));
        Err((field, format!("is empty, and a row needs {name} or {id}")))
    }
}
