use sea_orm::entity::prelude::*;
use sea_orm::sea_query::{Condition, ExprTrait};

use super::related::belongs_to;
use super::{api_key, user};

#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "console_sessions")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub secret_hash: String,
    pub user_id: String,
    /// None after a sign-in with an identity provider.
    pub key_id: Option<String>,
    /// The user's.
    pub tenant_id: String,
    pub expires_at: i64,
    /// What the identity provider named the user by. None with a key, and before `m0010`.
    pub matched_by: Option<String>,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {
    #[sea_orm(
        belongs_to = "user::Entity",
        from = "(Column::PartnerId, Column::UserId)",
        to = "(user::Column::PartnerId, user::Column::Id)",
        on_delete = "Cascade"
    )]
    User,
    #[sea_orm(
        belongs_to = "api_key::Entity",
        from = "(Column::PartnerId, Column::KeyId)",
        to = "(api_key::Column::PartnerId, api_key::Column::Id)",
        on_delete = "Cascade"
    )]
    Key,
}

belongs_to!(user::Entity, Relation::User);
belongs_to!(api_key::Entity, Relation::Key);

impl ActiveModelBehavior for ActiveModel {}

/// What an identity provider named a session's user by.
#[derive(Clone, Copy)]
pub enum MatchedBy {
    Id,
    Login,
    ExternalId,
}

impl MatchedBy {
    /// Stored, so these words never change.
    pub(in crate::store) fn word(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::Login => "login",
            Self::ExternalId => "external id",
        }
    }

    /// A provider's session that does not say may have been matched by anything.
    pub(in crate::store) fn sessions(self) -> Condition {
        let unknown = Column::MatchedBy.is_null().and(Column::KeyId.is_null());
        Condition::any()
            .add(Column::MatchedBy.eq(self.word()))
            .add(unknown)
    }
}
