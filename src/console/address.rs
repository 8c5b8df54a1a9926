//! The console's own addresses. An id goes in the query, since any text can be one.

use std::fmt;

use super::input::Input;
use super::words::{id_of, plural};
use crate::model::{Kind, Object};

#[derive(Clone)]
pub struct Address(String);

/// The first part of the addresses of a kind's pages.
pub fn slug(kind: Kind) -> String {
    plural(kind).replace(' ', "-")
}

impl Address {
    pub fn to(path: &str) -> Self {
        Self(format!("/console/{path}"))
    }

    pub fn list(kind: Kind) -> Self {
        Self::to(&slug(kind))
    }

    pub fn new(kind: Kind) -> Self {
        Self::to(&format!("{}/new", slug(kind)))
    }

    /// One of the pages about an object, such as `view` or `edit`.
    pub fn of(object: &Object, page: &str) -> Self {
        Self::by_id(object.kind(), &id_of(object), page)
    }

    pub fn by_id(kind: Kind, id: &str, page: &str) -> Self {
        Self::to(&format!("{}/{page}", slug(kind))).with("id", id)
    }

    /// An empty value is left out.
    pub fn with(mut self, name: &str, value: &str) -> Self {
        if !value.is_empty() {
            self.0.push(if self.0.contains('?') { '&' } else { '?' });
            self.0 += &form_urlencoded::Serializer::new(String::new())
                .append_pair(name, value)
                .finish();
        }
        self
    }

    /// With these fields as the request has them.
    pub fn keeping(self, input: &Input, names: &[&str]) -> Self {
        names
            .iter()
            .fold(self, |address, name| address.with(name, input.text(name)))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
