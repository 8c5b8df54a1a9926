use async_graphql::{Context, Object, SimpleObject};
use futures_util::FutureExt;

use super::audit::ObjectKind;
use crate::access::Visible;
use crate::graphql::context::Api;
use crate::graphql::fast_path::{JsonObject, List};
use crate::model::{self, AnyId, Id, PageRequest, Result};
use crate::service::{Affected, Offboarding};

/// One object that a deletion would remove or change.
#[derive(SimpleObject)]
struct AffectedObject {
    /// Its id.
    object_id: AnyId,
    /// Its name, login name or host name. It is empty if there is none.
    name: String,
}

impl JsonObject for AffectedObject {}

struct AffectedObjects<'a>(&'a Affected);

impl JsonObject for AffectedObjects<'_> {}

/// The objects of one kind that a deletion would remove or change.
#[Object]
impl AffectedObjects<'_> {
    /// Their kind.
    fn kind(&self) -> ObjectKind {
        self.0.kind.into()
    }

    /// How many there are.
    fn total_count(&self) -> usize {
        self.0.total
    }

    /// The first of them, ordered by id.
    async fn objects(&self, ctx: &Context<'_>) -> Result<List<AffectedObject>> {
        Api(ctx).charge(&Vec::from_iter(&self.0.first)).await?;
        let present = |it: &Visible<model::Object>| AffectedObject {
            object_id: it.kind().show_id(&it.id()).into(),
            name: it.name().to_owned(),
        };
        Ok(self.0.first.iter().map(present).collect())
    }

    /// Whether `objects` holds fewer than `totalCount`.
    fn truncated(&self) -> bool {
        self.0.first.len() < self.0.total
    }
}

struct ClientDeletionPreview(Offboarding);

/// What would go with a client.
#[Object]
impl ClientDeletionPreview {
    /// All that it owns, with an entry for each kind that a client can own.
    async fn deleted(&self, ctx: &Context<'_>) -> Result<List<AffectedObjects<'_>>> {
        Api(ctx).charge_for(self.0.deleted.len(), 0).await?;
        Ok(self.0.deleted.iter().map(AffectedObjects).collect())
    }

    /// The partner's roles that name it or anything that it owns. They stay, without those entries.
    fn changed_roles(&self) -> AffectedObjects<'_> {
        AffectedObjects(&self.0.changed_roles)
    }

    /// Whether `changedRoles` may be short, as the caller may not view all of the partner's roles.
    /// `deleted` is always whole.
    fn restricted(&self) -> bool {
        self.0.restricted
    }
}

#[derive(Default)]
pub struct ClientDeletionQuery;

#[Object]
impl ClientDeletionQuery {
    /// What `deleteClient(cascade: true)` would do, without writing it. It fails just as that would.
    async fn preview_client_deletion(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The client's id.")] id: Id<model::Client>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
        #[graphql(desc = "How many objects of each kind to list: 100 by default, at most 1,000.")]
        first: Option<i32>,
    ) -> Result<ClientDeletionPreview> {
        let (session, listed) = (Api(ctx).session()?, PageRequest::size("first", first)?);
        let preview = session.preview_offboarding(id, expected_version, listed);
        let preview = Api(ctx).one_at_a_time(preview.boxed()).await?;
        Ok(ClientDeletionPreview(preview))
    }
}
