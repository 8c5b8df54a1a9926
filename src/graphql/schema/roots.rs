//! The root types, merged from each noun's fields.

use async_graphql::{MergedObject, SchemaBuilder, ValidationMode};

use super::subscription::Subscription;
use super::{
    access, api_key, audit, client, client_deletion, credential_set, device, device_group,
    federation, moves, node, partner, permission_set, preview, report, review, role_operations,
    user, user_group, viewer_can,
};
use crate::graphql::fast_path::Root;

pub type Schema = async_graphql::Schema<Root<Query>, Mutation, Subscription>;

pub fn builder() -> SchemaBuilder<Root<Query>, Mutation, Subscription> {
    Schema::build(Root::default(), Mutation::default(), Subscription)
        // An operation is validated and measured when it is prepared, once for each document.
        .validation_mode(ValidationMode::Fast)
        .limit_recursive_depth(usize::MAX)
}

/// Reads. What the caller may not view looks exactly like what does not exist.
#[derive(Default, MergedObject)]
pub struct Query(
    role_operations::RoleQuery,
    access::AccessQuery,
    report::ReportQuery,
    review::ReviewQuery,
    preview::PreviewQuery,
    viewer_can::ViewerCanQuery,
    partner::PartnerQuery,
    client::ClientQuery,
    client_deletion::ClientDeletionQuery,
    user::UserQuery,
    user_group::UserGroupQuery,
    device::DeviceQuery,
    device_group::DeviceGroupQuery,
    moves::MoveQuery,
    credential_set::CredentialSetQuery,
    permission_set::PermissionSetQuery,
    api_key::ApiKeyQuery,
    audit::AuditQuery,
    node::NodeQuery,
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
    moves::MoveMutation,
    credential_set::CredentialSetMutation,
    permission_set::PermissionSetMutation,
    api_key::ApiKeyMutation,
);
