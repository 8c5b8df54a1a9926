//! The types and resolvers, a file for each noun. Doc comments here are the schema's descriptions.

mod access;
mod api_key;
mod arguments;
mod audit;
mod client;
mod client_deletion;
mod connection;
mod credential_set;
mod declare;
mod denial;
mod device;
mod device_group;
mod federation;
mod inputs;
mod moves;
mod node;
mod node_id;
mod nodes;
mod own_access;
mod partner;
mod permission_set;
mod preview;
mod report;
mod review;
mod role;
mod role_inputs;
mod role_operations;
mod roots;
mod row_connection;
mod scalars;
mod subscription;
mod user;
mod user_group;
mod viewer_can;

pub use federation::{ENTITIES, SubgraphSdl};
pub use roots::{Schema, builder};
