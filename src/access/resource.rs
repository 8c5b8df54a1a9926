use crate::model::{AnyId, DeviceGroup, Id, Kind, Object, TenantId};

/// What a check can be about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ResourceKind {
    Tenant,
    Device,
    CredentialSet,
}

/// An existing object, with as much of its surroundings as the decision needs.
#[derive(Clone, Debug)]
pub struct Resource {
    pub kind: Kind,
    pub id: AnyId,
    pub tenant: TenantId,
    /// For a device, the groups that hold it and their ancestors; for a device group, itself and
    /// its ancestors.
    pub groups: Vec<Id<DeviceGroup>>,
}

impl Resource {
    /// Leaves `groups` empty, which can only ever allow less.
    pub fn new(kind: Kind, id: AnyId, tenant: TenantId) -> Self {
        Self {
            kind,
            id,
            tenant,
            groups: Vec::new(),
        }
    }

    pub fn of(object: &Object) -> Self {
        Self::new(object.kind(), object.id(), object.owner().clone())
    }
}
