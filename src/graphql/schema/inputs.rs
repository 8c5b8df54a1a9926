//! References, and how an update treats a field that is omitted or null.

use async_graphql::{InputObject, MaybeUndefined};

use crate::model::{AnyId, Id, Timestamp};
use crate::service::Reference;

/// Names a user, device or device group.
#[derive(InputObject)]
pub struct IdRef {
    /// Its id.
    pub id: AnyId,
}

/// Names a client or a credential set.
#[derive(InputObject)]
pub struct UniqueIdRef {
    /// Its id.
    unique_id: AnyId,
}

/// Gives a role to a user.
#[derive(InputObject)]
pub struct UserRef {
    /// The user's id.
    id: AnyId,
    /// When the assignment ends. Omit it to keep the stored value; null clears that.
    expires_at: MaybeUndefined<Timestamp>,
}

/// Gives a role to the members of a user group.
#[derive(InputObject)]
pub struct UserGroupRef {
    /// The group's id.
    unique_id: AnyId,
    /// When the assignment ends. Omit it to keep the stored value; null clears that.
    expires_at: MaybeUndefined<Timestamp>,
}

/// Names a permission set.
#[derive(InputObject)]
pub struct PermissionSetRef {
    /// Its id.
    id: i32,
}

impl From<IdRef> for Reference {
    fn from(input: IdRef) -> Self {
        input.id.into()
    }
}

impl From<UniqueIdRef> for Reference {
    fn from(input: UniqueIdRef) -> Self {
        input.unique_id.into()
    }
}

impl From<UserRef> for Reference {
    fn from(input: UserRef) -> Self {
        Self {
            id: input.id,
            expires_at: input.expires_at.into(),
        }
    }
}

impl From<UserGroupRef> for Reference {
    fn from(input: UserGroupRef) -> Self {
        Self {
            id: input.unique_id,
            expires_at: input.expires_at.into(),
        }
    }
}

impl From<PermissionSetRef> for Reference {
    fn from(input: PermissionSetRef) -> Self {
        let id: AnyId = Id::from_number(input.id).cast();
        id.into()
    }
}

pub fn references(list: Vec<impl Into<Reference>>) -> Vec<Reference> {
    list.into_iter().map(Into::into).collect()
}

/// For a field that cannot be cleared: omitted or null, it stays.
pub fn set<T>(field: &mut T, sent: Option<T>) {
    if let Some(value) = sent {
        *field = value;
    }
}
