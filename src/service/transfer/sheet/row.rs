//! What one line says. No password gets this far.

use std::collections::BTreeMap;

use super::cells::{check_unmangled, is_on, unguarded, yes_or_no};
use super::columns::Columns;
use super::faults::Refusal;
use super::fields::Field;
use super::lines::Line;
use super::options::SheetOptions;

pub struct Row {
    pub line: u64,
    /// None if no column says, or its cell is empty.
    pub active: Option<bool>,
    /// If it names no tenant: the cells that nothing reads, by column. One of them may name it.
    pub overlooked: Vec<(usize, String)>,
    /// It seems to be another tenant's, so it must create nothing and add nobody to a group.
    pub seems_misplaced: bool,
    cells: BTreeMap<Field, String>,
    /// The login before `--login-suffix` completed it.
    short_login: Option<String>,
}

impl Row {
    pub fn read(line: &Line, columns: &Columns, options: &SheetOptions) -> Result<Self, Refusal> {
        let mut row = Self::blank(line.number, options);
        for (&field, &index) in &columns.used {
            let cell = line.cells.get(index).map_or("", |it| unguarded(it));
            if cell.contains(char::is_control) {
                let cause = "holds a line break, a tab or another control character";
                return Err((field, cause.to_owned()));
            }
            row.cells.insert(field, cell.to_owned());
        }
        if row.filled(Field::Tenant).is_none() {
            let cell = |(index, _): (usize, _)| Some((index, line.cells.get(index)?.clone()));
            row.overlooked = columns.overlooked().filter_map(cell).collect();
        }
        let on = row.switch(Field::Active, is_on)?;
        let not_off = row.switch(Field::Inactive, yes_or_no)?.map(|off| !off);
        // Where two columns disagree, off wins.
        row.active = on.into_iter().chain(not_off).min();
        row.complete_login(options.login_suffix.as_deref());
        if let Some(prefix) = &options.id_prefix {
            row.prefix_ids(prefix)?;
        }
        match columns.kind.membership() {
            Some(_) => row.require(Field::Group, Field::GroupId, columns)?,
            None => row.require(Field::Name, Field::Id, columns)?,
        }
        Ok(row)
    }

    /// With only what the flags say of every row.
    pub fn blank(line: u64, options: &SheetOptions) -> Self {
        Self {
            line,
            active: None,
            overlooked: Vec::new(),
            seems_misplaced: false,
            cells: BTreeMap::from_iter(options.group.clone().map(|it| (Field::Group, it))),
            short_login: None,
        }
    }

    /// For a cell that may be an id, which takes no suffix.
    pub fn as_written(&self, field: Field) -> Option<&str> {
        let short = self.short_login.as_deref().filter(|_| field == Field::Name);
        short.or(self.filled(field))
    }

    /// For a new user, in a file that has ids and no column of logins.
    pub fn stand_in_login(&self) -> Option<&str> {
        self.filled(Field::AccountName)
            .or(self.filled(Field::CommonName))
    }

    /// None if there is no such column.
    pub fn cell(&self, field: Field) -> Option<&str> {
        self.cells.get(&field).map(String::as_str)
    }

    /// None if the cell is empty, too.
    pub fn filled(&self, field: Field) -> Option<&str> {
        self.cell(field).filter(|it| !it.is_empty())
    }

    fn complete_login(&mut self, suffix: Option<&str>) {
        if self.cell(Field::Name) == Some("")
            && let Some(login) = self.stand_in_login()
        {
            self.cells.insert(Field::Name, login.to_owned());
        }
        let Some(suffix) = suffix else {
            return;
        };
        for field in [Field::Name, Field::AccountName, Field::CommonName] {
            if let Some(login) = self.filled(field).filter(|it| !it.contains('@')) {
                let short = self.cells.insert(field, format!("{login}{suffix}"));
                if field == Field::Name {
                    self.short_login = short;
                }
            }
        }
    }

    fn prefix_ids(&mut self, prefix: &str) -> Result<(), Refusal> {
        for field in [Field::Id, Field::GroupId] {
            if let Some(id) = self.filled(field) {
                // With its prefix, it would no longer look like a number.
                check_unmangled(id).map_err(|it| (field, it))?;
                self.cells.insert(field, format!("{prefix}{id}"));
            }
        }
        Ok(())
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

    pub fn require(&self, name: Field, id: Field, columns: &Columns) -> Result<(), Refusal> {
        if self.filled(name).or(self.filled(id)).is_some() {
            return Ok(());
        }
        let field = if columns.has(name) { name } else { id };
        let (name, id) = (columns.name_of(name), columns.name_of(id));
        Err((field, format!("is empty, and a row needs {name} or {id}")))
    }
}
