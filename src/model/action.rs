use std::borrow::Cow;
use std::fmt;

use serde::Serialize;

use super::limits;

/// Something that a user may do: `area:verb`, or one of the wildcards `area:manage` and `*`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct Action(Cow<'static, str>);

impl Action {
    pub const EVERYTHING: Self = Self::known("*");
    pub const ACCESS_CHECK: Self = Self::known("access:check");
    pub const AUDIT_VIEW: Self = Self::known("audit:view");

    pub(crate) const fn known(text: &'static str) -> Self {
        Self(Cow::Borrowed(text))
    }

    /// The error says what is wrong, for the person who typed it.
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.len() > limits::ACTION {
            return Err(format!(
                "an action has at most {} characters",
                limits::ACTION
            ));
        }
        let well_formed = text == "*"
            || text
                .split_once(':')
                .is_some_and(|(area, verb)| is_word(area) && is_word(verb));
        if well_formed {
            Ok(Self(Cow::Owned(text.to_owned())))
        } else {
            Err(format!(
                "{text:?} is not an action: write area:verb in lower case, such as devices:view"
            ))
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether holding `self` gives `other`. A wildcard is only covered by itself or a wider one.
    pub fn covers(&self, other: &Self) -> bool {
        self == other
            || *self == Self::EVERYTHING
            || self.0.strip_suffix(":manage").is_some_and(|area| {
                other
                    .0
                    .split_once(':')
                    .is_some_and(|(theirs, _)| theirs == area)
            })
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_lowercase())
        && text
            .bytes()
            .all(|b| matches!(b, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'.' | b'-'))
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
