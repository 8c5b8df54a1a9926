//! The GraphQL schema and its execution, whatever the transport.
//!
//! A request is first [prepared](Engine::prepare): measured, validated and flattened. Only then does
//! async-graphql run it.

mod batching;
mod context;
mod cost;
mod engine;
mod fast_path;
mod limits;
mod loaders;
mod operation;
mod questions;
mod reply;
mod request;
mod schema;
mod sdl;

pub use crate::service::budget::Unsent;
pub use context::RequestState;
pub use engine::Engine;
pub use limits::{MAX_INPUT_VALUES, QueryLimits};
pub use operation::Operation;
pub use reply::{Refusal, Reply};
pub use request::Request;
pub(crate) use sdl::subgraph_sdl_with;
pub use sdl::{sdl, subgraph_sdl};
