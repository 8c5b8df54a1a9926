//! What a caller asks to write.

use crate::model::{AnyId, ApiKey, Client, Entity, Id, Kind, TenantId, User};
use crate::service::Edits;
use crate::service::draft::Draft;

pub(super) type Edit = Box<dyn FnOnce(&mut Draft) + Send>;

/// A write that is yet to be authorized. Its edit runs inside the transaction, on the record as it
/// then is, so two writers never overwrite each other's fields.
pub struct Command {
    pub(super) kind: Kind,
    pub(super) verb: Verb,
    pub(super) expected_version: Option<i32>,
    pub(super) under: Option<TenantId>,
}

pub(super) enum Verb {
    Create {
        owner: Owner,
        id: Option<AnyId>,
        edit: Edit,
    },
    Update {
        id: AnyId,
        edit: Edit,
    },
    Delete {
        id: AnyId,
    },
    /// A client with all that it owns.
    Cascade {
        id: AnyId,
    },
    /// Apart from `Update`, because a user needs no right to revoke their own key.
    RevokeKey {
        id: AnyId,
    },
}

pub(super) enum Owner {
    Tenant(TenantId),
    /// A key belongs to its user's tenant. One that is created in a tenant provisions it.
    User(Id<User>),
}

impl Command {
    /// Without an `id`, one is generated. A client's `owner` is the partner.
    pub fn create<T: Entity>(
        owner: TenantId,
        id: Option<Id<T>>,
        edit: impl FnOnce(&mut T, &mut Edits) + Send + 'static,
    ) -> Self {
        let (owner, id) = (Owner::Tenant(owner), id.map(|id| id.cast()));
        Self::new(
            T::KIND,
            Verb::Create {
                owner,
                id,
                edit: typed(edit),
            },
        )
    }

    pub fn update<T: Entity>(
        id: Id<T>,
        edit: impl FnOnce(&mut T, &mut Edits) + Send + 'static,
    ) -> Self {
        Self::new(
            T::KIND,
            Verb::Update {
                id: id.cast(),
                edit: typed(edit),
            },
        )
    }

    pub fn delete<T: Entity>(id: Id<T>) -> Self {
        Self::new(T::KIND, Verb::Delete { id: id.cast() })
    }

    /// The client is not the first of these changes, so it is not what the write returns.
    pub(crate) fn delete_with_all_it_owns(id: Id<Client>) -> Self {
        Self::new(Kind::Client, Verb::Cascade { id: id.cast() })
    }

    /// Revoking a key again keeps the first time.
    pub fn revoke_key(id: Id<ApiKey>) -> Self {
        Self::new(Kind::ApiKey, Verb::RevokeKey { id: id.cast() })
    }

    /// Refuses the write if the object has another version.
    pub fn expecting(self, expected_version: Option<i32>) -> Self {
        Self {
            expected_version,
            ..self
        }
    }

    /// An object to update or delete is not found unless it belongs to this tenant.
    pub fn under(self, tenant: TenantId) -> Self {
        Self {
            under: Some(tenant),
            ..self
        }
    }

    pub(super) fn new(kind: Kind, verb: Verb) -> Self {
        Self {
            kind,
            verb,
            expected_version: None,
            under: None,
        }
    }
}

pub(super) fn typed<T: Entity>(edit: impl FnOnce(&mut T, &mut Edits) + Send + 'static) -> Edit {
    Box::new(|draft| {
        if let Some(entity) = T::of_mut(&mut draft.object) {
            edit(entity, &mut draft.edits);
        }
    })
}
