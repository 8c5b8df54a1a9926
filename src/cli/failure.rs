use std::io;

use crate::model::Error;
use crate::service::{ImportError, OpenError};

/// Why a command failed, in words for the operator.
pub struct Failure(pub String);

pub type Outcome = Result<(), Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.cause() {
            Some(cause) => Self(format!("{error} ({cause})")),
            None => Self(error.to_string()),
        }
    }
}

impl From<ImportError> for Failure {
    fn from(error: ImportError) -> Self {
        match error {
            ImportError::Service(error) => error.into(),
            other => Self(other.to_string()),
        }
    }
}

impl From<OpenError> for Failure {
    fn from(error: OpenError) -> Self {
        Self(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self(error.to_string())
    }
}
