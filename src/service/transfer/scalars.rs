//! Takes numbers and booleans as spreadsheets and scripts write them, where only one reading is
//! possible. What is no number at all is left for the reader of that field to report.

use serde_json::Value;

use crate::model::{Fault, Kind, Path, Violations};
use crate::service::json::{Fields, truth_of};

/// Up to fifteen digits, every whole number survives being written as a float.
const EXACT_BELOW: f64 = 1e15;

const FRACTION: &str = "is not a whole number";
const AMBIGUOUS: &str = "has a separator that could mark thousands or decimals: write only digits";
const GROUPED: &str = "has separators: write only digits";
const INEXACT: &str = "is too large to be exact as a number: write it as text";
const OUT_OF_RANGE: &str = "is out of range: a whole number goes up to 2147483647";

/// The plain spelling, if there is another, or why there is none.
type Respelled = Result<Option<Value>, &'static str>;

/// Rewrites a record's values plainly, and returns what is wrong with those that stay.
pub fn respell(kind: Kind, fields: &mut Fields) -> Violations {
    let mut faults = Violations::default();
    for (name, value) in fields {
        let at = || Path::from(name.as_str());
        let relation = kind.relations().find(|it| it.field() == name);
        match (relation, value) {
            (Some(relation), Value::Array(entries)) => {
                for (index, entry) in entries.iter_mut().enumerate() {
                    respell_reference(relation.target(), entry, || at().index(index), &mut faults);
                }
            }
            (_, value) if (kind, name.as_str()) == (Kind::DeviceGroup, "parent") => {
                respell_reference(kind, value, at, &mut faults);
            }
            (_, value) => replace(field(kind, name, value), value, at, &mut faults),
        }
    }
    faults
}

fn respell_reference(
    target: Kind,
    entry: &mut Value,
    at: impl Fn() -> Path,
    faults: &mut Violations,
) {
    for name in ["id", "uniqueId"] {
        if let Some(id) = entry.get_mut(name) {
            replace(field(target, name, id), id, || at().field(name), faults);
        }
    }
}

fn replace(plain: Respelled, value: &mut Value, at: impl Fn() -> Path, faults: &mut Violations) {
    match plain {
        Ok(Some(plain)) => *value = plain,
        Ok(None) => {}
        Err(why) => faults.add(at(), Fault::Invalid, format!("{value} {why}")),
    }
}

fn field(kind: Kind, name: &str, value: &Value) -> Respelled {
    match (kind, name) {
        (Kind::PermissionSet, "id" | "uniqueId")
        | (Kind::CredentialSet, "port" | "spPort" | "timeoutMs")
        | (Kind::Role, "version") => integer(value),
        (_, "id" | "uniqueId" | "tenantId" | "clientUniqueId") => text_id(value),
        (Kind::User, "active" | "suspended" | "activeWhenResumed")
        | (Kind::Client, "activated")
        | (Kind::CredentialSet, "secure" | "spSecure" | "autoEnableMode" | "universal")
        | (Kind::Role, "allClients" | "allDevices" | "allCredentials")
        | (Kind::Role, "clientsOnly" | "defaultRole") => Ok(truth_of(value).map(Value::Bool)),
        _ => Ok(None),
    }
}

/// An id in quotes is text, and stays as it is even if it looks like a number.
fn text_id(value: &Value) -> Respelled {
    match value.as_f64().filter(|_| value.is_f64()) {
        Some(number) if number.abs() >= EXACT_BELOW => Err(INEXACT),
        Some(number) => whole(number).map(Some),
        None => Ok(None),
    }
}

fn integer(value: &Value) -> Respelled {
    let number = match value {
        Value::String(text) => number_in(text.trim())?,
        _ => value.as_f64(),
    };
    match number {
        Some(number) if number.abs() > i32::MAX.into() => Err(OUT_OF_RANGE),
        _ => number.map(whole).transpose(),
    }
}

fn whole(number: f64) -> Result<Value, &'static str> {
    match number.fract() == 0.0 {
        true => Ok((number as i64).into()),
        false => Err(FRACTION),
    }
}

fn number_in(text: &str) -> Result<Option<f64>, &'static str> {
    let unsigned = text.trim_start_matches(['+', '-']);
    if !unsigned.starts_with(|it: char| it.is_ascii_digit()) {
        return Ok(None);
    }
    let digits = |part: &str| part.bytes().all(|it| it.is_ascii_digit());
    if let Some((head, tail)) = unsigned.split_once(['.', ','])
        && head.len() <= 3
        && tail.len() == 3
        && digits(tail)
    {
        return Err(AMBIGUOUS);
    }
    let separates = |it: char| it.is_whitespace() || ".,'’_".contains(it);
    match text.replace(',', ".").parse() {
        Ok(number) => Ok(Some(number)),
        Err(_) if unsigned.split(separates).all(digits) => Err(GROUPED),
        Err(_) => Ok(None),
    }
}
