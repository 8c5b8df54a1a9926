//! What operations do to a user.
//!
//! One e-mail address and one telephone number are kept, and shown as those of type `work`.

use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use super::filter::{AttributePath, entries_of, field, truth};
use super::operation::{Operation, Verb, text_of};
use crate::model::User;
use crate::service::Edits;

/// Checked before the write begins, and carried out on the user as they are under its lock.
pub enum UserEdit {
    Login(String),
    ExternalId(Option<String>),
    /// None removes the attribute, which switches the user off.
    Active(Option<bool>),
    Text(Field, Option<String>),
    /// Only if the path's filter admits the entry that is kept, or there is none.
    Entry(Field, AttributePath, Option<String>),
    /// Only if none is kept yet.
    Spare(Field, String),
    /// Only if the one that is kept is among these.
    Drop(Field, Vec<String>),
}

#[derive(Clone, Copy)]
pub enum Field {
    FirstName,
    LastName,
    Email,
    Phone,
}

/// For a POST or a PUT. What is left out is cleared, except that nobody is switched on by omission.
pub fn replacement(operations: Vec<Operation>) -> Outcome<Vec<UserEdit>> {
    let texts = [
        Field::FirstName,
        Field::LastName,
        Field::Email,
        Field::Phone,
    ];
    let mut all = Vec::from(texts.map(|it| UserEdit::Text(it, None)));
    all.push(UserEdit::ExternalId(None));
    all.extend(edits(operations)?);
    match all.iter().any(|it| matches!(it, UserEdit::Login(_))) {
        true => Ok(all),
        false => Err(Failure::invalid_value("userName", "is required")),
    }
}

pub fn edits(operations: Vec<Operation>) -> Outcome<Vec<UserEdit>> {
    let mut edits = Vec::new();
    for operation in operations {
        let (removes, value) = (operation.verb == Verb::Remove, &operation.value);
        match (operation.path.name.as_str(), operation.path.sub.as_deref()) {
            ("username", None) => edits.push(UserEdit::Login(operation.required_text("userName")?)),
            ("externalid", None) => edits.push(UserEdit::ExternalId(operation.text("externalId")?)),
            ("active", None) if removes => edits.push(UserEdit::Active(None)),
            ("active", None) => {
                let active = truth(value)
                    .ok_or_else(|| Failure::invalid_value("active", "must be true or false"))?;
                edits.push(UserEdit::Active(Some(active)));
            }
            ("name", _) => edits.extend(of_name(&operation)?),
            ("emails", None | Some("value")) => edits.extend(of_entries(Field::Email, operation)?),
            ("phonenumbers", None | Some("value")) => {
                edits.extend(of_entries(Field::Phone, operation)?)
            }
            _ => {}
        }
    }
    Ok(edits)
}

fn of_name(operation: &Operation) -> Outcome<Vec<UserEdit>> {
    let mut edits = Vec::new();
    for (part, kept_as) in [
        ("givenName", Field::FirstName),
        ("familyName", Field::LastName),
    ] {
        let text = match (&operation.path.sub, &operation.value) {
            (Some(sub), _) if sub.eq_ignore_ascii_case(part) => operation.text(part)?,
            (Some(_), _) => continue,
            (None, value) if operation.verb == Verb::Remove || value.is_null() => None,
            // A part that is not sent stays as it is.
            (None, Value::Object(parts)) => {
                match parts.iter().find(|(key, _)| key.eq_ignore_ascii_case(part)) {
                    Some((_, value)) => text_of(value, part)?,
                    None => continue,
                }
            }
            (None, _) => return Err(Failure::invalid_value("name", "must be an object")),
        };
        edits.push(UserEdit::Text(kept_as, text));
    }
    Ok(edits)
}

fn of_entries(
    kept_as: Field,
    Operation { verb, path, value }: Operation,
) -> Outcome<Option<UserEdit>> {
    let text_in = |entry: &Value| match entry.is_object() {
        true => text_of(field(entry, "value").unwrap_or(&Value::Null), &path.name),
        false => text_of(entry, &path.name),
    };
    let mut sent = Vec::new();
    for entry in entries_of(&value) {
        sent.extend(text_in(entry)?.map(|text| (fitness(entry), text)));
    }
    if verb == Verb::Remove && path.filter.is_none() && value.as_array().is_some() {
        return Ok(Some(UserEdit::Drop(
            kept_as,
            sent.into_iter().map(|(_, text)| text).collect(),
        )));
    }
    let best = sent.into_iter().min_by_key(|(fitness, _)| *fitness);
    Ok(match (verb, best) {
        (Verb::Remove, _) => Some(UserEdit::Entry(kept_as, path, None)),
        (Verb::Add, None) => None,
        (Verb::Add, Some((Fitness::Other, text))) if path.filter.is_none() => {
            Some(UserEdit::Spare(kept_as, text))
        }
        (_, best) => Some(UserEdit::Entry(kept_as, path, best.map(|(_, text)| text))),
    })
}

/// Which of several entries to keep, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fitness {
    Primary,
    Work,
    Untyped,
    Other,
}

fn fitness(entry: &Value) -> Fitness {
    match field(entry, "type").and_then(Value::as_str) {
        _ if field(entry, "primary").and_then(truth) == Some(true) => Fitness::Primary,
        Some(kind) if kind.eq_ignore_ascii_case("work") => Fitness::Work,
        Some(_) => Fitness::Other,
        None => Fitness::Untyped,
    }
}

impl UserEdit {
    pub fn apply(self, user: &mut User, edits: &mut Edits) {
        match self {
            Self::Login(login) => user.login_name = login,
            Self::ExternalId(id) => edits.change_provisioned(|it| it.external_id = id),
            Self::Active(active) => {
                user.active = active == Some(true);
                edits.change_provisioned(|it| it.active_is_unassigned = active.is_none());
            }
            Self::Text(field, text) => *field.of(user) = text,
            Self::Entry(field, path, text) => {
                let kept = field.of(user);
                let entry = json!({"value": kept, "type": "work", "primary": true});
                if kept.is_none() || path.admits(&entry) {
                    *kept = text;
                }
            }
            Self::Spare(field, text) => {
                field.of(user).get_or_insert(text);
            }
            Self::Drop(field, texts) => {
                field
                    .of(user)
                    .take_if(|kept| texts.iter().any(|it| it.eq_ignore_ascii_case(kept)));
            }
        }
    }
}

impl Field {
    fn of(self, user: &mut User) -> &mut Option<String> {
        match self {
            Self::FirstName => &mut user.first_name,
            Self::LastName => &mut user.last_name,
            Self::Email => &mut user.email,
            Self::Phone => &mut user.phone_number,
        }
    }
}
