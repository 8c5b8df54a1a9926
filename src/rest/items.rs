//! The objects in answers. As at OpsRamp, a field without a value is left out.

use serde::Serialize;
use utoipa::ToSchema;

use crate::access::Visible;
use crate::model::{self, Timestamp};

#[derive(Serialize)]
#[serde(untagged)]
pub enum Item {
    Role(Role),
    Client(Client),
    User(User),
    UserGroup(UserGroup),
    Device(Device),
    DeviceGroup(DeviceGroup),
    CredentialSet(CredentialSet),
    PermissionSet(PermissionSet),
}

/// A role without its lists.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Role {
    unique_id: String,
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    /// `MSP` or `CLIENT`. It never changes.
    scope: &'static str,
    /// A default role cannot be deleted.
    default_role: bool,
    /// Rises with every change. An update that sends another than the stored one is refused.
    version: i32,
    /// It reaches every present and future client but `excludedClients`.
    all_clients: bool,
    /// It does not reach the partner tenant itself.
    clients_only: bool,
    all_devices: bool,
    all_credentials: bool,
}

/// A customer of the partner.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Client {
    unique_id: String,
    name: String,
    activated: bool,
}

/// A person or a service account.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct User {
    id: String,
    login_name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    first_name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    last_name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    email: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    phone_number: Option<String>,
    /// `ACTIVE` or `INACTIVE`. Left out within a role.
    #[serde(skip_serializing_if = "Option::is_none")]
    status: Option<&'static str>,
}

/// Users of one tenant.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct UserGroup {
    unique_id: String,
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
}

/// A resource of a client.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Device {
    id: String,
    client_unique_id: String,
    r#type: String,
    general_info: GeneralInfo,
    /// The host name, or else the id. Left out within a role.
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    /// Left out within a role.
    #[serde(skip_serializing_if = "Option::is_none")]
    host_name: Option<String>,
    /// The first of its addresses. Left out within a role.
    #[serde(skip_serializing_if = "Option::is_none")]
    ip_address: Option<String>,
}

/// Where a device is found.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct GeneralInfo {
    #[serde(skip_serializing_if = "Option::is_none")]
    ip_addresses: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    host_name: Option<String>,
}

/// Devices of one client.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct DeviceGroup {
    id: String,
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    created_date: String,
    updated_date: String,
}

/// Describes a login, without its password or key.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct CredentialSet {
    unique_id: String,
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    secure: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    port: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    snmp_version: Option<String>,
    auto_enable_mode: bool,
    universal: bool,
    sp_secure: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    sp_port: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timeout_ms: Option<i32>,
}

/// Actions that a role can allow.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PermissionSet {
    id: i32,
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    /// The id as text. Left out within a role.
    #[serde(skip_serializing_if = "Option::is_none")]
    unique_id: Option<String>,
    /// A role takes only sets of its own scope. Left out within a role.
    #[serde(skip_serializing_if = "Option::is_none")]
    scope: Option<&'static str>,
}

impl Item {
    /// As a look-up shows it. None for the kinds that have no route.
    pub fn detailed(object: &Visible<model::Object>) -> Option<Self> {
        Self::new(object, true)
    }

    /// As a role's list shows it.
    pub fn within_role(object: &Visible<model::Object>) -> Option<Self> {
        Self::new(object, false)
    }

    fn new(object: &model::Object, detailed: bool) -> Option<Self> {
        use model::Object;
        let date = |instant: Timestamp| instant.utc().format("%Y-%m-%dT%H:%M:%S%z").to_string();
        Some(match object {
            Object::Role(it) => Self::Role(Role {
                unique_id: it.id.to_string(),
                name: it.name.clone(),
                description: it.description.clone(),
                scope: it.scope.as_str(),
                default_role: it.default_role,
                version: it.version,
                all_clients: it.all_clients,
                clients_only: it.clients_only,
                all_devices: it.all_devices,
                all_credentials: it.all_credentials,
            }),
            Object::Client(it) => Self::Client(Client {
                unique_id: it.id.to_string(),
                name: it.name.clone(),
                activated: it.activated,
            }),
            Object::User(it) => Self::User(User {
                id: it.id.to_string(),
                login_name: it.login_name.clone(),
                first_name: it.first_name.clone(),
                last_name: it.last_name.clone(),
                email: it.email.clone(),
                phone_number: it.phone_number.clone(),
                status: detailed.then_some(if it.active { "ACTIVE" } else { "INACTIVE" }),
            }),
            Object::UserGroup(it) => Self::UserGroup(UserGroup {
                unique_id: it.id.to_string(),
                name: it.name.clone(),
                description: it.description.clone(),
            }),
            Object::Device(it) => Self::Device(Device {
                id: it.id.to_string(),
                client_unique_id: it.tenant.to_string(),
                r#type: it.device_type.clone(),
                general_info: GeneralInfo {
                    ip_addresses: it.general_info.ip_addresses.clone(),
                    host_name: it.general_info.host_name.clone(),
                },
                name: detailed.then(|| {
                    let name = it
                        .general_info
                        .host_name
                        .clone()
                        .filter(|it| !it.is_empty());
                    name.unwrap_or_else(|| it.id.to_string())
                }),
                host_name: it.general_info.host_name.clone().filter(|_| detailed),
                ip_address: it
                    .general_info
                    .ip_addresses
                    .as_deref()
                    .filter(|_| detailed)
                    .and_then(first_address),
            }),
            Object::DeviceGroup(it) => Self::DeviceGroup(DeviceGroup {
                id: it.id.to_string(),
                name: it.name.clone(),
                description: it.description.clone(),
                created_date: date(it.created_date),
                updated_date: date(it.updated_date),
            }),
            Object::CredentialSet(it) => Self::CredentialSet(CredentialSet {
                unique_id: it.id.to_string(),
                name: it.name.clone(),
                description: it.description.clone(),
                secure: it.secure,
                port: it.port,
                snmp_version: it.snmp_version.clone(),
                auto_enable_mode: it.auto_enable_mode,
                universal: it.universal,
                sp_secure: it.sp_secure,
                sp_port: it.sp_port,
                timeout_ms: it.timeout_ms,
            }),
            Object::PermissionSet(it) => Self::PermissionSet(PermissionSet {
                id: it.id.number(),
                name: it.name.clone(),
                description: it.description.clone(),
                unique_id: detailed.then(|| it.id.number().to_string()),
                scope: detailed.then_some(it.scope.as_str()),
            }),
            Object::Partner(_) | Object::ApiKey(_) => return None,
        })
    }
}

fn first_address(addresses: &str) -> Option<String> {
    let mut all = addresses.split(|it: char| it == ',' || it == ';' || it.is_whitespace());
    all.find(|it| !it.is_empty()).map(str::to_owned)
}
