//! Access tokens. They are no part of the directory: issuing one raises no revision, so a token's
//! row is never a fact and is read afresh each time.

use sea_orm::ConnectionTrait;

use super::sql::Sql;
use super::{Reader, Store};
use crate::model::{ApiKey, Id, PartnerId, Result, Timestamp};

pub struct StoredToken {
    pub partner: PartnerId,
    pub key: Id<ApiKey>,
    pub hash: String,
    pub expires_at: Timestamp,
}

impl Store {
    /// Also drops the partner's expired tokens, and the key's oldest beyond `per_key`.
    /// False if the key is gone.
    pub async fn add_token(
        &self,
        token: &StoredToken,
        now: Timestamp,
        per_key: usize,
    ) -> Result<bool> {
        let sql = || Sql::new(self.backend(), &token.partner);
        // The writers' own lock, so that the key cannot be deleted halfway.
        let lock = sql().finish("UPDATE partners SET revision = revision WHERE id = $1".to_owned());

        let mut sweep = sql();
        let text = format!(
            "DELETE FROM access_tokens WHERE partner_id = $1 AND expires_at <= {}",
            sweep.bind(now.micros())
        );
        let sweep = sweep.finish(text);

        let mut trim = sql();
        let text = format!(
            "DELETE FROM access_tokens WHERE partner_id = $1 AND token_hash IN ( \
                SELECT token_hash FROM access_tokens WHERE partner_id = $1 AND key_id = {} \
                ORDER BY expires_at DESC LIMIT {per_key} OFFSET {})",
            trim.text(token.key.as_str()),
            per_key.saturating_sub(1),
        );
        let trim = trim.finish(text);

        let mut insert = sql();
        let text = format!(
            "INSERT INTO access_tokens (partner_id, key_id, token_hash, expires_at) \
             SELECT partner_id, id, {}, {} FROM api_keys WHERE partner_id = $1 AND id = {}",
            insert.text(&token.hash),
            insert.bind(token.expires_at.micros()),
            insert.text(token.key.as_str()),
        );
        let insert = insert.finish(text);

        let (transaction, _turn) = self.begin_in_turn(&token.partner).await?;
        for statement in [lock, sweep, trim] {
            transaction.execute_raw(statement).await?;
        }
        let added = transaction.execute_raw(insert).await?.rows_affected() > 0;
        transaction.commit().await?;
        Ok(added)
    }
}

impl Reader {
    pub async fn has_token(&self, key: &Id<ApiKey>, hash: &str, now: Timestamp) -> Result<bool> {
        let mut sql = self.sql();
        let text = format!(
            "SELECT key_id, expires_at FROM access_tokens WHERE partner_id = $1 AND token_hash = {}",
            sql.text(hash),
        );
        let Some(row) = self.query(sql.finish(text)).await?.pop() else {
            return Ok(false);
        };
        let expires_at = Timestamp::from_micros(row.try_get_by_index(1)?);
        Ok(row.try_get_by_index::<String>(0)? == key.as_str() && now < expires_at)
    }
}
