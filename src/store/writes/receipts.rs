//! What a write leaves behind, so that it is not made again when its request is repeated.

use sea_orm::ActiveValue::Set;
use sea_orm::{ColumnTrait, DatabaseTransaction, EntityTrait, QueryFilter};

use crate::model::{Id, PartnerId, Result, Timestamp, User};
use crate::store::entities::receipt::{self, Column};

pub struct StoredReceipt {
    pub caller: Id<User>,
    pub request_key: String,
    /// Tells the writes of one request apart.
    pub step: String,
    pub fingerprint: String,
    pub outcome: String,
    pub expires_at: Timestamp,
}

impl StoredReceipt {
    /// Also drops the partner's expired receipts.
    pub(in crate::store) async fn add(
        self,
        db: &DatabaseTransaction,
        partner: &PartnerId,
        now: Timestamp,
    ) -> Result<()> {
        receipt::Entity::delete_many()
            .filter(Column::PartnerId.eq(partner.as_str()))
            .filter(Column::ExpiresAt.lte(now.micros()))
            .exec(db)
            .await?;
        let receipt = receipt::ActiveModel {
            partner_id: Set(partner.to_string()),
            caller_id: Set(self.caller.to_string()),
            request_key: Set(self.request_key),
            step: Set(self.step),
            fingerprint: Set(self.fingerprint),
            outcome: Set(self.outcome),
            expires_at: Set(self.expires_at.micros()),
        };
        let insert = receipt::Entity::insert(receipt);
        insert.exec_without_returning(db).await?;
        Ok(())
    }
}
