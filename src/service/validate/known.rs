use crate::model::{AnyId, Kind, Map, Object};

/// The objects that references may resolve to. What is not here does not exist, so leaving out
/// what a caller may not view makes the two look the same.
pub type Known = Map<(Kind, AnyId), Object>;
