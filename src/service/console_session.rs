//! Opening and ending a session of the console.

use std::time::Duration;

use futures_util::FutureExt;

use super::Session;
use super::caller::caller;
use super::credential::{REFUSED, new_session};
use crate::model::Result;
use crate::store::StoredSession;

/// A working day.
pub(crate) const CONSOLE_LIFETIME: Duration = Duration::from_secs(8 * 60 * 60);
/// Past this many, a user's oldest session ends.
const SESSIONS_PER_USER: usize = 20;

impl Session {
    /// Returns its secret. It takes a key itself or a provider's word, or a session could outlast
    /// the token or session that opened it.
    pub(crate) async fn open_console(&self) -> Result<String> {
        if self.credential().key().is_none() && self.credential().matched_by().is_none() {
            return Err(REFUSED);
        }
        self.detached(self.clone().store_session().boxed()).await
    }

    pub(crate) async fn close_console(&self) -> Result<()> {
        let hash = self
            .credential()
            .console_session()
            .ok_or(REFUSED)?
            .to_owned();
        let (store, partner) = (self.service().store.clone(), self.partner().clone());
        let end = async move { store.end_session(&partner, &hash).await };
        self.detached(end.boxed()).await
    }

    /// Under the writers' lock, so that the user cannot be switched off or replaced halfway.
    async fn store_session(self) -> Result<String> {
        let (service, credential) = (self.service(), self.credential());
        let writer = service.store.write(self.partner()).await?.ok_or(REFUSED)?;
        let now = service.clock.now();
        let authority = caller(writer.reader(), credential, now).await?;
        let (secret, hash) = new_session(self.partner(), credential.key(), authority.user())?;
        let session = StoredSession {
            hash,
            user: authority.user().clone(),
            tenant: authority.home().clone(),
            key: credential.key().cloned(),
            matched_by: credential.matched_by(),
            expires_at: now.plus(CONSOLE_LIFETIME),
        };
        writer
            .open_session(&session, now, SESSIONS_PER_USER)
            .await?;
        Ok(secret)
    }
}
