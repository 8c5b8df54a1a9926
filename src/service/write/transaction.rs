//! Carries a command out: locks the partner, plans the changes and commits them.

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::command::{Command, Owner, Verb, typed};
use super::effect::Effect;
use super::planner::Planner;
use super::receipt::Step;
use crate::access::Visible;
use crate::model::{ApiKey, Change, Error, Id, Kind, Object, Result, TenantId, Timestamp, User};
use crate::service::authorship::forbid_key_from_lent_login;
use crate::service::caller::caller;
use crate::service::{IssuedKey, Session, credential};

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
        self.detached(write).await
    }

    /// Runs a write to its end, even if the caller hangs up.
    pub(in crate::service) async fn detached<T: Send + 'static>(
        &self,
        write: BoxFuture<'static, Result<T>>,
    ) -> Result<T> {
        if self.credential().is_read_only() {
            return Err(Error::Forbidden(
                "nothing was saved: send the form again".to_owned(),
            ));
        }
        self.service()
            .store
            .write_detached(self.partner(), write)
            .await
    }

    pub async fn issue_key(
        &self,
        user: Id<User>,
        name: Option<String>,
        expires_at: Option<Timestamp>,
    ) -> Result<(Written, IssuedKey)> {
        self.issue(Owner::User(user), name, expires_at).await
    }

    pub(crate) async fn issue_provisioning_key(
        &self,
        tenant: TenantId,
        name: Option<String>,
        expires_at: Option<Timestamp>,
    ) -> Result<(Written, IssuedKey)> {
        self.issue(Owner::Tenant(tenant), name, expires_at).await
    }

    async fn issue(
        &self,
        owner: Owner,
        name: Option<String>,
        expires_at: Option<Timestamp>,
    ) -> Result<(Written, IssuedKey)> {
        let user = match &owner {
            Owner::User(user) => user.clone(),
            Owner::Tenant(_) => Id::default(),
        };
        let issued = IssuedKey::generate(self.partner())?;
        let stored = issued.stored(&user, name, expires_at);
        let verb = Verb::Create {
            owner,
            id: Some(issued.id.cast()),
            edit: typed(|key: &mut ApiKey, _| *key = stored),
        };
        Ok((self.write(Command::new(Kind::ApiKey, verb)).await?, issued))
    }

    async fn transact(self, mut command: Command) -> Result<Written> {
        let service = self.service();
        let mut writer = service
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
            memo: None,
        };
        let step = self.attempt().map(|it| Step::of(it, &command));
        if let Some(step) = &step
            && let Some(object) = step.replay(&planner).boxed().await?
        {
            let session = self.after_write(writer.abandon().boxed().await?);
            return Ok(Written { object, session });
        }
        let (kind, expected_effect) = (command.kind, command.expected_effect.take());
        let approved = planner.plan(command).await?;
        if let [Change::Create(key), ..] = approved.changes()
            && key.object.kind() == Kind::ApiKey
            && !authority.is_full_administrator()
        {
            let (reader, user) = (writer.reader(), authority.user());
            Box::pin(forbid_key_from_lent_login(reader, self.credential(), user)).await?;
        }
        if let Some(expected) = expected_effect
            && planner.effect_of(kind, &approved).boxed().await?.digest() != expected
        {
            return Err(Effect::has_changed());
        }
        let object = approved
            .subject()
            .ok_or_else(|| Error::internal("a write without a subject"))?;
        if let Some(step) = &step {
            let receipt = step.receipt(&planner, &object)?;
            writer.leave_receipt(receipt);
        }
        let reader = writer.commit(&approved, now, &|_| {}).await?;
        if let Some(step) = &step {
            step.mark_written();
        }
        Ok(Written {
            object,
            session: self.after_write(reader),
        })
    }
}
