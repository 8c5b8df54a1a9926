use async_graphql::{Context, InputObject, Object};

use super::connection::Connection;
use super::declare::{node_fields, query_fields};
use super::inputs::set;
use super::nodes::{Client, Role};
use crate::graphql::context::{Api, Found};
use crate::model::{self, AnyId, Id, Relation, Result};
use crate::service::{Command, Route};

node_fields!(
    /// A customer of the partner.
    impl Client {
        /// Unique among the partner's tenants.
        fn id(&self) -> &Id<model::Client> {
            &self.0.id
        }

        /// The same as `id`, under OpsRamp's name.
        fn unique_id(&self) -> &Id<model::Client> {
            &self.0.id
        }

        /// What people call it.
        fn name(&self) -> &str {
            &self.0.name
        }

        /// While this is false, the client's own users hold nothing and cannot sign in.
        fn activated(&self) -> bool {
            self.0.activated
        }
    }

    #[connections]
    impl Client {
        /// The roles that name it: its own, and the partner's that have it in `clients`.
        /// `Query.roles(clientId:)` also gives those that reach it through `allClients`.
        async fn roles(&self, ctx: &Context<'_>, list: ListArguments) -> Result<Connection<Role>> {
            Api(ctx)
                .nested(Route::Owners(Relation::Clients), self.0.upcast(), list)
                .await
        }

        /// The roles that have it in `excludedClients`.
        async fn excluded_by_roles(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<Role>> {
            Api(ctx)
                .nested(
                    Route::Owners(Relation::ExcludedClients),
                    self.0.upcast(),
                    list,
                )
                .await
        }
    }
);

/// A new client.
#[derive(InputObject)]
struct CreateClientInput {
    /// An id from another system. One is generated if it is omitted.
    unique_id: Option<Id<model::Client>>,
    /// What people call it.
    name: String,
    /// True by default.
    activated: Option<bool>,
}

/// An omitted field stays as it is. Null clears a field that can be null, and otherwise counts as omitted.
#[derive(InputObject)]
struct UpdateClientInput {
    /// A new name.
    name: Option<String>,
    /// Changing it takes all the access that the client's users hold.
    activated: Option<bool>,
}

#[derive(Default)]
pub struct ClientQuery;

query_fields!(
    #[Object]
    impl ClientQuery {
        /// The client with this id, or null.
        async fn client(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "The client's id.")] id: Id<model::Client>,
        ) -> Found<Client> {
            Api(ctx).find(id).await
        }
    }

    #[connections]
    impl ClientQuery {
        /// The clients that the caller may view.
        async fn clients(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<Client>> {
            Api(ctx).list([], list).await
        }
    }
);

#[derive(Default)]
pub struct ClientMutation;

#[Object]
impl ClientMutation {
    /// Creates a client. It takes `clients:manage` through a role with `allClients`.
    async fn create_client(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its fields.")] input: CreateClientInput,
    ) -> Result<Client> {
        let partner = Api(ctx).session()?.partner().cast();
        let command = Command::create(partner, input.unique_id, move |client, _| {
            client.name = input.name;
            set(&mut client.activated, input.activated);
        });
        Api(ctx).write(command).await
    }

    /// Renames, activates or deactivates a client. Only the provider's people may give it a name that
    /// another tenant has.
    async fn update_client(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The client's id.")] id: Id<model::Client>,
        #[graphql(desc = "The fields to change.")] input: UpdateClientInput,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<Client> {
        let command = Command::update(id, move |client, _| {
            set(&mut client.name, input.name);
            set(&mut client.activated, input.activated);
        });
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Deletes a client, and removes it from the roles that name it. Returns its id. Without
    /// `cascade`, it must own nothing.
    async fn delete_client(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The client's id.")] id: Id<model::Client>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
        #[graphql(
            desc = "Also delete all that it owns, which `previewClientDeletion` shows. It takes the right to manage all of every kind there."
        )]
        cascade: Option<bool>,
    ) -> Result<AnyId> {
        let command = match cascade {
            Some(true) => Command::delete_with_all_it_owns(id.clone()),
            Some(false) | None => Command::delete(id.clone()),
        };
        let command = command.expecting(expected_version);
        Api(ctx).write_unseen(command).await?;
        Ok(id.cast())
    }
}
