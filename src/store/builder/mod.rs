//! What the store's queries add to sea-query: the partner, lists of ids, and joins by index.

mod dialect;
mod index_join;

pub use dialect::{Builder, Keys, bindable, constant, rest_of, union_all};
pub use index_join::IndexJoin;
