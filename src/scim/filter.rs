//! Filters and attribute paths, and what they find in a resource.

use serde_json::Value;

use crate::model::fold;

pub enum Filter {
    All(Vec<Filter>),
    Any(Vec<Filter>),
    Not(Box<Filter>),
    Present(AttributePath),
    Compare(AttributePath, Operator, Value),
}

/// Such as `emails[type eq "work"].value`. Names are in lower case.
pub struct AttributePath {
    pub name: String,
    pub filter: Option<Box<Filter>>,
    pub sub: Option<String>,
}

/// `ne` is read as "not `eq`".
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Equal,
    Contains,
    StartsWith,
    EndsWith,
    Greater,
    AtLeast,
    Less,
    AtMost,
}

/// In the others, letter case does not matter.
const CASE_EXACT: [&str; 3] = ["id", "externalid", "members"];

impl Filter {
    pub fn matches(&self, resource: &Value) -> bool {
        self.holds(resource, false)
    }

    /// For one entry of the attribute `name`.
    pub fn matches_entry(&self, name: &str, entry: &Value) -> bool {
        self.holds(entry, CASE_EXACT.contains(&name))
    }

    /// The attributes that it tests, without those inside brackets.
    pub fn paths(&self) -> Vec<&AttributePath> {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::paths).collect(),
            Self::Not(inner) => inner.paths(),
            Self::Present(path) | Self::Compare(path, ..) => vec![path],
        }
    }

    /// The attributes that every match has exactly this text in.
    pub fn equalities(&self) -> Vec<(&AttributePath, &str)> {
        match self {
            Self::All(parts) => parts.iter().flat_map(Self::equalities).collect(),
            Self::Compare(path, Operator::Equal, Value::String(text)) => vec![(path, text)],
            Self::Any(_) | Self::Not(_) | Self::Present(_) | Self::Compare(..) => Vec::new(),
        }
    }

    fn holds(&self, subject: &Value, case_exact: bool) -> bool {
        match self {
            Self::All(parts) => parts.iter().all(|it| it.holds(subject, case_exact)),
            Self::Any(parts) => parts.iter().any(|it| it.holds(subject, case_exact)),
            Self::Not(inner) => !inner.holds(subject, case_exact),
            Self::Present(path) => path.values_in(subject).any(|it| it != ""),
            Self::Compare(path, Operator::Equal, Value::Null) => {
                path.values_in(subject).next().is_none()
            }
            Self::Compare(path, operator, wanted) => {
                let case_exact = case_exact || CASE_EXACT.contains(&path.name.as_str());
                let mut values = path
                    .values_in(subject)
                    .map(|it| field(it, "value").unwrap_or(it));
                values.any(|value| operator.holds(value, wanted, case_exact))
            }
        }
    }
}

impl AttributePath {
    fn values_in<'a>(&'a self, subject: &'a Value) -> impl Iterator<Item = &'a Value> {
        let entries = field(subject, &self.name).into_iter().flat_map(entries_of);
        let chosen = entries.filter(|entry| self.admits(entry));
        chosen.filter_map(|entry| {
            self.sub
                .as_ref()
                .map_or(Some(entry), |sub| field(entry, sub))
        })
    }

    pub fn admits(&self, entry: &Value) -> bool {
        self.filter
            .as_ref()
            .is_none_or(|it| it.matches_entry(&self.name, entry))
    }
}

impl Operator {
    fn holds(self, value: &Value, wanted: &Value, case_exact: bool) -> bool {
        let (Some(value), Some(wanted)) = (value.as_str(), wanted.as_str()) else {
            return self == Self::Equal
                && value.as_bool().is_some_and(|it| truth(wanted) == Some(it));
        };
        let [value, wanted] =
            [value, wanted].map(|it| if case_exact { it.to_owned() } else { fold(it) });
        match self {
            Self::Equal => value == wanted,
            Self::Contains => value.contains(&wanted),
            Self::StartsWith => value.starts_with(&wanted),
            Self::EndsWith => value.ends_with(&wanted),
            Self::Greater => value > wanted,
            Self::AtLeast => value >= wanted,
            Self::Less => value < wanted,
            Self::AtMost => value <= wanted,
        }
    }
}

/// An attribute by its name in any letter case. Null counts as absent.
pub fn field<'a>(object: &'a Value, name: &str) -> Option<&'a Value> {
    let mut fields = object.as_object()?.iter();
    let (_, value) = fields.find(|(key, _)| key.eq_ignore_ascii_case(name))?;
    Some(value).filter(|it| !it.is_null())
}

/// A list's entries. Anything else is a list of one, and null of none.
pub fn entries_of(value: &Value) -> &[Value] {
    match value {
        Value::Array(entries) => entries,
        Value::Null => &[],
        single => std::slice::from_ref(single),
    }
}

/// Entra ID sends booleans as text.
pub fn truth(value: &Value) -> Option<bool> {
    value
        .as_bool()
        .or_else(|| value.as_str()?.to_ascii_lowercase().parse().ok())
}
