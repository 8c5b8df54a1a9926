//! Queries that are asked by id, for many ids in one statement. The dataloaders and every decision
//! are built on them, and most of them are what the cache keeps.

mod batches;
pub mod departures;
mod fetch;
mod gathering;
mod key_holder;
mod objects;
mod placement;
mod policy;
mod principal;
mod provisioned;
mod query;
mod referrers;
mod several_lists;
mod union_row;

pub use batches::Batches;
pub use fetch::Fetcher;
pub use gathering::Gathering;
pub use key_holder::{KeyHolder, KeyHolderOf};
pub use objects::{Link, Linked, LinksOf, ObjectOf};
pub use placement::PlacementOf;
pub use policy::PolicyOf;
pub use principal::PrincipalOf;
pub use provisioned::{ProvisionedOf, WithExternalId};
pub use query::{BatchQuery, MAX_ROWS, QueryKind, SUBJECT, too_many_rows};
pub use referrers::{AssignedIn, HasDependents, IssuedBy, NamedBy, OverAllClients};
pub use several_lists::SeveralLists;
