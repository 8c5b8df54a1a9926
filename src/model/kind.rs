use serde_json::Value;

use super::{Action, AnyId, Id, PermissionSet, limits};

/// The kinds of stored object, ordered so that each refers only to itself or to earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Partner,
    Client,
    User,
    UserGroup,
    Device,
    DeviceGroup,
    CredentialSet,
    PermissionSet,
    Role,
    ApiKey,
}

impl Kind {
    pub const ALL: [Self; 10] = [
        Self::Partner,
        Self::Client,
        Self::User,
        Self::UserGroup,
        Self::Device,
        Self::DeviceGroup,
        Self::CredentialSet,
        Self::PermissionSet,
        Self::Role,
        Self::ApiKey,
    ];

    /// Stored in the audit log, so these words never change.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Partner => "partner",
            Self::Client => "client",
            Self::User => "user",
            Self::UserGroup => "user group",
            Self::Device => "device",
            Self::DeviceGroup => "device group",
            Self::CredentialSet => "credential set",
            Self::PermissionSet => "permission set",
            Self::Role => "role",
            Self::ApiKey => "API key",
        }
    }

    /// What OpsRamp calls the id of this kind.
    pub fn id_field(self) -> &'static str {
        match self {
            Self::Client | Self::UserGroup | Self::CredentialSet | Self::Role => "uniqueId",
            _ => "id",
        }
    }

    /// The field that names the owner.
    pub fn owner_field(self) -> &'static str {
        if self.belongs_to_client() {
            "clientUniqueId"
        } else {
            "tenantId"
        }
    }

    /// The field that switches an object of this kind off.
    pub(crate) fn switch_field(self) -> Option<&'static str> {
        match self {
            Self::Client => Some("activated"),
            Self::User => Some("active"),
            Self::Partner
            | Self::UserGroup
            | Self::Device
            | Self::DeviceGroup
            | Self::CredentialSet
            | Self::PermissionSet
            | Self::Role
            | Self::ApiKey => None,
        }
    }

    pub fn belongs_to_client(self) -> bool {
        match self {
            Self::Device | Self::DeviceGroup | Self::CredentialSet => true,
            Self::Partner
            | Self::Client
            | Self::User
            | Self::UserGroup
            | Self::PermissionSet
            | Self::Role
            | Self::ApiKey => false,
        }
    }

    pub fn view_action(self) -> Action {
        Action::known(self.actions().0)
    }

    pub fn manage_action(self) -> Action {
        Action::known(self.actions().1)
    }

    fn actions(self) -> (&'static str, &'static str) {
        match self {
            Self::Partner | Self::Client => ("clients:view", "clients:manage"),
            Self::User | Self::UserGroup | Self::ApiKey => ("users:view", "users:manage"),
            Self::Device | Self::DeviceGroup => ("devices:view", "devices:manage"),
            Self::CredentialSet => ("credentials:view", "credentials:manage"),
            Self::PermissionSet | Self::Role => ("roles:view", "roles:manage"),
        }
    }

    /// The lists that an object of this kind has.
    pub fn relations(self) -> impl Iterator<Item = Relation> {
        Relation::ALL.into_iter().filter(move |r| r.owner() == self)
    }

    /// An id as callers write it.
    pub fn show_id(self, id: &AnyId) -> String {
        match self {
            Self::PermissionSet => id.cast::<PermissionSet>().number().to_string(),
            _ => id.to_string(),
        }
    }

    /// The reverse of [`Kind::show_id`].
    pub fn read_id(self, text: &str) -> AnyId {
        match (self, text.parse()) {
            (Self::PermissionSet, Ok(number)) => Id::from_number(number).cast(),
            _ => text.into(),
        }
    }

    pub fn id_to_json(self, id: &AnyId) -> Value {
        match self {
            Self::PermissionSet => id.cast::<PermissionSet>().number().into(),
            _ => id.as_str().into(),
        }
    }

    /// The id with this serial number, for the kinds whose generated ids count up.
    pub fn serial_id(self, serial: i64) -> Option<AnyId> {
        match self {
            Self::Client => Some(format!("client_{serial}").into()),
            Self::User => Some(format!("USR{serial:010}").into()),
            Self::PermissionSet => Some(Id::from_number(serial.try_into().ok()?).cast()),
            _ => None,
        }
    }

    /// The reverse of [`Kind::serial_id`].
    pub fn serial_of(self, id: &AnyId) -> Option<i64> {
        let digits = id
            .as_str()
            .trim_start_matches(|c: char| !c.is_ascii_digit());
        let serial = digits.parse().ok()?;
        (self.serial_id(serial)? == *id).then_some(serial)
    }

    /// `user "USR0000000011"`, for messages.
    pub fn describe(self, id: &AnyId) -> String {
        let shown: String = self.show_id(id).chars().take(limits::ID).collect();
        format!("{} {shown:?}", self.noun())
    }
}

/// A list of references: a role's own, and the members of the two kinds of group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    Clients,
    ExcludedClients,
    Users,
    UserGroups,
    Devices,
    DeviceGroups,
    CredentialSets,
    Permissions,
    UserGroupMembers,
    DeviceGroupMembers,
}

impl Relation {
    pub const ALL: [Self; 10] = [
        Self::Clients,
        Self::ExcludedClients,
        Self::Users,
        Self::UserGroups,
        Self::Devices,
        Self::DeviceGroups,
        Self::CredentialSets,
        Self::Permissions,
        Self::UserGroupMembers,
        Self::DeviceGroupMembers,
    ];

    pub fn owner(self) -> Kind {
        match self {
            Self::UserGroupMembers => Kind::UserGroup,
            Self::DeviceGroupMembers => Kind::DeviceGroup,
            Self::Clients
            | Self::ExcludedClients
            | Self::Users
            | Self::UserGroups
            | Self::Devices
            | Self::DeviceGroups
            | Self::CredentialSets
            | Self::Permissions => Kind::Role,
        }
    }

    pub fn target(self) -> Kind {
        match self {
            Self::Clients | Self::ExcludedClients => Kind::Client,
            Self::Users | Self::UserGroupMembers => Kind::User,
            Self::UserGroups => Kind::UserGroup,
            Self::Devices | Self::DeviceGroupMembers => Kind::Device,
            Self::DeviceGroups => Kind::DeviceGroup,
            Self::CredentialSets => Kind::CredentialSet,
            Self::Permissions => Kind::PermissionSet,
        }
    }

    /// The list's name in inputs, answers and files.
    pub fn field(self) -> &'static str {
        match self {
            Self::Clients => "clients",
            Self::ExcludedClients => "excludedClients",
            Self::Users | Self::UserGroupMembers => "users",
            Self::UserGroups => "userGroups",
            Self::Devices | Self::DeviceGroupMembers => "devices",
            Self::DeviceGroups => "deviceGroups",
            Self::CredentialSets => "credentialSets",
            Self::Permissions => "permissions",
        }
    }

    /// Whether the entries are a role's holders, which alone can expire.
    pub fn is_assignment(self) -> bool {
        match self {
            Self::Users | Self::UserGroups => true,
            Self::Clients
            | Self::ExcludedClients
            | Self::Devices
            | Self::DeviceGroups
            | Self::CredentialSets
            | Self::Permissions
            | Self::UserGroupMembers
            | Self::DeviceGroupMembers => false,
        }
    }
}
