use super::{AnyId, Fault, Kind, Path, Violation, Violations};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Every way in which a request can fail. `Display` is safe to show to the caller;
/// [`Error::cause`] is for the operator only.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{0}")]
    Unauthenticated(&'static str),
    #[error("{0}")]
    Forbidden(String),
    #[error("{0}")]
    NotFound(String),
    #[error("{0}")]
    Violations(Violations),
    #[error("{0}")]
    Conflict(String),
    #[error("{0}")]
    LimitExceeded(String),
    /// A limit that passes by itself: the same request may succeed shortly.
    #[error("{0}; try again shortly")]
    Busy(String),
    #[error("{message}")]
    Unavailable {
        message: &'static str,
        cause: String,
    },
    #[error("internal error")]
    Internal { cause: String },
}

/// The name of an error's kind, as callers see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Unauthenticated,
    Forbidden,
    NotFound,
    BadUserInput,
    Conflict,
    LimitExceeded,
    Unavailable,
    Internal,
}

impl Code {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Unauthenticated => "UNAUTHENTICATED",
            Self::Forbidden => "FORBIDDEN",
            Self::NotFound => "NOT_FOUND",
            Self::BadUserInput => "BAD_USER_INPUT",
            Self::Conflict => "CONFLICT",
            Self::LimitExceeded => "LIMIT_EXCEEDED",
            Self::Unavailable => "UNAVAILABLE",
            Self::Internal => "INTERNAL",
        }
    }
}

impl Error {
    /// The one wording for both what does not exist and what is hidden from the caller.
    pub fn not_found(kind: Kind, id: &AnyId) -> Self {
        Self::NotFound(format!("{} was not found", kind.describe(id)))
    }

    pub fn violation(path: impl Into<Path>, code: Fault, message: impl Into<String>) -> Self {
        let mut violations = Violations::default();
        violations.add(path, code, message);
        Self::Violations(violations)
    }

    pub fn internal(cause: impl ToString) -> Self {
        Self::Internal {
            cause: cause.to_string(),
        }
    }

    pub fn code(&self) -> Code {
        let only = |fault| self.violations().iter().all(|v| v.code == fault);
        match self {
            Self::Unauthenticated(_) => Code::Unauthenticated,
            Self::Forbidden(_) => Code::Forbidden,
            Self::NotFound(_) => Code::NotFound,
            Self::Violations(_) if only(Fault::Taken) => Code::Conflict,
            Self::Violations(_) if only(Fault::TooLarge) => Code::LimitExceeded,
            Self::Violations(_) => Code::BadUserInput,
            Self::Conflict(_) => Code::Conflict,
            Self::LimitExceeded(_) | Self::Busy(_) => Code::LimitExceeded,
            Self::Unavailable { .. } => Code::Unavailable,
            Self::Internal { .. } => Code::Internal,
        }
    }

    pub fn violations(&self) -> &[Violation] {
        match self {
            Self::Violations(violations) => &violations.0,
            _ => &[],
        }
    }

    /// Logs the cause, if there is one that the caller is not told.
    pub fn log(&self, request_id: &str) {
        if let Some(cause) = self.cause() {
            tracing::error!(
                request_id,
                code = self.code().as_str(),
                cause,
                "request failed"
            );
        }
    }

    /// What went wrong underneath. It may hold SQL or driver text.
    pub fn cause(&self) -> Option<&str> {
        match self {
            Self::Unavailable { cause, .. } | Self::Internal { cause } => Some(cause),
            _ => None,
        }
    }
}

impl Violations {
    pub fn into_result(self) -> Result<()> {
        if self.0.is_empty() {
            Ok(())
        } else {
            Err(Error::Violations(self))
        }
    }
}

impl From<serde_json::Error> for Error {
    /// For JSON that the service wrote itself; a caller's bad JSON is a violation instead.
    fn from(error: serde_json::Error) -> Self {
        Self::internal(error)
    }
}
