//! What the console calls things.

use std::collections::BTreeSet;

use crate::model::{Action, Entity, Kind, Object, User};

/// The kinds that have a list, in the order of the menu.
pub const LISTED: [Kind; 8] = [
    Kind::Role,
    Kind::User,
    Kind::UserGroup,
    Kind::Client,
    Kind::Device,
    Kind::DeviceGroup,
    Kind::CredentialSet,
    Kind::PermissionSet,
];

pub fn singular(kind: Kind) -> &'static str {
    match kind {
        Kind::Partner => "provider",
        Kind::User => "person",
        Kind::UserGroup => "group",
        Kind::ApiKey => "key",
        other => other.noun(),
    }
}

pub fn plural(kind: Kind) -> String {
    match kind {
        Kind::User => "people".to_owned(),
        other => format!("{}s", singular(other)),
    }
}

/// Such as `1 person` or `1,200 devices`.
pub fn counted(count: usize, kind: Kind) -> String {
    match count {
        1 => format!("1 {}", singular(kind)),
        _ => format!("{} {}", number(count), plural(kind)),
    }
}

pub fn number(count: usize) -> String {
    match count {
        0..1_000 => count.to_string(),
        _ => format!("{},{:03}", number(count / 1_000), count % 1_000),
    }
}

pub fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// A message of the service, as a sentence.
pub fn sentence(message: &str) -> String {
    format!("{}.", capitalized(message.trim_end_matches('.')))
}

/// Its full name, its name or else its id.
pub fn name_of(object: &Object) -> String {
    let parts = User::of(object)
        .into_iter()
        .flat_map(|it| [&it.first_name, &it.last_name]);
    let full_name = Vec::from_iter(parts.flatten().map(String::as_str)).join(" ");
    let names = [full_name.trim(), object.name()];
    names
        .into_iter()
        .find(|it| !it.is_empty())
        .map_or_else(|| id_of(object), str::to_owned)
}

pub fn id_of(object: &Object) -> String {
    object.kind().show_id(&object.id())
}

/// `a`, `a and b`, or `a, b and 3 more`, with at most `most` by name.
pub fn listed(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items = items.into_iter();
    let mut shown = Vec::from_iter(items.by_ref().take(most));
    let rest = items.count();
    shown.extend((rest > 0).then(|| format!("{} more", number(rest))));
    match shown.split_last() {
        Some((last, earlier)) if !earlier.is_empty() => {
            format!("{} and {last}", earlier.join(", "))
        }
        _ => shown.concat(),
    }
}

/// What follows "may": `devices:view` is "view devices".
pub fn deed(action: &Action) -> String {
    match action.as_str().split_once(':') {
        None => "do everything".to_owned(),
        Some(("audit", "view")) => "read the history".to_owned(),
        Some(("devices", "connect")) => "connect to devices".to_owned(),
        Some(("users", verb)) => format!("{verb} people"),
        Some((area, verb)) => format!("{verb} {area}"),
    }
}

/// Those that no other one covers, in plain words.
pub fn deeds<'a>(actions: impl IntoIterator<Item = &'a Action>, most: usize) -> String {
    let actions = BTreeSet::from_iter(actions);
    let wildcards = actions
        .iter()
        .filter(|it| it.as_str() == "*" || it.as_str().ends_with(":manage"));
    let wildcards = Vec::from_iter(wildcards.take(100));
    let own = actions.iter().filter(|it| {
        !wildcards
            .iter()
            .any(|wider| wider != it && wider.covers(it))
    });
    listed(own.map(|it| deed(it)), most)
}
