//! What a caller asks to write.

use std::collections::BTreeMap;

use crate::model::{
    AnyId, ApiKey, Client, Entity, Id, Kind, Object, Relation, Role, TenantId, User,
};
use crate::service::draft::Draft;
use crate::service::{Edits, Reference};

pub(super) type Edit = Box<dyn FnOnce(&mut Draft) + Send>;

/// A write that is yet to be authorized. Its edit runs inside the transaction, on the record as it
/// then is, so two writers never overwrite each other's fields.
pub struct Command {
    pub(super) kind: Kind,
    pub(super) verb: Verb,
    pub(super) expected_version: Option<i32>,
    pub(super) expected_effect: Option<String>,
    pub(super) under: Option<TenantId>,
    pub(super) touches: Option<Touched>,
}

/// The ids in each list that an update may add or remove.
pub(super) type Touched = Vec<(Relation, Vec<AnyId>)>;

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
    /// A user or a device, to another tenant.
    Move {
        id: AnyId,
        to: TenantId,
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

    /// Like [`Command::create`], for code that treats all kinds alike.
    pub(crate) fn create_any(
        kind: Kind,
        owner: TenantId,
        edit: impl FnOnce(&mut Object, &mut Edits) + Send + 'static,
    ) -> Self {
        let (owner, edit) = (Owner::Tenant(owner), untyped(edit));
        Self::new(
            kind,
            Verb::Create {
                owner,
                id: None,
                edit,
            },
        )
    }

    pub(crate) fn update_any(
        kind: Kind,
        id: AnyId,
        edit: impl FnOnce(&mut Object, &mut Edits) + Send + 'static,
    ) -> Self {
        Self::new(
            kind,
            Verb::Update {
                id,
                edit: untyped(edit),
            },
        )
    }

    pub(crate) fn delete_any(kind: Kind, id: AnyId) -> Self {
        Self::new(kind, Verb::Delete { id })
    }

    /// The client is not the first of these changes, so it is not what the write returns.
    pub(crate) fn delete_with_all_it_owns(id: Id<Client>) -> Self {
        Self::new(Kind::Client, Verb::Cascade { id: id.cast() })
    }

    /// For a user or a device.
    pub(crate) fn move_to(kind: Kind, id: AnyId, to: TenantId) -> Self {
        Self::new(kind, Verb::Move { id, to })
    }

    /// Suspending a user again changes only the reason, if one is given.
    pub(crate) fn suspend(id: Id<User>, reason: Option<String>) -> Self {
        let reason = reason.filter(|it| !it.trim().is_empty());
        Self::update(id, |_, edits| {
            edits.change_provisioned(|provisioned| {
                let suspension = provisioned.suspension.get_or_insert_default();
                suspension.reason = reason.or(suspension.reason.take());
            });
        })
    }

    pub(crate) fn resume(id: Id<User>) -> Self {
        Self::update(id, |_, edits| {
            edits.change_provisioned(|it| it.suspension = None);
        })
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

    /// Refuses the write unless its effect, worked out under the write's lock, still has the digest that
    /// `Session::effect_of` gave.
    pub(crate) fn expecting_effect(self, digest: &str) -> Self {
        Self {
            expected_effect: Some(digest.to_owned()),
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

    /// Promises that an update reads and changes no other entries than these, and none of a role's
    /// fields. The rest of its lists then need not be read, however long they are.
    pub(crate) fn touching(
        self,
        entries: impl IntoIterator<Item = (Relation, Vec<AnyId>)>,
    ) -> Self {
        Self {
            touches: Some(entries.into_iter().collect()),
            ..self
        }
    }

    /// Adds members to a group. They arrived as the list `argument`.
    pub(crate) fn add_members<T>(
        group: Id<T>,
        list: Relation,
        argument: &'static str,
        ids: Vec<AnyId>,
    ) -> Self {
        let touched = [(list, ids.clone())];
        Self::update_any(list.owner(), group.cast(), move |_, edits| {
            edits.add_ids(list, argument, ids)
        })
        .touching(touched)
    }

    pub(crate) fn remove_members<T>(group: Id<T>, list: Relation, ids: Vec<AnyId>) -> Self {
        let touched = [(list, ids.clone())];
        Self::update_any(list.owner(), group.cast(), move |_, edits| {
            edits.remove(list, ids)
        })
        .touching(touched)
    }

    pub(crate) fn add_to_role(id: Id<Role>, lists: BTreeMap<Relation, Vec<Reference>>) -> Self {
        let ids = |sent: &[Reference]| sent.iter().map(|it| it.id.clone()).collect();
        let touched = Vec::from_iter(lists.iter().map(|(list, sent)| (*list, ids(sent))));
        let add = move |_: &mut Role, edits: &mut Edits| {
            lists.iter().for_each(|(list, sent)| edits.add(*list, sent))
        };
        Self::update(id, add).touching(touched)
    }

    pub(crate) fn remove_from_role(id: Id<Role>, lists: Touched) -> Self {
        let touched = lists.clone();
        let remove = |_: &mut Role, edits: &mut Edits| {
            lists
                .into_iter()
                .for_each(|(list, ids)| edits.remove(list, ids))
        };
        Self::update(id, remove).touching(touched)
    }

    pub(super) fn new(kind: Kind, verb: Verb) -> Self {
        Self {
            kind,
            verb,
            expected_version: None,
            expected_effect: None,
            under: None,
            touches: None,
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

fn untyped(edit: impl FnOnce(&mut Object, &mut Edits) + Send + 'static) -> Edit {
    Box::new(|draft| edit(&mut draft.object, &mut draft.edits))
}
