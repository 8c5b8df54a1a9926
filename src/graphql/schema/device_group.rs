use async_graphql::{Context, InputObject, MaybeUndefined, Object};

use super::connection::Connection;
use super::declare::{node_fields, query_fields};
use super::inputs::{IdRef, references, set};
use super::nodes::{Client, Device, DeviceGroup, Role};
use crate::graphql::context::{Api, Found};
use crate::graphql::fast_path::List;
use crate::model::{self, AnyId, Id, ParentRef, Relation, Result, TenantId, Timestamp};
use crate::service::{Command, Criterion, Route};

node_fields!(
    /// Devices of one client. A role that names a group covers the groups below it too.
    impl DeviceGroup {
        /// Unique among the partner's device groups.
        fn id(&self) -> &Id<model::DeviceGroup> {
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

        /// When it was created.
        fn created_date(&self) -> Timestamp {
            self.0.created_date
        }

        /// When it or its members last changed.
        fn updated_date(&self) -> Timestamp {
            self.0.updated_date
        }

        /// The group above it, if there is one that the caller may view.
        async fn parent(&self, ctx: &Context<'_>) -> Found<DeviceGroup> {
            Api(ctx)
                .find_at(self.0.as_of(), self.0.parent_id()?.clone())
                .await
        }

        /// The direct members.
        async fn devices(&self, ctx: &Context<'_>) -> Result<List<Device>> {
            Api(ctx)
                .linked(Relation::DeviceGroupMembers, self.0.upcast())
                .await
        }
    }

    #[connections]
    impl DeviceGroup {
        /// `devices`, in pages.
        async fn devices_connection(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<Device>> {
            Api(ctx)
                .nested(
                    Route::Entries(Relation::DeviceGroupMembers),
                    self.0.upcast(),
                    list,
                )
                .await
        }

        /// The groups directly below it.
        async fn children(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
        ) -> Result<Connection<DeviceGroup>> {
            Api(ctx)
                .nested(Route::Children, self.0.upcast(), list)
                .await
        }

        /// The roles that name it. Those that name a group above it cover it too.
        async fn roles(&self, ctx: &Context<'_>, list: ListArguments) -> Result<Connection<Role>> {
            Api(ctx)
                .nested(Route::Owners(Relation::DeviceGroups), self.0.upcast(), list)
                .await
        }
    }
);

/// A new device group.
#[derive(InputObject)]
struct CreateDeviceGroupInput {
    /// An id from another system. One is generated if it is omitted.
    id: Option<Id<model::DeviceGroup>>,
    /// What people call it.
    name: String,
    /// What it is for.
    description: Option<String>,
    /// The group to put it under, in the same client.
    parent: Option<IdRef>,
    /// The first members, from the same client.
    devices: Option<Vec<IdRef>>,
}

/// An omitted field stays as it is. Null clears a field that can be null, and otherwise counts as omitted.
#[derive(InputObject)]
struct UpdateDeviceGroupInput {
    /// A new name.
    name: Option<String>,
    /// What it is for.
    description: MaybeUndefined<String>,
}

impl From<IdRef> for ParentRef {
    fn from(input: IdRef) -> Self {
        Self {
            id: input.id.cast(),
        }
    }
}

#[derive(Default)]
pub struct DeviceGroupQuery;

query_fields!(
    #[Object]
    impl DeviceGroupQuery {
        /// The device group with this id, or null.
        async fn device_group(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "The device group's id.")] id: Id<model::DeviceGroup>,
        ) -> Found<DeviceGroup> {
            Api(ctx).find(id).await
        }
    }

    #[connections]
    impl DeviceGroupQuery {
        /// The device groups that the caller may view.
        async fn device_groups(
            &self,
            ctx: &Context<'_>,
            list: ListArguments,
            #[graphql(desc = "Only those of this client.")] client_id: Option<TenantId>,
            #[graphql(desc = "Only the children of this group.")] parent_id: Option<
                Id<model::DeviceGroup>,
            >,
        ) -> Result<Connection<DeviceGroup>> {
            let criteria = [
                client_id.map(Criterion::OwnedBy),
                parent_id.map(Criterion::ChildOf),
            ];
            Api(ctx).list(criteria, list).await
        }
    }
);

#[derive(Default)]
pub struct DeviceGroupMutation;

#[Object]
impl DeviceGroupMutation {
    /// Creates a device group. It takes `devices:manage` through a role with `allDevices` there. Under
    /// a parent, it also takes what putting any of the client's devices in that parent does.
    async fn create_device_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The client that it will belong to.")] client_id: TenantId,
        #[graphql(desc = "Its fields.")] input: CreateDeviceGroupInput,
    ) -> Result<DeviceGroup> {
        let command = Command::create(client_id, input.id, move |group, edits| {
            group.name = input.name;
            group.description = input.description;
            group.parent = input.parent.map(Into::into);
            edits.add(
                Relation::DeviceGroupMembers,
                &references(input.devices.unwrap_or_default()),
            );
        });
        Api(ctx).write(command).await
    }

    /// Changes a device group's name or description. Files find it by name, so renaming it takes what
    /// putting any of its client's devices in it does.
    async fn update_device_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The device group's id.")] id: Id<model::DeviceGroup>,
        #[graphql(desc = "The fields to change.")] input: UpdateDeviceGroupInput,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<DeviceGroup> {
        let command = Command::update(id, move |group, _| {
            set(&mut group.name, input.name);
            input.description.update_to(&mut group.description);
        })
        .touching([]);
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Moves a device group, with all below it. Cycles and nesting past 32 levels are refused.
    async fn move_device_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The device group's id.")] id: Id<model::DeviceGroup>,
        #[graphql(desc = "Its new parent. Without one, it moves to the top.")] parent: Option<
            IdRef,
        >,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<DeviceGroup> {
        let command =
            Command::update(id, |group, _| group.parent = parent.map(Into::into)).touching([]);
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Deletes a device group without children, and removes it from the roles that name it. Returns its id.
    async fn delete_device_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The device group's id.")] id: Id<model::DeviceGroup>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<AnyId> {
        Api(ctx).delete(id, expected_version).await
    }

    /// Adds devices to a group. Repeating it is harmless.
    async fn add_devices_to_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The group's id.")] group_id: Id<model::DeviceGroup>,
        #[graphql(desc = "The devices' ids.")] device_ids: Vec<AnyId>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<DeviceGroup> {
        let command = Command::add_members(
            group_id,
            Relation::DeviceGroupMembers,
            "deviceIds",
            device_ids,
        );
        Api(ctx).write(command.expecting(expected_version)).await
    }

    /// Removes devices from a group. Repeating it is harmless.
    async fn remove_devices_from_group(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The group's id.")] group_id: Id<model::DeviceGroup>,
        #[graphql(desc = "The devices' ids.")] device_ids: Vec<AnyId>,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<DeviceGroup> {
        let command = Command::remove_members(group_id, Relation::DeviceGroupMembers, device_ids);
        Api(ctx).write(command.expecting(expected_version)).await
    }
}
