//! What REST answers are charged against their budget.

use crate::model::Object;
use crate::service::budget::BYTES_PER_VALUE;

pub const TOO_LARGE_ADVICE: &str = "ask for smaller pages, or for fewer fields through GraphQL";

/// About as many values as GraphQL counts for an object with its usual fields.
pub fn values_in(object: &Object) -> usize {
    const FIELDS: usize = 5;
    FIELDS + object.text_size() / BYTES_PER_VALUE
}
