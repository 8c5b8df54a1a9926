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
mod permission_set;
mod preview;
mod role;
mod role_inputs;
mod role_operations;
mod scalars;
mod subscription;
mod user;
mod user_group;

use async_graphql::MergedObject;

pub use connection::Connection;
pub use federation::ENTITIES;
pub use subscription::Subscription;

/// Reads. What the caller may not view looks exactly like what does not exist.
#[derive(Default, MergedObject)]
pub struct Query(
    role_operations::RoleQuery,
    access::AccessQuery,
    preview::PreviewQuery,
    client::ClientQuery,
    user::UserQuery,
    user_group::UserGroupQuery,
    device::DeviceQuery,
    device_group::DeviceGroupQuery,
    credential_set::CredentialSetQuery,
    permission_set::PermissionSetQuery,
    api_key::ApiKeyQuery,
    audit::AuditQuery,
    federation::FederationQuery,
);

/// Writes. Each field is one transaction: it is stored whole and durably, or not at all.
#[derive(Default, MergedObject)]
pub struct Mutation(
    role_operations::RoleMutation,
    client::ClientMutation,
    user::UserMutation,
    user_group::UserGroupMutation,
    device::DeviceMutation,
    device_group::DeviceGroupMutation,
    credential_set::CredentialSetMutation,
    permission_set::PermissionSetMutation,
    api_key::ApiKeyMutation,
);
