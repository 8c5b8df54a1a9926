//! A request's body as operations that each have a path.

use serde_json::Value;

use super::failure::{Failure, FirstFault, Outcome};
use super::filter::{AttributePath, entries_of, field};
use super::parser;
use super::resource::{GROUP_SCHEMA, USER_SCHEMA};

/// Those on members do not count: a directory may send one for each member, however large the group.
const MAX_OPERATIONS: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Add,
    Replace,
    Remove,
}

pub struct Operation<'a> {
    pub verb: Verb,
    pub path: AttributePath,
    /// Null if there is none.
    pub value: &'a Value,
}

/// Of a POST or a PUT.
pub fn of_resource<'a>(body: &'a Value, fault: &mut FirstFault) -> Vec<Operation<'a>> {
    if !body.is_object() {
        fault.add(syntax("the body must be a JSON object"));
    }
    each_attribute(Verb::Replace, body).collect()
}

/// Those that can be read.
pub fn of_patch<'a>(body: &'a Value, fault: &mut FirstFault) -> Vec<Operation<'a>> {
    let sent = field(body, "Operations").map_or(&[][..], entries_of);
    if sent.is_empty() {
        fault.add(syntax("a PATCH needs a list of Operations"));
    }
    let (mut operations, mut counted) = (Vec::new(), 0);
    for operation in sent {
        let read = fault.note(of_one(operation)).unwrap_or_default();
        counted += usize::from(read.iter().any(|it| it.path.name != "members"));
        operations.extend(read);
    }
    if counted > MAX_OPERATIONS {
        let detail =
            format!("a PATCH holds at most {MAX_OPERATIONS} operations beside those on members");
        fault.add(Failure::bad("tooMany", detail));
    }
    operations
}

/// One without a path stands for one on each attribute of its value.
fn of_one(operation: &Value) -> Outcome<Vec<Operation<'_>>> {
    let verb = field(operation, "op").and_then(Value::as_str);
    let verb = match verb.map(str::to_ascii_lowercase).as_deref() {
        Some("add") => Verb::Add,
        Some("replace") => Verb::Replace,
        Some("remove") => Verb::Remove,
        _ => return Err(syntax("each operation's op must be add, replace or remove")),
    };
    let mut keys = operation.as_object().into_iter().flat_map(|it| it.keys());
    if verb != Verb::Remove && !keys.any(|it| it.eq_ignore_ascii_case("value")) {
        return Err(Failure::invalid_value("add or replace", "needs a value"));
    }
    let value = field(operation, "value").unwrap_or(&Value::Null);
    match field(operation, "path").filter(|it| *it != "") {
        Some(path) => {
            let path = parser::path(path.as_str().unwrap_or_default()).map_err(|why| {
                Failure::bad("invalidPath", format!("a path is not valid: {why}"))
            })?;
            Ok(vec![Operation { verb, path, value }])
        }
        None if verb == Verb::Remove => Err(Failure::bad("noTarget", "remove needs a path")),
        None if value.is_object() => Ok(each_attribute(verb, value).collect()),
        None => Err(Failure::invalid_value(
            "a value without a path",
            "must be an object",
        )),
    }
}

fn syntax(detail: &str) -> Failure {
    Failure::bad("invalidSyntax", detail)
}

/// A key that is no path is no attribute of ours either.
fn each_attribute(verb: Verb, object: &Value) -> impl Iterator<Item = Operation<'_>> {
    // Attributes may stand inside the URN of their schema.
    let inner = [USER_SCHEMA, GROUP_SCHEMA].map(|it| field(object, it));
    let objects = [object].into_iter().chain(inner.into_iter().flatten());
    let fields = objects.filter_map(Value::as_object).flatten();
    fields.filter_map(move |(key, value)| {
        let path = parser::path(key).ok()?;
        // Among other attributes, a null here says nothing either way.
        let is_silent = path.name == "active" && value.is_null();
        (!is_silent).then_some(Operation { verb, path, value })
    })
}

impl Operation<'_> {
    /// What a single text becomes.
    pub fn text(&self, attribute: &str) -> Outcome<Option<String>> {
        match self.verb {
            Verb::Remove => Ok(None),
            Verb::Add | Verb::Replace => text_of(self.value, attribute),
        }
    }

    /// The same, for one that cannot be taken away.
    pub fn required_text(&self, attribute: &str) -> Outcome<String> {
        let scim_type = if self.verb == Verb::Remove {
            "mutability"
        } else {
            "invalidValue"
        };
        let missing = || Failure::bad(scim_type, format!("{attribute} is required"));
        self.text(attribute)?.ok_or_else(missing)
    }
}

/// Null and the empty text are no value. A whole number stands for its digits.
pub fn text_of(value: &Value, attribute: &str) -> Outcome<Option<String>> {
    match value {
        Value::Null => Ok(None),
        Value::String(text) => Ok(Some(text.clone()).filter(|it| !it.is_empty())),
        Value::Number(number) if !number.is_f64() => Ok(Some(number.to_string())),
        _ => Err(Failure::invalid_value(attribute, "must be text")),
    }
}
