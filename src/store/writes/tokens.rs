//! Access tokens. They are no part of the directory: issuing one raises no revision and adds no
//! audit event.

use sea_orm::ActiveValue::Set;
use sea_orm::{
    ColumnTrait, DatabaseTransaction, EntityTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
};

use super::partner_row;
use crate::model::{ApiKey, Id, PartnerId, Result, Timestamp};
use crate::store::entities::access_token::{self, Column};
use crate::store::entities::api_key;

pub struct StoredToken {
    pub partner: PartnerId,
    pub key: Id<ApiKey>,
    pub hash: String,
    pub expires_at: Timestamp,
}

impl StoredToken {
    pub(in crate::store) async fn add(
        &self,
        db: &DatabaseTransaction,
        now: Timestamp,
        per_key: usize,
    ) -> Result<bool> {
        // The writers' own lock, so that the key cannot be deleted halfway.
        partner_row::lock(db, &self.partner).await?;
        let key = api_key::Entity::find_by_id((self.partner.to_string(), self.key.to_string()));
        let Some(key) = key.one(db).await? else {
            return Ok(false);
        };
        let of_partner = || Column::PartnerId.eq(&key.partner_id);
        let delete = || access_token::Entity::delete_many().filter(of_partner());
        let expired = Column::ExpiresAt.lte(now.micros());
        delete().filter(expired).exec(db).await?;

        let oldest = access_token::Entity::find()
            .select_only()
            .column(Column::TokenHash)
            .filter(of_partner())
            .filter(Column::KeyId.eq(&key.id))
            .order_by_desc(Column::ExpiresAt)
            .limit(per_key as u64)
            .offset(per_key.saturating_sub(1) as u64);
        let surplus = Column::TokenHash.in_subquery(oldest.into_query());
        delete().filter(surplus).exec(db).await?;

        let token = access_token::ActiveModel {
            partner_id: Set(key.partner_id.clone()),
            token_hash: Set(self.hash.clone()),
            key_id: Set(key.id.clone()),
            expires_at: Set(self.expires_at.micros()),
        };
        let insert = access_token::Entity::insert(token);
        insert.exec_without_returning(db).await?;
        Ok(true)
    }
}
