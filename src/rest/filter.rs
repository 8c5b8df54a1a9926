//! `queryString=key:value`, several joined by `+`.

use super::parameter::Parameter;
use crate::model::{Kind, Result, Scope};
use crate::service::{Criterion, TextField};

/// Each is a condition of the statement, and the databases bound how many that can hold.
const MAX_CRITERIA: usize = 20;

#[derive(Clone, Copy)]
pub enum Test {
    Id,
    Name,
    Text(TextField),
    Scope,
    /// The words for active and for inactive.
    Active(&'static str, &'static str),
}

pub fn keys(kind: Kind) -> Vec<(&'static str, Test)> {
    let own: &[_] = match kind {
        Kind::Role | Kind::PermissionSet => &[("scope", Test::Scope)],
        Kind::Client => &[("activeStatus", Test::Active("true", "false"))],
        Kind::User => &[
            ("loginName", Test::Name),
            ("firstName", Test::Text(TextField::FirstName)),
            ("lastName", Test::Text(TextField::LastName)),
            ("mailId", Test::Text(TextField::Email)),
            ("status", Test::Active("active", "inactive")),
        ],
        Kind::Device => &[
            ("hostName", Test::Name),
            ("resourceName", Test::Name),
            ("ipAddress", Test::Text(TextField::IpAddresses)),
            ("type", Test::Text(TextField::DeviceType)),
        ],
        _ => &[],
    };
    [
        &[
            ("id", Test::Id),
            ("uniqueId", Test::Id),
            ("name", Test::Name),
        ],
        own,
    ]
    .concat()
}

pub fn read(kind: Kind, parameter: &Parameter, criteria: &mut Vec<Criterion>) -> Result<()> {
    let keys = keys(kind);
    for term in terms(parameter, &keys) {
        let pair = term
            .split_once(':')
            .map(|(key, value)| (key.trim(), value.trim()));
        let (key, value) = pair
            .filter(|(_, value)| !value.is_empty())
            .ok_or_else(|| parameter.invalid("must be key:value, several joined by +"))?;
        let (_, test) = keys.iter().find(|(name, _)| *name == key).ok_or_else(|| {
            let known = Vec::from_iter(keys.iter().map(|(name, _)| *name)).join(", ");
            parameter.invalid(format!("has the unknown key {key:?}; the keys are {known}"))
        })?;
        let first_of = |first: &str, second: &str| match value {
            _ if value.eq_ignore_ascii_case(first) => Ok(true),
            _ if value.eq_ignore_ascii_case(second) => Ok(false),
            _ => Err(parameter.invalid(format!("{key} must be {first} or {second}"))),
        };
        if criteria.len() >= MAX_CRITERIA {
            return Err(parameter.invalid("holds too many filters"));
        }
        criteria.push(match *test {
            Test::Id => Criterion::HasId(kind.read_id(value)),
            Test::Name => Criterion::NameContains(value.to_owned()),
            Test::Text(field) => Criterion::Contains(field, value.to_owned()),
            Test::Scope if first_of("MSP", "CLIENT")? => Criterion::HasScope(Scope::Msp),
            Test::Scope => Criterion::HasScope(Scope::Client),
            Test::Active(yes, no) => Criterion::Active(first_of(yes, no)?),
        });
    }
    Ok(())
}

/// Some clients escape the `+` that joins and write a space as `+`; others escape neither. So a `+`
/// of either kind joins exactly when a known key follows, and is otherwise part of the value.
fn terms<'a>(parameter: &'a Parameter, keys: &[(&str, Test)]) -> Vec<&'a str> {
    let Parameter { value, literal, .. } = parameter;
    let starts_with_key = |text: &str| {
        let mut rests = keys
            .iter()
            .filter_map(|(key, _)| text.trim_start().strip_prefix(key));
        rests.any(|it| it.trim_start().starts_with(':'))
    };
    let (mut terms, mut start) = (Vec::new(), 0);
    for (at, _) in literal.match_indices('+') {
        if literal.get(at + 1..).is_some_and(starts_with_key) {
            terms.extend(value.get(start..at));
            start = at + 1;
        }
    }
    terms.extend(value.get(start..));
    terms.retain(|term| !term.trim().is_empty());
    terms
}
