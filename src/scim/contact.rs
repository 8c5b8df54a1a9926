//! What operations do to a user's e-mail addresses or telephone numbers, of which one is kept.
//!
//! A request's operations work on a short list, and the best entry is chosen only after the last of
//! them. So removing the number for work does not also remove a mobile one that came with it.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::failure::Outcome;
use super::filter::{AttributePath, entries_of, field, truth};
use super::operation::{Operation, Verb, text_of};
use super::resource::kept_type;

pub enum ContactEdit {
    Add(Vec<Entry>),
    Replace(Vec<Entry>),
    /// Gives a text to the entries that the path's filter admits, or removes them.
    Matching(AttributePath, Option<String>),
    Drop(Vec<String>),
}

pub struct Entry {
    text: String,
    label: Option<String>,
    is_primary: bool,
}

/// The best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Primary,
    Work,
    Untyped,
    Mobile,
    Other,
}

impl ContactEdit {
    pub fn read(Operation { verb, path, value }: Operation) -> Outcome<Option<Self>> {
        let mut sent = Vec::new();
        for entry in entries_of(value) {
            sent.extend(Entry::read(entry, &path.name)?);
        }
        sent.sort_by_key(Entry::rank);
        let (is_empty, is_filtered) = (sent.is_empty(), path.filter.is_some());
        Ok(Some(match verb {
            Verb::Add if is_empty => return Ok(None),
            Verb::Remove if is_filtered => Self::Matching(path, None),
            _ if is_filtered => Self::Matching(path, sent.into_iter().next().map(|it| it.text)),
            Verb::Add => Self::Add(sent),
            Verb::Replace => Self::Replace(sent),
            Verb::Remove if value.is_array() => {
                Self::Drop(sent.into_iter().map(|it| it.text).collect())
            }
            Verb::Remove => Self::Replace(Vec::new()),
        }))
    }
}

/// Changes the text that is kept, and returns whether it is then a mobile number.
pub fn apply(edits: Vec<ContactEdit>, kept: &mut Option<String>, is_mobile: bool) -> bool {
    let mut list = Shortlist::default();
    list.add(Vec::from_iter(kept.take().map(|text| Entry {
        text,
        label: Some(kept_type(is_mobile).to_owned()),
        is_primary: false,
    })));
    edits.into_iter().for_each(|edit| list.apply(edit));
    let best = list.0.into_values().next();
    let is_mobile = best.as_ref().is_some_and(|it| it.has_label("mobile"));
    *kept = best.map(|it| it.text);
    is_mobile
}

/// At most one entry of each rank, and only one of those that rank above a mobile number.
#[derive(Default)]
struct Shortlist(BTreeMap<Rank, Entry>);

impl Shortlist {
    fn apply(&mut self, edit: ContactEdit) {
        match edit {
            ContactEdit::Add(entries) => self.add(entries),
            ContactEdit::Replace(entries) => {
                self.0.clear();
                self.add(entries);
            }
            ContactEdit::Drop(texts) => self
                .0
                .retain(|_, entry| !texts.iter().any(|it| it.eq_ignore_ascii_case(&entry.text))),
            ContactEdit::Matching(path, text) => self.set_matching(&path, text),
        }
    }

    /// `entries` has the best first.
    fn add(&mut self, entries: Vec<Entry>) {
        for entry in entries.into_iter().rev() {
            self.0.insert(entry.rank().max(Rank::Untyped), entry);
        }
    }

    fn set_matching(&mut self, path: &AttributePath, text: Option<String>) {
        let best = self.0.keys().next().copied();
        let matches = |rank: Rank, entry: &Entry| {
            let is_primary = Some(rank) == best;
            path.admits(&json!({"value": entry.text, "type": entry.label, "primary": is_primary}))
        };
        let Some(text) = text else {
            return self.0.retain(|rank, entry| !matches(*rank, entry));
        };
        if let Some((_, entry)) = self.0.iter_mut().find(|(rank, it)| matches(**rank, it)) {
            entry.text = text;
            return;
        }
        // Entra ID adds an entry through a filter on its type that matches nothing yet.
        let tests = path.filter.iter().flat_map(|it| it.equalities());
        let mut labels = tests.filter(|(tested, _)| tested.name == "type");
        let label = labels.next().map(|(_, label)| label.to_owned());
        if label.is_some() || self.0.is_empty() {
            self.add(vec![Entry {
                text,
                label,
                is_primary: false,
            }]);
        }
    }
}

impl Entry {
    /// None if it has no text.
    fn read(entry: &Value, attribute: &str) -> Outcome<Option<Self>> {
        let text = match entry.is_object() {
            true => field(entry, "value").unwrap_or(&Value::Null),
            false => entry,
        };
        let label = field(entry, "type").and_then(Value::as_str);
        Ok(text_of(text, attribute)?.map(|text| Self {
            text,
            label: label.map(str::to_owned),
            is_primary: field(entry, "primary").and_then(truth) == Some(true),
        }))
    }

    fn has_label(&self, label: &str) -> bool {
        (self.label.as_ref()).is_some_and(|it| it.eq_ignore_ascii_case(label))
    }

    fn rank(&self) -> Rank {
        match self.label {
            _ if self.is_primary => Rank::Primary,
            _ if self.has_label("work") => Rank::Work,
            _ if self.has_label("mobile") => Rank::Mobile,
            Some(_) => Rank::Other,
            None => Rank::Untyped,
        }
    }
}
