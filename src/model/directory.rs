//! The things that roles refer to. Their serde form is the import format, less id and owner.

use serde::{Deserialize, Serialize};

use super::{Id, Timestamp};

pub type PartnerId = Id<Partner>;
/// A client or the partner itself: the two share one space of ids.
pub type TenantId = Id<Client>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Partner {
    #[serde(skip)]
    pub id: TenantId,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Client {
    #[serde(skip)]
    pub id: TenantId,
    pub name: String,
    pub activated: bool,
}

impl Default for Client {
    fn default() -> Self {
        Self {
            id: Id::default(),
            name: String::new(),
            activated: true,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct User {
    #[serde(skip)]
    pub id: Id<User>,
    #[serde(skip)]
    pub tenant: TenantId,
    pub login_name: String,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub email: Option<String>,
    pub phone_number: Option<String>,
    pub active: bool,
}

impl User {
    /// Their first and last name, or else their login.
    pub(crate) fn display_name(&self) -> String {
        let parts = [&self.first_name, &self.last_name].into_iter().flatten();
        match Vec::from_iter(parts.map(String::as_str)).join(" ").trim() {
            "" => self.login_name.clone(),
            full_name => full_name.to_owned(),
        }
    }
}

impl Default for User {
    fn default() -> Self {
        Self {
            id: Id::default(),
            tenant: Id::default(),
            login_name: String::new(),
            first_name: None,
            last_name: None,
            email: None,
            phone_number: None,
            active: true,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct UserGroup {
    #[serde(skip)]
    pub id: Id<UserGroup>,
    #[serde(skip)]
    pub tenant: TenantId,
    pub name: String,
    pub description: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Device {
    #[serde(skip)]
    pub id: Id<Device>,
    #[serde(skip)]
    pub tenant: TenantId,
    #[serde(rename = "type")]
    pub device_type: String,
    pub general_info: GeneralInfo,
}

impl Default for Device {
    fn default() -> Self {
        Self {
            id: Id::default(),
            tenant: Id::default(),
            device_type: "DEVICE".to_owned(),
            general_info: GeneralInfo::default(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct GeneralInfo {
    pub ip_addresses: Option<String>,
    pub host_name: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct DeviceGroup {
    #[serde(skip)]
    pub id: Id<DeviceGroup>,
    #[serde(skip)]
    pub tenant: TenantId,
    pub name: String,
    pub description: Option<String>,
    pub created_date: Timestamp,
    pub updated_date: Timestamp,
    pub parent: Option<ParentRef>,
}

impl DeviceGroup {
    pub fn parent_id(&self) -> Option<&Id<DeviceGroup>> {
        self.parent.as_ref().map(|parent| &parent.id)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ParentRef {
    pub id: Id<DeviceGroup>,
}

/// Metadata only: there is deliberately no field that could hold a password or key.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CredentialSet {
    #[serde(skip)]
    pub id: Id<CredentialSet>,
    #[serde(skip)]
    pub tenant: TenantId,
    pub name: String,
    pub description: Option<String>,
    pub secure: bool,
    pub port: Option<i32>,
    pub snmp_version: Option<String>,
    pub auto_enable_mode: bool,
    pub universal: bool,
    pub sp_secure: bool,
    pub sp_port: Option<i32>,
    pub timeout_ms: Option<i32>,
}

/// A way to sign in as one user. `tenant` is that user's. A provisioning key has the empty `user_id`,
/// which is nobody's, and `tenant` is the one that it provisions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct ApiKey {
    #[serde(skip)]
    pub id: Id<ApiKey>,
    #[serde(skip)]
    pub tenant: TenantId,
    pub user_id: Id<User>,
    pub name: Option<String>,
    pub created_at: Timestamp,
    pub expires_at: Option<Timestamp>,
    pub revoked_at: Option<Timestamp>,
    #[serde(skip)]
    pub(crate) secret_hash: String,
    /// None for the command line. Snapshots leave it out, as a reader may not be allowed to know it.
    #[serde(skip)]
    pub(crate) issued_by: Option<Id<User>>,
    /// The issuer was deleted or replaced, so that id is someone else's now, or nobody's.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) issuer_has_left: bool,
}

impl ApiKey {
    /// The tenant that it provisions, if it is such a key.
    pub(crate) fn provisions(&self) -> Option<&TenantId> {
        self.user_id.as_str().is_empty().then_some(&self.tenant)
    }

    /// The user who issued it, unless they have left.
    pub(crate) fn issuer(&self) -> Option<&Id<User>> {
        self.issued_by.as_ref().filter(|_| !self.issuer_has_left)
    }

    /// Whether someone other than its own user has seen its secret.
    pub(crate) fn was_issued_by_another(&self) -> bool {
        self.issued_by
            .as_ref()
            .is_some_and(|it| *it != self.user_id)
    }

    pub fn is_valid_at(&self, now: Timestamp) -> bool {
        self.revoked_at.is_none() && now.is_before_end(self.expires_at)
    }
}
