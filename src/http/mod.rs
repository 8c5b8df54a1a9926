//! The HTTP server: routes, authentication, admission, the GraphQL transports and REST.

mod admission;
mod app;
mod auth;
mod body;
mod console;
mod graphiql;
mod graphql;
mod health;
mod layers;
mod metrics;
mod oidc;
mod origin;
mod request_span;
mod rest;
mod rest_response;
mod scim;
mod scrape;
mod server;
mod settings;
mod status;
mod token;
mod websocket;

pub use graphiql::Graphiql;
pub use oidc::Issuer;
pub use server::Server;
pub use settings::{Limits, Origin, Settings};
