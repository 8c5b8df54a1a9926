//! Queries that are asked by id, for many ids in one statement. The dataloaders and every decision
//! are built on them, and they are what the cache keeps.

mod fetch;
mod objects;
mod placement;
mod policy;
mod principal;
mod query;
mod union_row;

pub use fetch::Fetcher;
pub use objects::{Link, Linked, LinksOf, ObjectOf};
pub use placement::PlacementOf;
pub use policy::PolicyOf;
pub use principal::PrincipalOf;
pub use query::{BatchQuery, QueryKind};
