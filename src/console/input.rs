//! The fields of an address and of a form.

use crate::model::{Error, Map, Result, digest_of};

/// Room for a role with all of its lists full.
const MAX_FIELDS: usize = 200_000;

/// A button sends only one field. One of this name holds two, which [`several_fields`] encodes.
pub const SEVERAL_FIELDS: &str = "fields";

pub fn several_fields(fields: &[(&str, &str); 2]) -> String {
    let mut encoded = form_urlencoded::Serializer::new(String::new());
    encoded.extend_pairs(fields).finish()
}

#[derive(Default)]
pub struct Input(Map<String, Vec<String>>);

impl Input {
    /// Adds the fields of a query or a body.
    pub fn read(&mut self, encoded: &[u8]) -> Result<()> {
        if encoded.iter().filter(|it| **it == b'&').count() >= MAX_FIELDS {
            return Err(Error::LimitExceeded(format!(
                "a form holds at most {MAX_FIELDS} fields"
            )));
        }
        for (name, value) in form_urlencoded::parse(encoded) {
            // Browsers send every line break as CRLF.
            self.0
                .entry(name.into_owned())
                .or_default()
                .push(value.replace("\r\n", "\n"));
        }
        let button = self.0.remove(SEVERAL_FIELDS).unwrap_or_default().concat();
        for (name, value) in form_urlencoded::parse(button.as_bytes()).take(2) {
            self.0.insert(name.into_owned(), vec![value.into_owned()]);
        }
        Ok(())
    }

    /// In place of all that the field had.
    pub fn set(&mut self, name: &str, value: &str) {
        self.0.insert(name.to_owned(), vec![value.to_owned()]);
    }

    /// Each value with its field's name. The values of one field keep their order.
    pub fn pairs(&self) -> impl Iterator<Item = (&String, &String)> {
        self.0
            .iter()
            .flat_map(|(name, values)| values.iter().map(move |it| (name, it)))
    }

    /// Empty if it is missing.
    pub fn text(&self, name: &str) -> &str {
        self.all(name).first().map_or("", String::as_str)
    }

    /// None if it is missing or empty.
    pub fn get(&self, name: &str) -> Option<&str> {
        Some(self.text(name)).filter(|it| !it.is_empty())
    }

    /// Stands for all the other fields.
    pub(super) fn digest_without(&self, left_out: &str) -> String {
        let mut fields = Vec::from_iter(self.0.iter().filter(|(name, _)| *name != left_out));
        fields.sort();
        let field = |(name, values): (&String, &Vec<String>)| [name.clone(), digest_of(values)];
        digest_of(fields.into_iter().flat_map(field))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn all(&self, name: &str) -> &[String] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }
}
