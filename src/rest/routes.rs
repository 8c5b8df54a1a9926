//! The one table from which routes are mounted, dispatched and described.

use crate::model::Kind;

pub const TENANT_PATH: &str = "/api/v2/tenants/{tenantId}";
pub const DESCRIPTION_PATH: &str = "/api/v2/openapi.json";
pub const TOKEN_PATHS: [&str; 2] = ["/auth/oauth/token", "/tenancy/auth/oauth/token"];

pub struct Route {
    pub method: &'static str,
    /// Below [`TENANT_PATH`].
    pub path: &'static str,
    pub(super) operation: Operation,
}

#[derive(Clone, Copy)]
pub(super) enum Operation {
    /// A numbered page.
    Search(Kind),
    /// A bare list.
    Minimal(Kind),
    Get(Kind),
    CreateRole,
    UpdateRole,
    DeleteRole,
}

pub static ROUTES: [Route; 17] = {
    use Operation::*;
    [
        route("POST", "/roles", CreateRole),
        route("GET", "/roles/search", Search(Kind::Role)),
        route("GET", "/roles/{id}", Get(Kind::Role)),
        route("POST", "/roles/{id}", UpdateRole),
        route("DELETE", "/roles/{id}", DeleteRole),
        route("GET", "/permissionSets", Search(Kind::PermissionSet)),
        route("GET", "/clients/search", Search(Kind::Client)),
        route("GET", "/clients/minimal", Minimal(Kind::Client)),
        route("GET", "/clients/{id}", Get(Kind::Client)),
        route("GET", "/users/search", Search(Kind::User)),
        route("GET", "/users/minimal", Minimal(Kind::User)),
        route("GET", "/users/{id}", Get(Kind::User)),
        route("GET", "/userGroups", Search(Kind::UserGroup)),
        route("GET", "/credentialSets", Search(Kind::CredentialSet)),
        route(
            "GET",
            "/credentialSets/minimal",
            Minimal(Kind::CredentialSet),
        ),
        route("GET", "/resources/search", Search(Kind::Device)),
        route("GET", "/deviceGroups/minimal", Minimal(Kind::DeviceGroup)),
    ]
};

const fn route(method: &'static str, path: &'static str, operation: Operation) -> Route {
    Route {
        method,
        path,
        operation,
    }
}

impl Route {
    pub fn takes_body(&self) -> bool {
        matches!(
            self.operation,
            Operation::CreateRole | Operation::UpdateRole
        )
    }
}
