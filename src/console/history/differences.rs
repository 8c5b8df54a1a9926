//! What an event changed: a row for each field or list, with what decides access first.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use maud::{Markup, html};
use serde_json::Value;

use super::headline::Happening;
use super::names::Names;
use crate::console::fields::fields_of;
use crate::console::words::{capitalized, plural};
use crate::console::zone::Zone;
use crate::model::{
    Action, AnyId, Entity, FieldChange, Kind, Operation, PermissionSet, Suspension,
};

pub struct Row {
    pub label: String,
    pub entries: Vec<Markup>,
}

/// The fields and lists that decide access, in the order in which they are shown. `""` stands for
/// all the others.
const ORDER: [&str; 14] = [
    "actions",
    "permissions",
    "allClients",
    "clientsOnly",
    "allDevices",
    "allCredentials",
    "userGroups",
    "users",
    "clients",
    "excludedClients",
    "",
    "deviceGroups",
    "credentialSets",
    "devices",
];

pub fn rows(names: &Names, happening: Happening, zone: Zone) -> Vec<Row> {
    let event = &names.audited.event;
    let changes = names.audited.changes.iter().filter(|it| {
        !happening.covers(&it.field) && (event.operation == Operation::Update || says_something(it))
    });
    let mut changes = Vec::from_iter(changes);
    changes.sort_by_key(|it| {
        let place = |field: &str| ORDER.iter().position(|known| *known == field);
        let is_everything = it.target.as_ref().is_some_and(|it| allows_all(names, it));
        let rank = place(&it.field).or(place(""));
        (
            rank,
            !is_everything,
            it.target.is_some() && it.after.is_none(),
        )
    });
    let mut rows: IndexMap<String, Vec<Markup>> = IndexMap::new();
    for change in changes {
        let entries = rows.entry(label(event.kind, change)).or_default();
        match &change.target {
            Some(target) => entries.push(entry(names, change, target, zone)),
            None if change.field == "actions" => entries.extend(actions(change)),
            None => {
                let side = |it: &Value| value(names, &change.field, it, zone);
                let [before, after] = [&change.before, &change.after];
                entries.push(sides(before.as_ref().map(side), after.as_ref().map(side)));
            }
        }
    }
    let rows = rows.into_iter().filter(|(_, entries)| !entries.is_empty());
    rows.map(|(label, entries)| Row { label, entries })
        .collect()
}

fn sides(before: Option<Markup>, after: Option<Markup>) -> Markup {
    html! {
        @if let Some(before) = before { del { span.unseen { "was " } (before) } " " }
        @if let Some(after) = after { ins { span.unseen { "became " } (after) } }
    }
}

fn entry(names: &Names, change: &FieldChange, target: &(Kind, AnyId), zone: Zone) -> Markup {
    let name = names.mention(target.0, &target.1);
    let end = |side: &Value| side["expiresAt"].as_str().and_then(|it| it.parse().ok());
    let term = |side: &Value| html! { @if let Some(end) = end(side) { "until " (zone.show(end)) } @else { "with no end" } };
    let whole = |side: &Value| html! { (name) @if end(side).is_some() { " " (term(side)) } };
    html! {
        @match (&change.before, &change.after) {
            (Some(before), Some(after)) => { (name) " " (sides(Some(term(before)), Some(term(after)))) },
            (before, after) => (sides(before.as_ref().map(whole), after.as_ref().map(whole))),
        }
        @if allows_all(names, target) { " " span.tag.warning { "Allows everything today" } }
    }
}

fn allows_all(names: &Names, (kind, id): &(Kind, AnyId)) -> bool {
    let present = names.get(*kind, id).filter(|it| it.as_of().is_none());
    let set = present.and_then(|it| PermissionSet::of(it));
    set.is_some_and(|it| it.actions.contains(&Action::EVERYTHING))
}

/// Only those that came or went, the widest first.
fn actions(change: &FieldChange) -> Vec<Markup> {
    let [before, after] = [&change.before, &change.after].map(|side| {
        let listed = side.iter().filter_map(Value::as_array).flatten();
        BTreeSet::from_iter(listed.filter_map(Value::as_str))
    });
    let mut changed = Vec::from_iter(before.symmetric_difference(&after).copied());
    changed.sort_by_key(|it| (*it != "*", before.contains(it), !it.ends_with(":manage")));
    let show = |action: &str| {
        let text = html! { code { (action) } @if action == "*" { " (everything)" } };
        match before.contains(action) {
            true => sides(Some(text), None),
            false => sides(None, Some(text)),
        }
    };
    changed.into_iter().map(show).collect()
}

fn value(names: &Names, field: &str, value: &Value, zone: Zone) -> Markup {
    let instant = value.as_str().filter(|_| field.ends_with("At"));
    html! {
        @match (instant.and_then(|it| it.parse().ok()), field, value) {
            (Some(instant), ..) => (zone.show(instant)),
            (_, "parent.id", Value::String(id)) => (names.mention(Kind::DeviceGroup, &id.as_str().into())),
            (_, "scope", _) => (if *value == "MSP" { "The provider's people" } else { "Clients' people" }),
            (.., Value::String(text)) => bdi { (text) },
            (.., Value::Bool(flag)) => (if *flag { "Yes" } else { "No" }),
            (.., other) => (other),
        }
    }
}

/// A new or deleted object's flags that are off are not worth a line.
fn says_something(change: &FieldChange) -> bool {
    let mut values = change.before.iter().chain(&change.after);
    values.all(|it| *it != false || change.field.starts_with("activ"))
}

/// As on the form, or else the field's name in words.
fn label(kind: Kind, change: &FieldChange) -> String {
    let known = fields_of(kind).iter().find(|it| it.name == change.field);
    let label = match (&change.target, known, change.field.as_str()) {
        (.., "excludedClients") => "Excluded clients",
        (Some((target, _)), ..) => return capitalized(&plural(*target)),
        (_, Some(field), _) => field.label,
        (.., "active") => "Switched on",
        (.., "allCredentials") => "All credential sets",
        (.., "defaultRole") => "Protected from deletion",
        (.., "expiresAt") => "Ends",
        (.., "externalId") => "Known to the directory as",
        (.., "revokedAt") => "Revoked",
        (.., "scope") => "For",
        (.., Suspension::ACTIVE) => "Switched on once the suspension is lifted",
        (.., Suspension::REASON) => "Reason",
        (.., name) => {
            let spaced = name.chars().flat_map(|it| {
                let space = it.is_uppercase().then_some(' ');
                space.into_iter().chain(it.to_lowercase())
            });
            return capitalized(&String::from_iter(spaced));
        }
    };
    label.to_owned()
}
