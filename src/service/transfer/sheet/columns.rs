//! Decides which column fills which field.

use std::collections::{BTreeMap, BTreeSet};

use super::fields::{Field, Spelling, spellings};
use super::header::{Header, letters};
use super::options::{SheetKind, SheetOptions};

pub struct Columns {
    pub kind: SheetKind,
    pub headers: Vec<Header>,
    pub used: BTreeMap<Field, usize>,
    /// Those that the operator said to ignore.
    dismissed: BTreeSet<usize>,
}

impl Columns {
    pub fn none(kind: SheetKind) -> Self {
        Self {
            kind,
            headers: Vec::new(),
            used: BTreeMap::new(),
            dismissed: BTreeSet::new(),
        }
    }

    pub fn assign(cells: &[String], options: &SheetOptions) -> Result<Self, String> {
        let mut columns = Self::none(options.kind);
        columns.headers = cells.iter().map(|it| Header::new(it)).collect();
        for header in &options.ignored {
            columns.dismissed.extend(columns.called(header)?);
        }
        for (field, header) in &options.chosen {
            columns.choose(field, header)?;
        }
        for spelling in spellings(options.kind) {
            if !columns.has(spelling.field) {
                columns.recognize(spelling)?;
            }
        }
        columns.settle_login();
        columns.require(Field::Name, Field::Id, "")?;
        let group = [Field::Group, Field::GroupId].map(|it| columns.used.get(&it));
        match (&options.group, group.into_iter().flatten().next()) {
            (Some(_), Some(&index)) => {
                let header = columns.describe(index);
                return Err(format!(
                    "the column {header} names groups, and so does --group: \
                     leave out the flag, or pass --ignore-column {header}"
                ));
            }
            (None, _) if options.kind.membership().is_some() => {
                columns.require(Field::Group, Field::GroupId, ", or the group with --group")?;
            }
            _ => {}
        }
        if options.id_prefix.is_some() && !columns.has(Field::Id) && !columns.has(Field::GroupId) {
            let id = columns.name_of(Field::Id);
            return Err(format!(
                "--id-prefix needs a column of ids: name one with --column {id}=HEADER"
            ));
        }
        Ok(columns)
    }

    fn settle_login(&mut self) {
        // Google's users sign in by their address. Beside an id, either would rename stored logins.
        let stand_ins = [Field::AccountName, Field::Email, Field::CommonName];
        if !self.has(Field::Id)
            && let Some(&index) = stand_ins.iter().find_map(|it| self.used.get(it))
        {
            self.used.entry(Field::Name).or_insert(index);
        }
        let login = self.used.get(&Field::Name).copied();
        self.used.retain(|field, index| {
            !matches!(field, Field::AccountName | Field::CommonName) || Some(*index) != login
        });
    }

    pub fn has(&self, field: Field) -> bool {
        self.used.contains_key(&field)
    }

    pub fn name_of(&self, field: Field) -> &'static str {
        let spelling = spellings(self.kind).iter().find(|it| it.field == field);
        spelling.map_or("", |it| it.name)
    }

    /// Those that nothing reads, and that the operator has not spoken of.
    pub fn overlooked(&self) -> impl Iterator<Item = (usize, &Header)> {
        self.ignored()
            .filter(|(index, header)| !self.dismissed.contains(index) && !header.is_secret())
    }

    /// Which are used and which are ignored, for the operator.
    pub fn summary(&self) -> Vec<String> {
        let used = self.used.iter().map(|(field, index)| {
            format!("{} from {}", self.name_of(*field), self.describe(*index))
        });
        let ignored = self.ignored().filter(|it| !it.1.text.is_empty());
        let ignored = ignored.map(|(index, _)| self.describe(index));
        let lists = [
            ("used", Vec::from_iter(used)),
            ("ignored", ignored.collect()),
        ];
        let lists = lists.into_iter().filter(|it| !it.1.is_empty());
        lists
            .map(|(how, list)| format!("Columns {how}: {}", list.join(", ")))
            .collect()
    }

    /// By its header, or else by its number.
    pub fn describe(&self, index: usize) -> String {
        match self.headers.get(index).filter(|it| !it.text.is_empty()) {
            Some(header) => format!("{:?}", header.text),
            None => (index + 1).to_string(),
        }
    }

    fn ignored(&self) -> impl Iterator<Item = (usize, &Header)> {
        let headers = self.headers.iter().enumerate();
        headers.filter(|(index, _)| !self.used.values().any(|it| it == index))
    }

    /// An exact spelling wins, so that headers that differ only in decoration can be told apart.
    fn called(&self, name: &str) -> Result<Vec<usize>, String> {
        let all = 0..self.headers.len();
        let mut found = Vec::from_iter(all.clone().filter(|it| self.headers[*it].is_called(name)));
        let is_exact = |index: &usize| self.headers[*index].text == name.trim();
        if found.iter().any(is_exact) {
            found.retain(is_exact);
        }
        match found.is_empty() {
            true => Err(format!(
                "no column is called {name:?}, only {}",
                self.list(all)
            )),
            false => Ok(found),
        }
    }

    fn choose(&mut self, field: &str, name: &str) -> Result<(), String> {
        let (all, word) = (spellings(self.kind), letters(field));
        let is_meant = |it: &&Spelling| letters(it.name) == word || it.rank(&word).is_some();
        let spelling = all.iter().find(is_meant).ok_or_else(|| {
            let names = Vec::from_iter(all.iter().map(|it| it.name)).join(", ");
            format!("--column names the field {field:?}, which is none of {names}")
        })?;
        let [index] = self.called(name)?[..] else {
            return Err(format!("several columns are called {name:?}: rename one"));
        };
        let header = &self.headers[index];
        if header.is_secret() {
            return Err(format!("{name:?} holds passwords, which are never stored"));
        }
        if spelling.field == Field::Active && header.asks_if_off() {
            return Err(format!(
                "a yes in {name:?} means off: write --column inactive=HEADER"
            ));
        }
        match self.used.insert(spelling.field, index) {
            Some(_) => Err(format!("--column names {} twice", spelling.name)),
            None => Ok(()),
        }
    }

    fn recognize(&mut self, spelling: &Spelling) -> Result<(), String> {
        let opposite = match spelling.field {
            Field::Active => self.used.get(&Field::Inactive),
            Field::Inactive => self.used.get(&Field::Active),
            _ => None,
        };
        let headers = self.headers.iter().enumerate();
        let free = headers.filter(|it| !self.dismissed.contains(&it.0) && opposite != Some(&it.0));
        let ranked = free.filter_map(|(index, it)| Some((it.rank(spelling)?, index)));
        let ranked = Vec::from_iter(ranked);
        let Some(&(best, index)) = ranked.iter().min() else {
            return Ok(());
        };
        let rivals = Vec::from_iter(ranked.iter().filter(|it| it.0 == best).map(|it| it.1));
        if rivals.len() > 1 {
            let (rivals, name) = (self.list(rivals), spelling.name);
            return Err(format!(
                "the columns {rivals} could each be {name}: choose with --column {name}=HEADER"
            ));
        }
        self.used.insert(spelling.field, index);
        Ok(())
    }

    fn require(&self, name: Field, id: Field, other_way: &str) -> Result<(), String> {
        if self.has(name) || self.has(id) {
            return Ok(());
        }
        let (name, id) = (self.name_of(name), self.name_of(id));
        Err(format!(
            "no column holds {name} or {id}: name one with --column {name}=HEADER{other_way}"
        ))
    }

    fn list(&self, indexes: impl IntoIterator<Item = usize>) -> String {
        Vec::from_iter(indexes.into_iter().map(|it| self.describe(it))).join(", ")
    }
}
