use async_graphql::{Context, InputObject, MaybeUndefined, Object};

use super::connection::Connection;
use super::declare::{node_fields, query_fields};
use super::inputs::set;
use super::nodes::{Client, Device, DeviceGroup, Role};
use crate::graphql::context::{Api, Found};
use crate::graphql::fast_path::{Stored, append_part};
use crate::model::{self, AnyId, GeneralInfo, Id, Relation, Result, TenantId};
use crate::service::{Command, Criterion, Route};

node_fields!(
    /// A client's machine.
    impl Device {
        /// Unique among the partner's devices.
        fn id(&self) -> &Id<model::Device> {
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

        /// What sort of device it is.
        fn r#type(&self) -> &str {
            &self.0.device_type
        }

        /// How it is found on the network.
        fn general_info(&self) -> DeviceGeneralInfo<'_> {
            DeviceGeneralInfo(&self.0.general_info)
        }
    }

    #[connections]
    impl Device {
        /// The roles that name it in `devices`. Others may cover it through a group or `allDevices`.
        async fn roles(&self, ctx: &Context<'_>, list: ListArguments) -> Result<Connection<Role>> {
            Api(ctx)
                .nested(Route::Owners(Relation::Devices), self.0.upcast(), list)
                .await
        }

        /// The device groups that it is directly in.
        async fn groups(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<DeviceGroup>> {
            Api(ctx)
                .nested(
                    Route::Owners(Relation::DeviceGroupMembers),
                    self.0.upcast(),
                    list,
                )
                .await
        }
    }
);

struct DeviceGeneralInfo<'a>(&'a GeneralInfo);

object_with_stored_fields!(
    /// How a device is found on the network.
    impl DeviceGeneralInfo<'_> {
        /// Its host name.
        fn host_name(&self) -> Option<&str> {
            self.0.host_name.as_deref()
        }

        /// Its IP addresses, as they were given.
        fn ip_addresses(&self) -> Option<&str> {
            self.0.ip_addresses.as_deref()
        }
    }
);

impl Stored for DeviceGeneralInfo<'_> {
    fn append_to(&self, json: &mut Vec<u8>, ctx: &Context<'_>) {
        append_part(json, self, ctx);
    }
}

/// How a device is found on the network. An omitted field stays, and null clears it.
#[derive(InputObject)]
struct DeviceGeneralInfoInput {
    /// Its host name.
    host_name: MaybeUndefined<String>,
    /// Its IP addresses.
    ip_addresses: MaybeUndefined<String>,
}

/// A new device.
#[derive(InputObject)]
struct CreateDeviceInput {
    /// An id from another system. One is generated if it is omitted.
    id: Option<Id<model::Device>>,
    /// What sort of device it is: `DEVICE` by default.
    #[graphql(name = "type")]
    device_type: Option<String>,
    /// How it is found on the network.
    general_info: Option<DeviceGeneralInfoInput>,
}

/// An omitted or null field stays as it is.
#[derive(InputObject)]
struct UpdateDeviceInput {
    /// What sort of device it is.
    #[graphql(name = "type")]
    device_type: Option<String>,
    /// How it is found on the network.
    general_info: Option<DeviceGeneralInfoInput>,
}

fn edit(
    device: &mut model::Device,
    device_type: Option<String>,
    info: Option<DeviceGeneralInfoInput>,
) {
    set(&mut device.device_type, device_type);
    if let Some(info) = info {
        info.host_name.update_to(&mut device.general_info.host_name);
        info.ip_addresses
            .update_to(&mut device.general_info.ip_addresses);
    }
}

#[derive(Default)]
pub struct DeviceQuery;

query_fields!(
    #[Object]
    impl DeviceQuery {
        /// The device with this id, or null.
        async fn device(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "The device's id.")] id: Id<model::Device>,
        ) -> Found<Device> {
            Api(ctx).find(id).await
        }
    }

    #[connections]
    impl DeviceQuery {
        /// The devices that the caller may view.
        async fn devices(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "Only those of this client.")] client_id: Option<TenantId>,
            #[graphql(desc = "Only the direct members of this device group.")] group_id: Option<
                AnyId,
            >,
        ) -> Result<Connection<Device>> {
            let criteria = [
                client_id.map(Criterion::OwnedBy),
                group_id.map(|id| Criterion::LinkedFrom(Relation::DeviceGroupMembers, id)),
            ];
            Api(ctx).list(criteria, list).await
        }
    }
);

#[derive(Default)]
pub struct DeviceMutation;

#[Object]
impl DeviceMutation {
    /// Creates a device. It takes `devices:manage` through a role with `allDevices` there.
    async fn create_device(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The client that it will belong to.")] client_id: TenantId,
        #[graphql(desc = "Its fields.")] input: CreateDeviceInput,
    ) -> Result<Device> {
        let command = Command::create(client_id, input.id, move |device, _| {
            edit(device, input.device_type, input.general_info);
        });
        Api(ctx).write(command).await
    }

    /// Changes a device.
    async fn update_device(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The device's id.")] id: Id<model::Device>,
        #[graphql(desc = "The fields to change.")] input: UpdateDeviceInput,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<Device> {
        let command = Command::update(id, move |device, _| {
            edit(device, input.device_type, input.general_info);
        });
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Deletes a device, and removes it from roles and groups. Returns its id.
    async fn delete_device(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The device's id.")] id: Id<model::Device>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<AnyId> {
        Api(ctx).delete(id, expected_version).await
    }
}
