//! What narrows any record of a file. Other systems' records are full of fields that only describe,
//! so these are told by their names: switches, limits in time, and restrictions.

use serde_json::Value;

use super::field::{ENDS, Field, STARTS, has_any, has_content};
use crate::model::{Kind, Relation};
use crate::service::json::{Fields, truth_of};

/// What may stand before a switch's name, as in `isActive` or `account_status`.
const SUBJECTS: &[&str] = &[
    "is",
    "account",
    "user",
    "client",
    "login",
    "signin",
    "access",
    "employment",
    "employee",
];
const ON: &[&str] = &[
    "active",
    "activated",
    "enabled",
    "enable",
    "allowed",
    "canlogin",
];
const OFF: &[&str] = &[
    "inactive",
    "deactivated",
    "disabled",
    "disable",
    "suspended",
    "locked",
    "lockedout",
    "blocked",
    "banned",
    "deleted",
    "archived",
    "terminated",
    "revoked",
    "expired",
    "off",
];
/// Names that also end access, but only as a whole name. [`ENDS`] match any part of one.
const LAST_DAYS: &[&str] = &[
    "end",
    "ends",
    "to",
    "validthrough",
    "validtill",
    "effectiveto",
    "activeto",
    "termination",
    "leave",
    "deactivation",
    "ttl",
    "duration",
];
/// In a list's entry, these names delay access. On a record they only say when it began.
const FIRST_DAYS: &[&str] = &["start", "starts", "from", "effectivefrom", "activefrom"];
/// Things whose expiry or state is not that of anybody's access here.
const OTHER_THINGS: &[&str] = &["password", "warranty", "licen", "certificate"];
const RESTRICTIONS: &[&str] = &[
    "exclud",
    "exclusion",
    "except",
    "deny",
    "denied",
    "disallow",
    "forbid",
    "restrict",
    "notaction",
    "blockedaction",
    "blacklist",
    "blocklist",
    "whitelist",
    "allowlist",
    "constraint",
];
/// A permission set has no reach of its own to confine.
const REACH: &[&str] = &[
    "resources",
    "devices",
    "devicegroups",
    "clients",
    "authztags",
];
/// Objects whose fields speak of the record itself.
const WRAPPERS: &[&str] = &["account", "access", "status", "state", "validity", "parent"];

pub(super) fn narrows(kind: Kind, field: &Field, record: &Fields) -> bool {
    let Field { entry, name, value } = *field;
    let Some((relation, _)) = entry else {
        // These grant nothing, so whatever is said about them only describes them.
        if matches!(kind, Kind::Device | Kind::CredentialSet) {
            return false;
        }
        let switch = kind.switch_field().and_then(|name| record.get(name));
        return limits(kind, name, value, switch == Some(&Value::Bool(false)));
    };
    // REST's answers say this of what a role names, and a file may hold a copy of one.
    let describes = kind == Kind::Role
        && matches!(
            (relation.target(), name),
            (Kind::User, "status") | (Kind::Client, "activated")
        );
    if describes || name == relation.target().id_field() {
        return false;
    }
    limits(relation.target(), name, value, false)
        || has_content(value) && FIRST_DAYS.contains(&without_date(&letters(name)))
}

/// The field that does what this one is meant to.
pub(super) fn spelling(kind: Kind, field: &Field) -> Option<&'static str> {
    let word = letters(field.name);
    match field.entry {
        Some((relation, _)) => (relation.is_assignment() && ends(&word)).then_some("expiresAt"),
        None if kind == Kind::Role && has_any(&word, &["exclu"]) && word.contains("client") => {
            Some(Relation::ExcludedClients.field())
        }
        None => kind
            .switch_field()
            .filter(|_| switches_off(kind, &word, field.value)),
    }
}

/// For a section that is not known, such as `denyRules` or `disabledUsers`.
pub fn narrows_directory(name: &str, value: impl FnOnce() -> Option<Value>) -> bool {
    let word = letters(name);
    let lists_the_off = |off: &&str| {
        word.strip_prefix(off)
            .is_some_and(|it| it.starts_with("user") || it.starts_with("client"))
    };
    (has_any(&word, RESTRICTIONS) || OFF.iter().any(lists_the_off))
        && value().is_none_or(|it| has_content(&it))
}

/// If the record `is_off` already, ignoring a second switch grants nothing.
fn limits(kind: Kind, name: &str, value: &Value, is_off: bool) -> bool {
    let word = letters(name);
    if let Some(inner) = value.as_object().filter(|_| WRAPPERS.contains(&&*word)) {
        return inner
            .iter()
            .any(|(name, value)| limits(kind, name, value, is_off));
    }
    if has_any(&word, OTHER_THINGS) {
        return false;
    }
    let restricts = || {
        has_any(&word, RESTRICTIONS)
            || word.starts_with("condition")
            || word.starts_with("allowed") && word != "allowed"
            || word.ends_with("only")
            || kind == Kind::PermissionSet && REACH.contains(&&*word)
            || word == "effect" && !is_one_of(value, &["allow"])
    };
    !is_off && switches_off(kind, &word, value)
        || is_set(value) && (ends(&word) || has_any(&word, &STARTS) || restricts())
}

/// A switch whose value is unclear counts as off.
fn switches_off(kind: Kind, word: &str, value: &Value) -> bool {
    let word = without_subject(word);
    let is_given = !value.is_null() && *value != "";
    let is_on = || {
        truth_of(value) == Some(true)
            || is_one_of(value, ON)
            || is_one_of(value, &["y", "on", "ok"])
    };
    match word {
        "status" | "activestatus" if kind.switch_field().is_some() => is_given && !is_on(),
        // A state may be part of an address, and a device's status is its health.
        "status" | "activestatus" | "state" => is_one_of(value, OFF),
        _ if ON.contains(&word) => is_given && !is_on(),
        _ => OFF.contains(&without_date(word)) && is_set(value),
    }
}

fn ends(word: &str) -> bool {
    has_any(word, &ENDS) || LAST_DAYS.contains(&without_date(without_subject(word)))
}

fn is_set(value: &Value) -> bool {
    has_content(value) && truth_of(value) != Some(false)
}

fn is_one_of(value: &Value, words: &[&str]) -> bool {
    value
        .as_str()
        .is_some_and(|text| words.contains(&&*letters(text)))
}

/// A spreadsheet's headings hold spaces and other marks too.
fn letters(name: &str) -> String {
    name.replace(|it: char| !it.is_alphanumeric(), "")
        .to_ascii_lowercase()
}

fn without_subject(word: &str) -> &str {
    SUBJECTS.iter().fold(word, |word, subject| {
        word.strip_prefix(subject).unwrap_or(word)
    })
}

/// `deletedAt` and `end_date` are treated like `deleted` and `end`.
fn without_date(word: &str) -> &str {
    let stem = ["at", "date", "time"]
        .iter()
        .find_map(|it| word.strip_suffix(it));
    stem.unwrap_or(word)
}
