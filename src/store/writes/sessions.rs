//! The console's sessions. Like access tokens, they raise no revision and add no audit event.

use sea_orm::ActiveValue::Set;
use sea_orm::{
    ColumnTrait, ConnectionTrait, DatabaseTransaction, DeleteMany, EntityTrait, QueryFilter,
    QueryOrder, QuerySelect, QueryTrait,
};

use super::insert::BATCH;
use crate::model::{ApiKey, Change, Id, Object, PartnerId, Result, TenantId, Timestamp, User};
use crate::store::builder::{Builder, bindable};
use crate::store::entities::console_session::{self, Column, MatchedBy};

pub struct StoredSession {
    pub hash: String,
    pub user: Id<User>,
    pub tenant: TenantId,
    pub key: Option<Id<ApiKey>>,
    /// None with a key.
    pub matched_by: Option<MatchedBy>,
    pub expires_at: Timestamp,
}

impl StoredSession {
    /// Also drops the partner's expired sessions, and the user's oldest beyond `per_user`.
    pub(in crate::store) async fn add(
        &self,
        db: &DatabaseTransaction,
        partner: &PartnerId,
        now: Timestamp,
        per_user: usize,
    ) -> Result<()> {
        delete(partner)
            .filter(Column::ExpiresAt.lte(now.micros()))
            .exec(db)
            .await?;
        let oldest = console_session::Entity::find()
            .select_only()
            .column(Column::SecretHash)
            .filter(Column::PartnerId.eq(partner.as_str()))
            .filter(Column::UserId.eq(self.user.as_str()))
            .order_by_desc(Column::ExpiresAt)
            .limit(per_user as u64)
            .offset(per_user.saturating_sub(1) as u64);
        let surplus = Column::SecretHash.in_subquery(oldest.into_query());
        delete(partner).filter(surplus).exec(db).await?;
        let session = console_session::ActiveModel {
            partner_id: Set(partner.to_string()),
            secret_hash: Set(self.hash.clone()),
            user_id: Set(self.user.to_string()),
            key_id: Set(self.key.as_ref().map(Id::to_string)),
            tenant_id: Set(self.tenant.to_string()),
            expires_at: Set(self.expires_at.micros()),
            matched_by: Set(self.matched_by.map(|it| it.word().to_owned())),
        };
        console_session::Entity::insert(session)
            .exec_without_returning(db)
            .await?;
        Ok(())
    }
}

pub async fn end(db: &DatabaseTransaction, partner: &PartnerId, hash: &str) -> Result<()> {
    delete(partner)
        .filter(Column::SecretHash.eq(hash))
        .exec(db)
        .await?;
    Ok(())
}

/// Ends the sessions of users who are switched off or moved, so that none comes back with its user,
/// and those that were opened under a login or an external id that has changed.
pub async fn end_for(
    db: &DatabaseTransaction,
    partner: &PartnerId,
    changes: &[&Change],
) -> Result<()> {
    let [mut users, mut clients, mut logins, mut external_ids]: [Vec<_>; 4] = Default::default();
    for change in changes {
        let Change::Update { before, after } = change else {
            continue;
        };
        let id = || after.object.id();
        match (&before.object, &after.object) {
            (Object::User(old), Object::User(new)) => {
                let [old_id, new_id] =
                    [before, after].map(|it| &it.links.provisioned().external_id);
                users.extend((old.active && !new.active || old.tenant != new.tenant).then(id));
                logins.extend((!old.login_name.eq_ignore_ascii_case(&new.login_name)).then(id));
                external_ids.extend((old_id != new_id).then(id));
            }
            (Object::Client(old), Object::Client(new)) => {
                clients.extend((old.activated && !new.activated).then(id));
            }
            _ => {}
        }
    }
    let builder = Builder::new(db.get_database_backend(), partner);
    for (column, ids, matched_by) in [
        (Column::UserId, users, None),
        (Column::TenantId, clients, None),
        (Column::UserId, logins, Some(MatchedBy::Login)),
        (Column::UserId, external_ids, Some(MatchedBy::ExternalId)),
    ] {
        for batch in ids.chunks(BATCH) {
            delete(partner)
                .filter(builder.one_of(column, batch))
                .apply_if(matched_by, |delete, it| delete.filter(it.sessions()))
                .exec(db)
                .await?;
        }
    }
    Ok(())
}

fn delete(partner: &PartnerId) -> DeleteMany<console_session::Entity> {
    console_session::Entity::delete_many().filter(Column::PartnerId.eq(bindable(partner.as_str())))
}
