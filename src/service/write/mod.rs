//! The one path that every API write takes. [`plan`] holds the order of its checks.

mod deletion;
mod escalation;
mod lockout;
mod plan;
mod refusal;

pub(super) use plan::{Planner, advance, blank};

use futures_util::FutureExt;

use super::draft::Draft;
use super::session::caller;
use super::{Edits, IssuedKey, Session, credential};
use crate::access::Visible;
use crate::model::{
    AnyId, ApiKey, Entity, Error, Id, Kind, Object, Result, TenantId, Timestamp, User,
};
use crate::store::write_detached;

type Edit = Box<dyn FnOnce(&mut Draft) + Send>;

/// A write that is yet to be authorized. Its edit runs inside the transaction, on the record as it
/// then is, so two writers never overwrite each other's fields.
pub struct Command {
    kind: Kind,
    verb: Verb,
    expected_version: Option<i32>,
    under: Option<TenantId>,
}

enum Verb {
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
    /// Not an update, as it is all that a user may do to their own key without any right.
    RevokeKey {
        id: AnyId,
    },
}

enum Owner {
    Tenant(TenantId),
    /// A key belongs to its user's tenant.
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

    /// Revoking a key again keeps the first time.
    pub fn revoke_key(id: Id<ApiKey>) -> Self {
        Self::new(Kind::ApiKey, Verb::RevokeKey { id: id.cast() })
    }

    /// Refuses the write if the role has another version.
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

    fn new(kind: Kind, verb: Verb) -> Self {
        Self {
            kind,
            verb,
            expected_version: None,
            under: None,
        }
    }
}

fn typed<T: Entity>(edit: impl FnOnce(&mut T, &mut Edits) + Send + 'static) -> Edit {
    Box::new(|draft| {
        if let Some(entity) = T::of_mut(&mut draft.object) {
            edit(entity, &mut draft.edits);
        }
    })
}

/// A durable write.
pub struct Written {
    /// As the write left it, or as it last was.
    pub object: Visible<Object>,
    /// The caller from now on.
    pub session: Session,
}

impl Session {
    pub async fn write(&self, command: Command) -> Result<Written> {
        let write = self.clone().transact(command).boxed();
        write_detached(self.partner().clone(), write).await
    }

    pub async fn issue_key(
        &self,
        user: Id<User>,
        name: Option<String>,
        expires_at: Option<Timestamp>,
    ) -> Result<(Written, IssuedKey)> {
        let issued = IssuedKey::generate(self.partner())?;
        let stored = issued.stored(&user, name, expires_at);
        let verb = Verb::Create {
            owner: Owner::User(user),
            id: Some(issued.id.cast()),
            edit: typed(|key: &mut ApiKey, _| *key = stored),
        };
        Ok((self.write(Command::new(Kind::ApiKey, verb)).await?, issued))
    }

    async fn transact(self, command: Command) -> Result<Written> {
        let service = self.service();
        let writer = service
            .store
            .write(self.partner())
            .await?
            .ok_or(credential::REFUSED)?;
        // Read under the lock: the caller may have lost a role or their key while they waited.
        let now = service.clock.now();
        let authority = caller(writer.reader(), self.credential(), now).await?;
        let planner = Planner {
            reader: writer.reader(),
            authority: &authority,
            now,
            last_serial: writer.last_serial(command.kind),
        };
        let approved = planner.plan(command).await?;
        let object = approved
            .subject()
            .ok_or_else(|| Error::internal("a write without a subject"))?;
        let reader = writer.commit(&approved, now, &|_| {}).await?;
        Ok(Written {
            object,
            session: self.after_write(reader),
        })
    }
}
