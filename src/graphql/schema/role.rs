use async_graphql::{Context, Enum, SimpleObject};

use super::connection::{Connection, HolderConnection};
use super::declare::node_fields;
use super::nodes::{
    Client, CredentialSet, Device, DeviceGroup, PermissionSet, Role, User, UserGroup,
};
use crate::graphql::context::{Api, Node};
use crate::graphql::fast_path::{JsonObject, List, Stored};
use crate::model::{self, Id, Relation, Result, TenantId, Timestamp};
use crate::service::Route;
use crate::service::budget::BYTES_PER_VALUE;

/// Whose users a role or permission set is for.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "model::Scope")]
pub enum RoleScope {
    /// The partner's users, who reach all of the role's clients.
    Msp,
    /// Clients' users, who each reach only their own client.
    Client,
}

impl Stored for RoleScope {
    fn append_to(&self, json: &mut Vec<u8>, ctx: &Context<'_>) {
        model::Scope::from(*self).as_str().append_to(json, ctx);
    }
}

/// One holder of a role: a user or a user group.
#[derive(SimpleObject)]
struct Assignment {
    /// The holder, if it is a user.
    user: Option<User>,
    /// The holder, if it is a group.
    user_group: Option<UserGroup>,
    /// From this instant the assignment grants nothing, but it stays listed.
    expires_at: Option<Timestamp>,
}

impl JsonObject for Assignment {}

node_fields!(
    /// Gives its holders the actions of its permission sets on what it covers. Its lists are ordered
    /// by id and hold what it names: an empty one means none, and they stay empty under an `all…` flag.
    impl Role {
        /// Unique among the partner's roles.
        fn id(&self) -> &Id<model::Role> {
            &self.0.id
        }

        /// The same as `id`, under OpsRamp's name.
        fn unique_id(&self) -> &Id<model::Role> {
            &self.0.id
        }

        /// The partner or client that it belongs to.
        fn tenant_id(&self) -> &TenantId {
            &self.0.tenant
        }

        /// Unique in its tenant, regardless of letter case.
        fn name(&self) -> &str {
            &self.0.name
        }

        /// What it is for.
        fn description(&self) -> Option<&str> {
            self.0.description.as_deref()
        }

        /// Whose users it is for.
        fn scope(&self) -> RoleScope {
            self.0.scope.into()
        }

        /// A default role cannot be deleted. The flag assigns nobody.
        fn default_role(&self) -> bool {
            self.0.default_role
        }

        /// It reaches every present and future client but `excludedClients`.
        fn all_clients(&self) -> bool {
            self.0.all_clients
        }

        /// It does not reach the partner tenant itself.
        fn clients_only(&self) -> bool {
            self.0.clients_only
        }

        /// It covers every device of the clients that it reaches.
        fn all_devices(&self) -> bool {
            self.0.all_devices
        }

        /// It covers every credential set of the clients that it reaches.
        fn all_credentials(&self) -> bool {
            self.0.all_credentials
        }

        /// Whether the caller's rights may leave entries out of its lists. It never tells whether there are any.
        async fn restricted(&self, ctx: &Context<'_>) -> Result<bool> {
            Api(ctx)
                .loaders_of(&self.0)?
                .session()
                .restricts_lists_of(&self.0)
                .await
        }

        /// The users that it is given to directly, expired assignments included.
        async fn users(&self, ctx: &Context<'_>) -> Result<List<User>> {
            Api(ctx).linked(Relation::Users, self.0.upcast()).await
        }

        /// The user groups that it is given to, expired assignments included.
        async fn user_groups(&self, ctx: &Context<'_>) -> Result<List<UserGroup>> {
            Api(ctx).linked(Relation::UserGroups, self.0.upcast()).await
        }

        /// The same users and then groups, each with its expiry.
        async fn assignments(&self, ctx: &Context<'_>) -> Result<List<Assignment>> {
            let loaders = Api(ctx).loaders_of(&self.0)?;
            let (users, groups) = tokio::try_join!(
                loaders.entries(Relation::Users, self.0.upcast()),
                loaders.entries(Relation::UserGroups, self.0.upcast())
            )?;
            let entries = Vec::from_iter(users.iter().chain(groups.iter()));
            Api(ctx)
                .charge(&Vec::from_iter(entries.iter().map(|entry| &entry.target)))
                .await?;
            let assignments = entries.into_iter().map(|entry| Assignment {
                user: entry.target.downcast().map(User::new),
                user_group: entry.target.downcast().map(UserGroup::new),
                expires_at: entry.expires_at,
            });
            Ok(assignments.collect())
        }

        /// The clients that it reaches. A client's role always names that client.
        async fn clients(&self, ctx: &Context<'_>) -> Result<List<Client>> {
            Api(ctx).linked(Relation::Clients, self.0.upcast()).await
        }

        /// The exceptions to `allClients`.
        async fn excluded_clients(&self, ctx: &Context<'_>) -> Result<List<Client>> {
            Api(ctx)
                .linked(Relation::ExcludedClients, self.0.upcast())
                .await
        }

        /// The devices that it names one by one.
        async fn devices(&self, ctx: &Context<'_>) -> Result<List<Device>> {
            Api(ctx).linked(Relation::Devices, self.0.upcast()).await
        }

        /// The groups whose devices it covers, with those of the groups below them.
        async fn device_groups(&self, ctx: &Context<'_>) -> Result<List<DeviceGroup>> {
            Api(ctx)
                .linked(Relation::DeviceGroups, self.0.upcast())
                .await
        }

        /// The credential sets that it covers.
        async fn credential_sets(&self, ctx: &Context<'_>) -> Result<List<CredentialSet>> {
            Api(ctx)
                .linked(Relation::CredentialSets, self.0.upcast())
                .await
        }

        /// The permission sets whose actions it allows.
        async fn permissions(&self, ctx: &Context<'_>) -> Result<List<PermissionSet>> {
            Api(ctx)
                .linked(Relation::Permissions, self.0.upcast())
                .await
        }
    }

    #[connections]
    impl Role {
        /// `users`, in pages. Each edge has its expiry.
        async fn users_connection(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<HolderConnection<User>> {
            Api(ctx)
                .nested(Route::Entries(Relation::Users), self.0.upcast(), list)
                .await
        }

        /// `userGroups`, in pages. Each edge has its expiry.
        async fn user_groups_connection(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<HolderConnection<UserGroup>> {
            Api(ctx)
                .nested(Route::Entries(Relation::UserGroups), self.0.upcast(), list)
                .await
        }

        /// `clients`, in pages.
        async fn clients_connection(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<Client>> {
            Api(ctx)
                .nested(Route::Entries(Relation::Clients), self.0.upcast(), list)
                .await
        }

        /// `excludedClients`, in pages.
        async fn excluded_clients_connection(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<Client>> {
            Api(ctx)
                .nested(
                    Route::Entries(Relation::ExcludedClients),
                    self.0.upcast(),
                    list,
                )
                .await
        }

        /// `devices`, in pages.
        async fn devices_connection(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<Device>> {
            Api(ctx)
                .nested(Route::Entries(Relation::Devices), self.0.upcast(), list)
                .await
        }

        /// `deviceGroups`, in pages.
        async fn device_groups_connection(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<DeviceGroup>> {
            Api(ctx)
                .nested(
                    Route::Entries(Relation::DeviceGroups),
                    self.0.upcast(),
                    list,
                )
                .await
        }

        /// `credentialSets`, in pages.
        async fn credential_sets_connection(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<CredentialSet>> {
            Api(ctx)
                .nested(
                    Route::Entries(Relation::CredentialSets),
                    self.0.upcast(),
                    list,
                )
                .await
        }

        /// `permissions`, in pages.
        async fn permissions_connection(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<PermissionSet>> {
            Api(ctx)
                .nested(Route::Entries(Relation::Permissions), self.0.upcast(), list)
                .await
        }

        /// The active users who hold it now, directly or through a group.
        async fn effective_users(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<User>> {
            let holders = Api(ctx)
                .loaders_of(&self.0)?
                .holders(self.0.upcast())
                .await?;
            // Searching or ordering by name goes through every holder's text.
            let bytes_each = match list.search.is_some() || list.paging.sort.by_name {
                true => BYTES_PER_VALUE,
                false => size_of::<usize>(),
            };
            Api(ctx)
                .charge_for(0, holders.entries() * bytes_each)
                .await?;
            let mut page = holders.slice(list.search.as_deref(), &list.paging);
            page.restricted = Api(ctx)
                .loaders_of(&self.0)?
                .session()
                .restricts_holders_of(&self.0)
                .await?;
            Ok(page.into())
        }
    }
);
