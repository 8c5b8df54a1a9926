use async_graphql::{Context, Object, SimpleObject};
use futures_util::FutureExt;

use super::connection::Connection;
use super::declare::{node_fields, query_fields};
use super::nodes::{ApiKey, User};
use crate::graphql::context::{Api, Found};
use crate::model::{self, Id, Result, TenantId, Timestamp};
use crate::service::{Command, Criterion};

node_fields!(
    /// A way to sign in as one user, or to provision one tenant. Only a hash of its secret is stored.
    impl ApiKey {
        /// Names the key. It is no secret.
        fn id(&self) -> &Id<model::ApiKey> {
            &self.0.id
        }

        /// The id of the user that it acts as. Empty for a provisioning key.
        fn user_id(&self) -> &Id<model::User> {
            &self.0.user_id
        }

        /// The user that it acts as.
        async fn user(&self, ctx: &Context<'_>) -> Found<User> {
            Api(ctx)
                .find_at(self.0.as_of(), self.0.user_id.clone())
                .await
        }

        /// For a provisioning key: the tenant whose users and groups it keeps, through SCIM.
        fn provisions_tenant_id(&self) -> Option<&TenantId> {
            self.0.provisions()
        }

        /// What it is used for.
        fn name(&self) -> Option<&str> {
            self.0.name.as_deref()
        }

        /// Who issued it, and so has seen its secret. Null if that was the command line, or if they are
        /// hidden or gone.
        async fn issued_by(&self, ctx: &Context<'_>) -> Found<User> {
            Api(ctx)
                .find_at(self.0.as_of(), self.0.issuer()?.clone())
                .await
        }

        /// When it was issued.
        fn created_at(&self) -> Timestamp {
            self.0.created_at
        }

        /// When it stops working, if ever.
        fn expires_at(&self) -> Option<Timestamp> {
            self.0.expires_at
        }

        /// When it was revoked, if it was.
        fn revoked_at(&self) -> Option<Timestamp> {
            self.0.revoked_at
        }
    }
);

/// A new key, with the only copy of its secret.
#[derive(SimpleObject)]
struct IssuedApiKey {
    /// The key.
    key: ApiKey,
    /// Send it as `Authorization: Bearer <secret>`. It cannot be shown again.
    secret: String,
}

#[derive(Default)]
pub struct ApiKeyQuery;

query_fields!(
    #[Object]
    impl ApiKeyQuery {}

    #[connections]
    impl ApiKeyQuery {
        /// The keys that the caller may view, revoked and expired ones too. Everyone may view their own.
        async fn api_keys(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "Only this user's.")] user_id: Option<Id<model::User>>,
            #[graphql(desc = "Only those that this user issued.")] issued_by_id: Option<
                Id<model::User>,
            >,
        ) -> Result<Connection<ApiKey>> {
            let issued = match issued_by_id {
                Some(user) => Some(Api(ctx).session()?.issued_by(user).boxed().await?),
                None => None,
            };
            let criteria = [user_id.map(Criterion::KeyOf), issued];
            Api(ctx).list(criteria, list).await
        }
    }
);

#[derive(Default)]
pub struct ApiKeyMutation;

#[Object]
impl ApiKeyMutation {
    /// Issues a key. It takes `users:manage`, and for someone else a full administrator.
    async fn issue_api_key(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The user that it will act as: the caller by default.")] user_id: Option<
            Id<model::User>,
        >,
        #[graphql(desc = "What it is used for.")] name: Option<String>,
        #[graphql(desc = "When it stops working: never by default.")] expires_at: Option<Timestamp>,
    ) -> Result<IssuedApiKey> {
        let session = Api(ctx).writer()?;
        let user = match user_id {
            Some(user) => user,
            None => session.user_id().boxed().await?,
        };
        let (written, issued) = session.issue_key(user, name, expires_at).boxed().await?;
        Ok(IssuedApiKey {
            key: Api(ctx).written(written).await?,
            secret: issued.secret,
        })
    }

    /// Issues a key for SCIM. It decides who is in the tenant's groups, so it takes a full administrator.
    async fn issue_provisioning_key(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The partner or client whose users and groups it will keep.")]
        tenant_id: TenantId,
        #[graphql(desc = "What it is used for.")] name: Option<String>,
        #[graphql(desc = "When it stops working: never by default.")] expires_at: Option<Timestamp>,
    ) -> Result<IssuedApiKey> {
        let session = Api(ctx).writer()?;
        let (written, issued) = session
            .issue_provisioning_key(tenant_id, name, expires_at)
            .boxed()
            .await?;
        Ok(IssuedApiKey {
            key: Api(ctx).written(written).await?,
            secret: issued.secret,
        })
    }

    /// Revokes a key at once, on every node. Everyone may revoke their own. Repeating it is harmless.
    async fn revoke_api_key(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The key's id.")] id: Id<model::ApiKey>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<ApiKey> {
        Api(ctx)
            .write(Command::revoke_key(id).expecting(expected_version))
            .await
    }
}
