use crate::model::Kind;

/// The sections after `partner`, in the order in which they are exported.
pub const SECTIONS: [(Kind, &str); 8] = [
    (Kind::Client, "clients"),
    (Kind::User, "users"),
    (Kind::UserGroup, "userGroups"),
    (Kind::Device, "devices"),
    (Kind::DeviceGroup, "deviceGroups"),
    (Kind::CredentialSet, "credentialSets"),
    (Kind::PermissionSet, "permissionSets"),
    (Kind::Role, "roles"),
];

pub fn section_of(kind: Kind) -> Option<&'static str> {
    SECTIONS
        .iter()
        .find(|(it, _)| *it == kind)
        .map(|(_, name)| *name)
}
