//! OpsRamp's role API. This layer only translates: every rule is the service's.

mod answer;
mod bodies;
mod call;
mod cost;
mod filter;
mod input;
mod items;
mod lists;
mod openapi;
mod paging;
mod parameter;
mod roles;
mod routes;
mod stated_names;

pub use bodies::{Failure, Token};
pub use call::Call;
pub use openapi::description;
pub use parameter::Parameter;
pub use routes::{DESCRIPTION_PATH, ROUTES, Route, TENANT_PATH, TOKEN_PATHS};
