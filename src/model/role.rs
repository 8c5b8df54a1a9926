use serde::{Deserialize, Serialize};

use super::{Action, Id, PartnerId, TenantId};

/// Whose users a role or permission set is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Scope {
    Msp,
    #[default]
    Client,
}

impl Scope {
    pub fn default_for(tenant: &TenantId, partner: &PartnerId) -> Self {
        if tenant.as_str() == partner.as_str() {
            Self::Msp
        } else {
            Self::Client
        }
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Msp => "MSP",
            Self::Client => "CLIENT",
        }
    }
}

/// A role without its lists, which are in its [`Record`](super::Record).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Role {
    #[serde(skip)]
    pub id: Id<Role>,
    #[serde(skip)]
    pub tenant: TenantId,
    pub name: String,
    pub description: Option<String>,
    pub scope: Scope,
    pub default_role: bool,
    pub version: i32,
    pub all_clients: bool,
    pub clients_only: bool,
    pub all_devices: bool,
    pub all_credentials: bool,
}

impl Role {
    /// Whether the flags are those of a full administrator's role.
    pub fn has_widest_flags(&self) -> bool {
        self.scope == Scope::Msp
            && self.all_clients
            && !self.clients_only
            && self.all_devices
            && self.all_credentials
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PermissionSet {
    #[serde(skip)]
    pub id: Id<PermissionSet>,
    #[serde(skip)]
    pub tenant: TenantId,
    pub scope: Scope,
    pub name: String,
    pub description: Option<String>,
    // Read through `Edits::actions`, which reports every malformed one.
    #[serde(skip_deserializing)]
    pub actions: Vec<Action>,
}

impl Id<PermissionSet> {
    /// Zero-padded, so that numbers sort like every other id and share their code and columns.
    pub fn from_number(number: i32) -> Self {
        Self::new(format!("{number:010}"))
    }

    pub fn number(&self) -> i32 {
        self.as_str().parse().unwrap_or_default()
    }
}
