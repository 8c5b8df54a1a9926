//! Short-lived tokens that stand in for a key.

use std::time::Duration;

use futures_util::FutureExt;

use super::Session;
use super::credential::{REFUSED, new_token};
use crate::model::Result;
use crate::store::StoredToken;

const LIFETIME: Duration = Duration::from_secs(2 * 60 * 60);
/// Past this many, a key's oldest token is dropped. Refusing a new one instead would lock out a
/// script that signs in often.
const TOKENS_PER_KEY: usize = 1_000;

/// It has no `Debug`, to keep it out of logs.
pub struct IssuedToken {
    pub secret: String,
    pub seconds_left: i64,
}

impl Session {
    /// Only for a caller who signed in with a key itself, or a token could renew itself for ever.
    pub async fn issue_token(&self) -> Result<IssuedToken> {
        let id = self.credential().key().ok_or(REFUSED)?;
        let key = self.reader().get(id).await?.ok_or(REFUSED)?;
        let (now, store) = (self.now(), self.service().store.clone());
        let latest = now.plus(LIFETIME);
        let expires_at = key.expires_at.map_or(latest, |end| end.min(latest));
        let (secret, hash) = new_token(self.partner(), id)?;
        let token = StoredToken {
            partner: self.partner().clone(),
            key: id.clone(),
            hash,
            expires_at,
        };
        let add = async move { store.add_token(&token, now, TOKENS_PER_KEY).await };
        if !self.detached(add.boxed()).await? {
            return Err(REFUSED);
        }
        Ok(IssuedToken {
            secret,
            seconds_left: (expires_at.micros() - now.micros()) / 1_000_000,
        })
    }
}
