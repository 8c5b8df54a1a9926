//! Sign-in with an identity provider: its JWTs for the API, and the code flow for the console.

mod claims;
mod code_flow;
mod for_pages;
mod issuer;
mod jwk;
mod keys;
mod providers;
mod token;

pub use code_flow::Attempt;
pub use issuer::Issuer;
pub use providers::Providers;
