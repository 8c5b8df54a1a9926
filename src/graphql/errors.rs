//! Gives every error its `extensions`, in one place.

use async_graphql::{ErrorExtensionValues, Response, ServerError};

use crate::model::{Code, Error, Fault, Path};

/// An answer with no data and this one error.
pub fn error_response(error: &Error, request_id: &str) -> Response {
    let mut entry = ServerError::new(error.to_string(), None);
    entry.extensions = Some(extensions(error, request_id));
    Response::from_errors(vec![entry])
}

pub fn classify(response: &mut Response, request_id: &str) {
    for entry in response
        .errors
        .iter_mut()
        .filter(|entry| entry.extensions.is_none())
    {
        // An error that is not ours is the library's refusal of an argument.
        let refused = || Error::violation(Path::default(), Fault::Invalid, &entry.message);
        let error = entry.source::<Error>().cloned().unwrap_or_else(refused);
        entry.extensions = Some(extensions(&error, request_id));
    }
}

fn extensions(error: &Error, request_id: &str) -> ErrorExtensionValues {
    let mut extensions = ErrorExtensionValues::default();
    extensions.set("code", error.code().as_str());
    if let Error::Violations(violations) = error {
        extensions.set(
            "violations",
            async_graphql::to_value(&violations.0).unwrap_or_default(),
        );
    }
    if matches!(error.code(), Code::Internal | Code::Unavailable) {
        extensions.set("requestId", request_id);
    }
    error.log(request_id);
    extensions
}
