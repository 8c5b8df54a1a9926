use crate::model::{Error, Fault};

/// A parameter of the address.
pub struct Parameter {
    pub name: String,
    pub value: String,
    /// The same, but a `+` that was not escaped stays one instead of becoming a space.
    pub literal: String,
}

impl Parameter {
    /// Ignoring one could turn a mistyped filter into a list of everything.
    pub(super) fn unknown(&self) -> Error {
        self.invalid("is not a parameter of this route")
    }

    pub(super) fn invalid(&self, message: impl Into<String>) -> Error {
        Error::violation(self.name.as_str(), Fault::Invalid, message)
    }
}
