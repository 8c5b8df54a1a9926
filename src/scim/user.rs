//! What operations do to a user.

use serde_json::Value;

use super::contact::{self, ContactEdit};
use super::failure::{Failure, FirstFault, Outcome};
use super::filter::truth;
use super::operation::{Operation, Verb, text_of};
use super::target::{Commands, Target};
use crate::model::User;
use crate::service::{Edits, SkippedMembers};

/// Read before the write begins, and carried out on the user as they are under its lock. Whatever is
/// `None` stays as it is.
#[derive(Default)]
struct UserEdits {
    login: Option<String>,
    external_id: Option<Option<String>>,
    /// `Some(None)` removes the attribute, which switches the user off.
    active: Option<Option<bool>>,
    first_name: Option<Option<String>>,
    last_name: Option<Option<String>>,
    emails: Vec<ContactEdit>,
    phones: Vec<ContactEdit>,
}

pub fn commands(target: &Target, operations: Vec<Operation>, fault: &mut FirstFault) -> Commands {
    let mut changes = match target.is_whole {
        true => UserEdits::clearing(),
        false => UserEdits::default(),
    };
    for operation in operations {
        fault.note(changes.read(operation));
    }
    if target.is_whole && changes.login.is_none() {
        fault.add(Failure::invalid_value("userName", "is required"));
    }
    let switches_off = matches!(changes.active, Some(None | Some(false)));
    let removal = (switches_off && target.id.is_some()).then(|| UserEdits {
        active: changes.active,
        ..UserEdits::default()
    });
    let command = |changes: UserEdits| target.command(|user, edits| changes.apply(user, edits));
    Commands {
        whole: command(changes),
        removal: removal.map(command),
        declared_groups: Vec::new(),
        skipped: SkippedMembers::default(),
    }
}

impl UserEdits {
    /// A POST or a PUT clears what it leaves out, except that nobody is switched on by omission.
    fn clearing() -> Self {
        let no_entries = || vec![ContactEdit::Replace(Vec::new())];
        Self {
            login: None,
            external_id: Some(None),
            active: None,
            first_name: Some(None),
            last_name: Some(None),
            emails: no_entries(),
            phones: no_entries(),
        }
    }

    fn read(&mut self, operation: Operation) -> Outcome<()> {
        match (operation.path.name.as_str(), operation.path.sub.as_deref()) {
            ("username", None) => self.login = Some(operation.required_text("userName")?),
            ("externalid", None) => self.external_id = Some(operation.text("externalId")?),
            ("active", None) if operation.verb == Verb::Remove => self.active = Some(None),
            ("active", None) => {
                let active = truth(operation.value)
                    .ok_or_else(|| Failure::invalid_value("active", "must be true or false"))?;
                self.active = Some(Some(active));
            }
            ("name", _) => {
                read_name_part(&operation, "givenName", &mut self.first_name)?;
                read_name_part(&operation, "familyName", &mut self.last_name)?;
            }
            ("emails", None | Some("value")) => self.emails.extend(ContactEdit::read(operation)?),
            ("phonenumbers", None | Some("value")) => {
                self.phones.extend(ContactEdit::read(operation)?)
            }
            _ => {}
        }
        Ok(())
    }

    fn apply(self, user: &mut User, edits: &mut Edits) {
        if let Some(login) = self.login {
            user.login_name = login;
        }
        if let Some(id) = self.external_id {
            edits.change_provisioned(|it| it.external_id = id);
        }
        if let Some(active) = self.active {
            user.active = active == Some(true);
            edits.change_provisioned(|it| it.active_is_unassigned = active.is_none());
        }
        if let Some(name) = self.first_name {
            user.first_name = name;
        }
        if let Some(name) = self.last_name {
            user.last_name = name;
        }
        contact::apply(self.emails, &mut user.email, false);
        edits.change_provisioned(|it| {
            it.phone_is_mobile =
                contact::apply(self.phones, &mut user.phone_number, it.phone_is_mobile);
        });
    }
}

/// A part that is not sent stays as it is.
fn read_name_part(
    operation: &Operation,
    part: &str,
    change: &mut Option<Option<String>>,
) -> Outcome<()> {
    *change = Some(match (&operation.path.sub, operation.value) {
        (Some(sub), _) if sub.eq_ignore_ascii_case(part) => operation.text(part)?,
        (Some(_), _) => return Ok(()),
        (None, value) if operation.verb == Verb::Remove || value.is_null() => None,
        (None, Value::Object(parts)) => {
            match parts.iter().find(|(key, _)| key.eq_ignore_ascii_case(part)) {
                Some((_, value)) => text_of(value, part)?,
                None => return Ok(()),
            }
        }
        (None, _) => return Err(Failure::invalid_value("name", "must be an object")),
    });
    Ok(())
}
