//! `attributes` and `excludedAttributes`.

use serde_json::Value;

use super::failure::{Failure, Outcome};
use super::filter::{AttributePath, entries_of, field};
use super::parser;

const ALWAYS: [&str; 2] = ["schemas", "id"];
const MAX_ATTRIBUTES: usize = 100;

#[derive(Default)]
pub struct Selection {
    /// Empty for all.
    only: Vec<AttributePath>,
    without: Vec<AttributePath>,
}

impl Selection {
    /// From the address's parameters, or from the body of a search.
    pub fn read(parameters: &Value) -> Outcome<Self> {
        let paths = |name: &str| {
            let lists = field(parameters, name).map_or(&[][..], entries_of).iter();
            let names = lists.filter_map(Value::as_str).flat_map(|it| it.split(','));
            let names = Vec::from_iter(
                names
                    .filter(|it| !it.trim().is_empty())
                    .take(MAX_ATTRIBUTES + 1),
            );
            if names.len() > MAX_ATTRIBUTES {
                return Err(Failure::invalid_value(
                    name,
                    &format!("holds at most {MAX_ATTRIBUTES} names"),
                ));
            }
            let path = |text| {
                parser::path(text)
                    .map_err(|why| Failure::invalid_value(name, &format!("is not valid: {why}")))
            };
            names.into_iter().map(path).collect::<Outcome<Vec<_>>>()
        };
        Ok(Self {
            only: paths("attributes")?,
            without: paths("excludedAttributes")?,
        })
    }

    pub fn names_attributes(&self) -> bool {
        !self.only.is_empty()
    }

    /// Whether any part of the attribute is shown, or with `sub` that part.
    pub fn shows(&self, name: &str, sub: Option<&str>) -> bool {
        let is_of = |path: &&AttributePath| path.name.eq_ignore_ascii_case(name);
        let is_part = |it: &str| sub.is_some_and(|sub| sub.eq_ignore_ascii_case(it));
        let covers = |path: &AttributePath| path.sub.as_deref().is_none_or(is_part);
        let is_asked = self.only.is_empty()
            || self
                .only
                .iter()
                .filter(is_of)
                .any(|it| sub.is_none() || covers(it));
        ALWAYS.contains(&name) || is_asked && !self.without.iter().filter(is_of).any(covers)
    }

    pub fn apply(&self, mut resource: Value) -> Value {
        let Value::Object(attributes) = &mut resource else {
            return resource;
        };
        attributes.retain(|name, _| self.shows(name, None));
        for (name, value) in attributes {
            let entries = match value {
                Value::Array(entries) => entries.as_mut_slice(),
                single => std::slice::from_mut(single),
            };
            for parts in entries.iter_mut().filter_map(Value::as_object_mut) {
                parts.retain(|sub, _| self.shows(name, Some(sub)));
            }
        }
        resource
    }
}
