//! The types and resolvers, a file for each noun. Doc comments here are the schema's descriptions.

mod access;
mod api_key;
mod audit;
mod client;
mod connection;
mod credential_set;
mod device;
mod device_group;
mod federation;
mod inputs;
mod nodes;
mod permission_set;
mod preview;
mod role;
mod role_inputs;
mod role_operations;
mod roots;
mod scalars;
mod subscription;
mod user;
mod user_group;

pub use federation::{ENTITIES, SubgraphSdl};
pub use roots::{Schema, builder};
