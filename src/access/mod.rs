//! The decision and the delegation rules, as pure functions. `docs/access-model.md` explains them.
//!
//! This module alone can construct the proofs that the other layers ask for: resolvers can only
//! return a [`Visible`], and the store only writes an [`Approved`].
//! A use case that forgets to ask does not compile:
//!
//! ```compile_fail,E0423
//! use rolegraph::{access::Visible, model::Role};
//! let leaked = Visible(Role::default());
//! ```
//!
//! ```compile_fail,E0451
//! use rolegraph::{access::Approved, model::Source};
//! let forged = Approved { changes: Vec::new(), actor: None, source: Source::Api };
//! ```

mod authority;
mod coverage;
mod delegation;
mod guard;
mod impact;
mod policy;
mod proof;
mod resource;
mod tenant_set;

pub use authority::{Assignment, Authority, Grant, Principal};
pub use coverage::{Coverage, Selection};
pub use delegation::Demand;
pub use impact::{AccessChange, Difference, Holder, Impact};
pub use policy::Policy;
pub use proof::{Approved, Delegable, Permitted, Visible};
pub use resource::{Resource, ResourceKind};
pub use tenant_set::TenantSet;
