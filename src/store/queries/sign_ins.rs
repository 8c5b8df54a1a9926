//! What signing in reads beside the key and the user. None of it is cached: a token or a session
//! raises no revision, and a login name is not an id.

use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QuerySelect, QueryTrait};

use crate::model::{ApiKey, Id, Result, Timestamp, User, fold};
use crate::store::builder::bindable;
use crate::store::connection::Source;
use crate::store::entities::console_session::MatchedBy;
use crate::store::entities::{access_token as token, console_session as session, user};
use crate::store::row::Row;

pub struct SignIns<'a>(pub(in crate::store) &'a Source);

impl SignIns<'_> {
    pub async fn has_token(&self, key: &Id<ApiKey>, hash: &str, now: Timestamp) -> Result<bool> {
        let token = token::Entity::find()
            .select_only()
            .columns([token::Column::KeyId, token::Column::ExpiresAt])
            .filter(self.0.builder().is_partner(token::Column::PartnerId))
            .filter(token::Column::TokenHash.eq(hash));
        let rows = self.0.rows(&token.into_query()).await?;
        let Some(row) = rows.first().map(Row::new) else {
            return Ok(false);
        };
        Ok(row.at::<&str>(0)? == key.as_str() && now < row.at(1)?)
    }

    /// The user of a console session that has not expired, and the key that opened it.
    pub async fn session(
        &self,
        hash: &str,
        now: Timestamp,
    ) -> Result<Option<(Id<User>, Option<Id<ApiKey>>)>> {
        let session = session::Entity::find()
            .select_only()
            .columns([session::Column::UserId, session::Column::KeyId])
            .filter(self.0.builder().is_partner(session::Column::PartnerId))
            .filter(session::Column::SecretHash.eq(hash))
            .filter(session::Column::ExpiresAt.gt(now.micros()));
        let rows = self.0.rows(&session.into_query()).await?;
        rows.first()
            .map(Row::new)
            .map(|row| Ok((row.at(0)?, row.at(1)?)))
            .transpose()
    }

    /// Whether an identity provider opened the session, and may have named its user by login.
    pub async fn may_rest_on_login(&self, hash: &str) -> Result<bool> {
        let session = session::Entity::find()
            .select_only()
            .column(session::Column::UserId)
            .filter(self.0.builder().is_partner(session::Column::PartnerId))
            .filter(session::Column::SecretHash.eq(hash))
            .filter(MatchedBy::Login.sessions());
        Ok(!self.0.rows(&session.into_query()).await?.is_empty())
    }

    /// The user with this login name. Invisible characters count here, so that a name which only
    /// looks like a user's never signs in as them.
    pub async fn user_with_login(&self, login: &str) -> Result<Option<Id<User>>> {
        let user = user::Entity::find()
            .select_only()
            .column(user::Column::Id)
            .filter(self.0.builder().is_partner(user::Column::PartnerId))
            .filter(user::Column::NameKey.eq(bindable(&fold(login))));
        Ok(self.0.ids(&user.into_query()).await?.pop())
    }
}
