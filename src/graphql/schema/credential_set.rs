use async_graphql::{Context, InputObject, MaybeUndefined, Object};

use super::connection::Connection;
use super::declare::{node_fields, query_fields};
use super::inputs::set;
use super::nodes::{Client, CredentialSet, Role};
use crate::graphql::context::{Api, Found};
use crate::model::{self, AnyId, Id, Relation, Result, TenantId};
use crate::service::{Command, Criterion, Route};

node_fields!(
    /// Describes a way to sign in to a client's devices. It never holds the password or key.
    impl CredentialSet {
        /// Unique among the partner's credential sets.
        fn id(&self) -> &Id<model::CredentialSet> {
            &self.0.id
        }

        /// The same as `id`, under OpsRamp's name.
        fn unique_id(&self) -> &Id<model::CredentialSet> {
            &self.0.id
        }

        /// The id of the client that it belongs to.
        fn client_unique_id(&self) -> &TenantId {
            &self.0.tenant
        }

        /// The client that it belongs to, if the caller may view that.
        async fn client(&self, ctx: &Context<'_>) -> Found<Client> {
            Api(ctx)
                .find_at(self.0.as_of(), self.0.tenant.clone())
                .await
        }

        /// What people call it.
        fn name(&self) -> &str {
            &self.0.name
        }

        /// What it is for.
        fn description(&self) -> Option<&str> {
            self.0.description.as_deref()
        }

        /// Whether the connection is encrypted.
        fn secure(&self) -> bool {
            self.0.secure
        }

        /// The port to connect to.
        fn port(&self) -> Option<i32> {
            self.0.port
        }

        /// The SNMP version, such as `V2`.
        fn snmp_version(&self) -> Option<&str> {
            self.0.snmp_version.as_deref()
        }

        /// Whether privileged mode is entered on sign-in.
        fn auto_enable_mode(&self) -> bool {
            self.0.auto_enable_mode
        }

        /// Whether it is meant for any device of the client.
        fn universal(&self) -> bool {
            self.0.universal
        }

        /// Whether the service processor's connection is encrypted.
        fn sp_secure(&self) -> bool {
            self.0.sp_secure
        }

        /// The service processor's port.
        fn sp_port(&self) -> Option<i32> {
            self.0.sp_port
        }

        /// The connection's timeout, in milliseconds.
        fn timeout_ms(&self) -> Option<i32> {
            self.0.timeout_ms
        }
    }

    #[connections]
    impl CredentialSet {
        /// The roles that name it. Others may cover it through `allCredentials`.
        async fn roles(&self, ctx: &Context<'_>, list: ListArguments) -> Result<Connection<Role>> {
            Api(ctx)
                .nested(
                    Route::Owners(Relation::CredentialSets),
                    self.0.upcast(),
                    list,
                )
                .await
        }
    }
);

/// A new credential set. Flags are false by default.
#[derive(InputObject)]
struct CreateCredentialSetInput {
    /// An id from another system. One is generated if it is omitted.
    unique_id: Option<Id<model::CredentialSet>>,
    /// What people call it.
    name: String,
    /// What it is for.
    description: Option<String>,
    /// Whether the connection is encrypted.
    secure: Option<bool>,
    /// The port to connect to.
    port: Option<i32>,
    /// The SNMP version, such as `V2`.
    snmp_version: Option<String>,
    /// Whether privileged mode is entered on sign-in.
    auto_enable_mode: Option<bool>,
    /// Whether it is meant for any device of the client.
    universal: Option<bool>,
    /// Whether the service processor's connection is encrypted.
    sp_secure: Option<bool>,
    /// The service processor's port.
    sp_port: Option<i32>,
    /// The connection's timeout, in milliseconds.
    timeout_ms: Option<i32>,
}

/// An omitted field stays as it is. Null clears a field that can be null, and otherwise counts as omitted.
#[derive(InputObject)]
struct UpdateCredentialSetInput {
    /// A new name.
    name: Option<String>,
    /// What it is for.
    description: MaybeUndefined<String>,
    /// Whether the connection is encrypted.
    secure: Option<bool>,
    /// The port to connect to.
    port: MaybeUndefined<i32>,
    /// The SNMP version, such as `V2`.
    snmp_version: MaybeUndefined<String>,
    /// Whether privileged mode is entered on sign-in.
    auto_enable_mode: Option<bool>,
    /// Whether it is meant for any device of the client.
    universal: Option<bool>,
    /// Whether the service processor's connection is encrypted.
    sp_secure: Option<bool>,
    /// The service processor's port.
    sp_port: MaybeUndefined<i32>,
    /// The connection's timeout, in milliseconds.
    timeout_ms: MaybeUndefined<i32>,
}

#[derive(Default)]
pub struct CredentialSetQuery;

query_fields!(
    #[Object]
    impl CredentialSetQuery {
        /// The credential set with this id, or null.
        async fn credential_set(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "The credential set's id.")] id: Id<model::CredentialSet>,
        ) -> Found<CredentialSet> {
            Api(ctx).find(id).await
        }
    }

    #[connections]
    impl CredentialSetQuery {
        /// The credential sets that the caller may view.
        async fn credential_sets(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "Only those of this client.")] client_id: Option<TenantId>,
        ) -> Result<Connection<CredentialSet>> {
            let criteria = [client_id.map(Criterion::OwnedBy)];
            Api(ctx).list(criteria, list).await
        }
    }
);

#[derive(Default)]
pub struct CredentialSetMutation;

#[Object]
impl CredentialSetMutation {
    /// Creates a credential set. It takes `credentials:manage` through a role with `allCredentials`.
    async fn create_credential_set(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The client that it will belong to.")] client_id: TenantId,
        #[graphql(desc = "Its fields.")] input: CreateCredentialSetInput,
    ) -> Result<CredentialSet> {
        let command = Command::create(client_id, input.unique_id, move |it, _| {
            it.name = input.name;
            it.description = input.description;
            it.port = input.port;
            it.snmp_version = input.snmp_version;
            it.sp_port = input.sp_port;
            it.timeout_ms = input.timeout_ms;
            set(&mut it.secure, input.secure);
            set(&mut it.auto_enable_mode, input.auto_enable_mode);
            set(&mut it.universal, input.universal);
            set(&mut it.sp_secure, input.sp_secure);
        });
        Api(ctx).write(command).await
    }

    /// Changes a credential set.
    async fn update_credential_set(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The credential set's id.")] id: Id<model::CredentialSet>,
        #[graphql(desc = "The fields to change.")] input: UpdateCredentialSetInput,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<CredentialSet> {
        let command = Command::update(id, move |it, _| {
            set(&mut it.name, input.name);
            set(&mut it.secure, input.secure);
            set(&mut it.auto_enable_mode, input.auto_enable_mode);
            set(&mut it.universal, input.universal);
            set(&mut it.sp_secure, input.sp_secure);
            input.description.update_to(&mut it.description);
            input.port.update_to(&mut it.port);
            input.snmp_version.update_to(&mut it.snmp_version);
            input.sp_port.update_to(&mut it.sp_port);
            input.timeout_ms.update_to(&mut it.timeout_ms);
        });
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Deletes a credential set, and removes it from the roles that name it. Returns its id.
    async fn delete_credential_set(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The credential set's id.")] id: Id<model::CredentialSet>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<AnyId> {
        Api(ctx).delete(id, expected_version).await
    }
}
