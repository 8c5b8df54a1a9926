//! Tells the operator why a provider's token was refused, which its sender is not told.

use std::fmt::Display;

/// A detail may quote a header or claim, whose length the sender chooses.
const MAX_DETAIL: usize = 200;

/// The test that a token failed. It never holds the token.
pub(crate) struct FailedTest {
    test: &'static str,
    detail: String,
}

impl FailedTest {
    pub fn new(test: &'static str, detail: impl Display) -> Self {
        let detail = detail.to_string().chars().take(MAX_DETAIL).collect();
        Self { test, detail }
    }

    /// `issuer` is the configured one, once the token is known to claim it.
    pub fn log(&self, issuer: Option<&str>) {
        let (test, detail) = (self.test, self.detail.as_str());
        tracing::warn!(test, issuer, detail, "sign-in refused");
    }
}
