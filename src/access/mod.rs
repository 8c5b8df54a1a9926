//! The decision and the delegation rules, as pure functions. `docs/access-model.md` explains them.
//!
//! This module alone can construct the proofs that the other layers ask for: resolvers can only
//! return a [`Visible`], and the store only writes an [`Approved`].
//! A use case that forgets to ask does not compile:
//!
//! ```compile_fail,E0423
//! use rolegraph::{access::Visible, model::Role};
//! let leaked = Visible(Role::default(), todo!());
//! ```
//!
//! ```compile_fail,E0451
//! use rolegraph::{access::Approved, model::Source};
//! let forged = Approved { changes: Vec::new(), actor: None, source: Source::Api, versions: Default::default(), by_provider: false };
//! ```

// A new kind or change must not fall into a default arm, where nobody has decided how to guard it.
#![deny(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod authority;
mod completeness;
mod coverage;
mod delegation;
mod denial;
mod guard;
mod hindsight;
mod impact;
mod lots;
mod meaning;
mod operator;
mod own;
mod passing_on;
mod past;
mod policy;
mod proof;
mod provider;
mod resource;
mod rights;
mod shortfall;
mod tenant_set;
mod term;
mod watched;

pub use authority::{Assignment, Authority, Grant, Principal};
pub use coverage::{Coverage, Selection};
pub use delegation::Demand;
pub(crate) use denial::{Candidate, Denial, Denied, Lack, NearRole, Reason};
pub(crate) use hindsight::{Hindsight, Mentioned, Right};
pub use impact::{AccessChange, Difference, Holder, Impact};
pub(crate) use impact::{Comparison, Excerpt, Shown, Summary, UserChange};
pub(crate) use lots::{Lot, Samples, Unlisted};
pub(crate) use meaning::Meaning;
pub(crate) use past::Retrospect;
pub use policy::Policy;
pub use proof::{Approved, Delegable, Permitted, Visible};
pub use resource::{Resource, ResourceKind};
pub(crate) use shortfall::{Place, Shortfall};
pub use tenant_set::TenantSet;
pub(crate) use term::Term;
