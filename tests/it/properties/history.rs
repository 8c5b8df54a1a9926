//! Which roles reach the history of the clients that were deleted.

use std::collections::BTreeSet;

use super::model::{Model, includes};
use super::state::Object;

#[derive(Clone)]
pub struct DeletedClient {
    id: String,
    excluded_by: BTreeSet<String>,
}

/// Those that were gone before, and those that went in between.
pub fn deleted_clients(before: &Model, after: &Model) -> Vec<DeletedClient> {
    let mut deleted = before.deleted_clients.clone();
    for client in before.all("clients") {
        if after.find(&client.id).is_none() {
            let roles = before.all("roles");
            let excluding = roles.filter(|role| role.names("excludedClients", &client.id));
            deleted.push(DeletedClient {
                id: client.id.clone(),
                excluded_by: excluding.map(|role| role.id.clone()).collect(),
            });
        }
    }
    for client in &mut deleted {
        client.excluded_by.retain(|role| after.find(role).is_some());
    }
    deleted
}

impl DeletedClient {
    /// Whether a role with these actions could read its history.
    pub fn is_open_to<'a>(
        &self,
        role: &Object,
        mut actions: impl Iterator<Item = &'a str>,
    ) -> bool {
        role.scope == "MSP"
            && role.is("allClients")
            && !role.names("excludedClients", &self.id)
            && !self.excluded_by.contains(&role.id)
            && actions.any(|held| includes(held, "audit:view"))
    }
}
