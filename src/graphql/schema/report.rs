use std::collections::BTreeSet;

use async_graphql::{Context, Object};
use futures_util::FutureExt;

use super::access::ResourceInput;
use super::arguments::PageArguments;
use super::nodes::{Client, CredentialSet, Device, DeviceGroup, Role, User, UserGroup};
use super::row_connection::row_connection;
use crate::graphql::context::{Api, Found, Node};
use crate::graphql::fast_path::{JsonObject, List, Single};
use crate::model::paging::Sort;
use crate::model::{self, Entity, Id, Kind, Relation, Result, TenantId, Timestamp};
use crate::service::report::{About, Holding, Reach};

struct AccessReportRow<'a>(&'a Holding);

impl JsonObject for AccessReportRow<'_> {}

/// One way in which an active user holds one role.
#[Object]
impl AccessReportRow<'_> {
    /// Who holds it.
    async fn user(&self, ctx: &Context<'_>) -> Result<Single<User>> {
        Api(ctx).node(&self.0.user).await.map(Single)
    }

    /// What they hold.
    async fn role(&self, ctx: &Context<'_>) -> Result<Single<Role>> {
        Api(ctx).node(&self.0.reach.role.upcast()).await.map(Single)
    }

    /// The id of the group through which they hold it. Null if they hold it directly.
    fn via_user_group_id(&self) -> Option<&Id<model::UserGroup>> {
        self.0.via.as_ref()
    }

    /// That group, if the caller may view it.
    async fn via_user_group(&self, ctx: &Context<'_>) -> Found<UserGroup> {
        Api(ctx).optional(self.0.group.as_ref()).await
    }

    /// The actions of the role's permission sets, in order.
    async fn actions(&self, ctx: &Context<'_>) -> Result<Vec<String>> {
        let role = self.0.reach.role.upcast();
        let sets = Api(ctx)
            .loaders_of(&role)?
            .entries(Relation::Permissions, role)
            .await?;
        let sets = sets
            .iter()
            .filter_map(|it| model::PermissionSet::of(&it.target));
        let actions = BTreeSet::from_iter(sets.flat_map(|it| &it.actions));
        Api(ctx)
            .charge_for(
                actions.len(),
                actions.iter().map(|it| it.as_str().len()).sum(),
            )
            .await?;
        Ok(actions.into_iter().map(ToString::to_string).collect())
    }

    /// Where they may do those.
    async fn reach(&self, ctx: &Context<'_>) -> Result<Single<AccessReach<'_>>> {
        Api(ctx).charge_for(1, 0).await?;
        Ok(Single(AccessReach(&self.0.reach)))
    }

    /// When this assignment ends, if ever.
    fn expires_at(&self) -> Option<Timestamp> {
        self.0.expires_at
    }
}

struct AccessReach<'a>(&'a Reach);

impl JsonObject for AccessReach<'_> {}

impl AccessReach<'_> {
    async fn named<N: Node>(&self, api: Api<'_>, list: Relation) -> Result<List<N>> {
        let role = self.0.role.upcast();
        let entries = api.loaders_of(&role)?.entries(list, role).await?;
        let targets = entries.iter().map(|it| &it.target);
        api.nodes(&Vec::from_iter(targets.filter(|it| self.0.shows(list, it))))
            .await
    }
}

/// What one holder reaches through one role. In a report about a client or a resource, it is only the
/// part in that tenant.
#[Object]
impl AccessReach<'_> {
    /// The partner tenant itself.
    fn partner(&self) -> bool {
        self.0.has_partner()
    }

    /// Every present and future client but `excludedClients`.
    fn all_clients(&self) -> bool {
        self.0.has_all_clients()
    }

    /// The clients, unless it is all of them.
    async fn clients(&self, ctx: &Context<'_>) -> Result<List<Client>> {
        let Some(client) = self.0.only_client() else {
            return self.named(Api(ctx), Relation::Clients).await;
        };
        let loaders = Api(ctx).loaders_of(&self.0.role)?;
        let client = loaders.object(Kind::Client, client.cast()).await?;
        Api(ctx).nodes(&Vec::from_iter(&client)).await
    }

    /// The exceptions to `allClients`.
    async fn excluded_clients(&self, ctx: &Context<'_>) -> Result<List<Client>> {
        self.named(Api(ctx), Relation::ExcludedClients).await
    }

    /// Every device of those clients.
    fn all_devices(&self) -> bool {
        self.0.has_all_devices()
    }

    /// The devices that the role names one by one.
    async fn devices(&self, ctx: &Context<'_>) -> Result<List<Device>> {
        self.named(Api(ctx), Relation::Devices).await
    }

    /// The groups whose devices it covers, with those of the groups below them.
    async fn device_groups(&self, ctx: &Context<'_>) -> Result<List<DeviceGroup>> {
        self.named(Api(ctx), Relation::DeviceGroups).await
    }

    /// Every credential set of those clients.
    fn all_credentials(&self) -> bool {
        self.0.has_all_credentials()
    }

    /// The credential sets that the role names.
    async fn credential_sets(&self, ctx: &Context<'_>) -> Result<List<CredentialSet>> {
        self.named(Api(ctx), Relation::CredentialSets).await
    }
}

row_connection!(
    /// One page of the access report, ordered by the ids of user, role and group.
    AccessReportConnection of AccessReportEdge to AccessReportRow from Holding
);

#[derive(Default)]
pub struct ReportQuery;

#[Object]
impl ReportQuery {
    /// Who holds what, of the users whom the caller may view and check, and the roles that they may view.
    #[allow(clippy::too_many_arguments, reason = "each is an argument in GraphQL")]
    async fn access_report(
        &self,
        ctx: &Context<'_>,
        #[graphql(
            desc = "Only its users, and for a client also the partner's users who reach it."
        )]
        tenant_id: Option<TenantId>,
        #[graphql(desc = "Only this user.")] user_id: Option<Id<model::User>>,
        #[graphql(desc = "Only the roles that cover this resource.")] resource: Option<
            ResourceInput,
        >,
        #[graphql(desc = "As it was at this past instant. It takes `audit:view` there.")]
        at: Option<Timestamp>,
        #[graphql(desc = "How many items from the start: 100 by default, at most 1,000.")]
        first: Option<i32>,
        #[graphql(desc = "Only items after this cursor.")] after: Option<String>,
        #[graphql(desc = "How many items from the end: at most 1,000.")] last: Option<i32>,
        #[graphql(desc = "Only items before this cursor.")] before: Option<String>,
    ) -> Result<AccessReportConnection> {
        let paging = PageArguments {
            first,
            after,
            last,
            before,
        }
        .read(ctx, Sort::default(), None)?;
        let session = Api(ctx).session_at(at).await?;
        let about = About {
            tenant: tenant_id,
            user: user_id,
            resource: resource.map(|it| (session.kind_of(it.kind.into(), &it.id), it.id)),
        };
        let page = session.access_report(&about, &paging).boxed();
        Api(ctx)
            .one_at_a_time(page)
            .await
            .map(AccessReportConnection)
    }
}
