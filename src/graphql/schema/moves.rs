use async_graphql::{Context, Object};
use futures_util::FutureExt;

use super::nodes::{Device, DeviceGroup, Role, User, UserGroup};
use crate::graphql::context::Api;
use crate::graphql::fast_path::List;
use crate::model::{self, Entity, Id, Result, TenantId};
use crate::service::{Command, MovePreview};

struct UserMovePreview(MovePreview);

/// What a user would leave behind. They hold nothing in their new tenant at first.
#[Object]
impl UserMovePreview {
    /// The groups that they would leave.
    async fn groups_left(&self, ctx: &Context<'_>) -> Result<List<UserGroup>> {
        Api(ctx).nodes(&Vec::from_iter(&self.0.groups_left)).await
    }

    /// The roles that they would lose, given directly or through a group.
    async fn roles_lost(&self, ctx: &Context<'_>) -> Result<List<Role>> {
        Api(ctx).nodes(&Vec::from_iter(&self.0.roles_lost)).await
    }

    /// Whether the caller's rights may leave entries out. It never tells whether there are any.
    fn restricted(&self) -> bool {
        self.0.restricted
    }
}

struct DeviceMovePreview(MovePreview);

/// How moving a device would change who reaches it. A partner's `CLIENT` role can be both lost and
/// gained: the old client's people lose the device, and the new one's gain it.
#[Object]
impl DeviceMovePreview {
    /// The groups that it would leave.
    async fn groups_left(&self, ctx: &Context<'_>) -> Result<List<DeviceGroup>> {
        Api(ctx).nodes(&Vec::from_iter(&self.0.groups_left)).await
    }

    /// The roles whose holders would no longer reach it through them.
    async fn roles_lost(&self, ctx: &Context<'_>) -> Result<List<Role>> {
        Api(ctx).nodes(&Vec::from_iter(&self.0.roles_lost)).await
    }

    /// The roles whose holders would come to reach it through them.
    async fn roles_gained(&self, ctx: &Context<'_>) -> Result<List<Role>> {
        Api(ctx).nodes(&Vec::from_iter(&self.0.roles_gained)).await
    }

    /// Whether the caller's rights may leave entries out. It never tells whether there are any.
    fn restricted(&self) -> bool {
        self.0.restricted
    }
}

fn command<T: Entity>(id: Id<T>, to: TenantId, expected_version: Option<i32>) -> Command {
    Command::move_to(T::KIND, id.cast(), to).expecting(expected_version)
}

async fn preview(ctx: &Context<'_>, command: Command) -> Result<MovePreview> {
    let session = Api(ctx).session()?;
    let preview = session.preview_move(command).boxed();
    Api(ctx).one_at_a_time(preview).await
}

#[derive(Default)]
pub struct MoveQuery;

#[Object]
impl MoveQuery {
    /// What `moveUser` would do, without writing it. It fails just as that would.
    async fn preview_user_move(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The user's id.")] id: Id<model::User>,
        #[graphql(desc = "The partner or client that they would belong to.")] tenant_id: TenantId,
    ) -> Result<UserMovePreview> {
        let command = command(id, tenant_id, None);
        preview(ctx, command).await.map(UserMovePreview)
    }

    /// What `moveDevice` would do, without writing it. It fails just as that would.
    async fn preview_device_move(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The device's id.")] id: Id<model::Device>,
        #[graphql(desc = "The client that it would belong to.")] client_id: TenantId,
    ) -> Result<DeviceMovePreview> {
        let command = command(id, client_id, None);
        preview(ctx, command).await.map(DeviceMovePreview)
    }
}

#[derive(Default)]
pub struct MoveMutation;

#[Object]
impl MoveMutation {
    /// Moves a user to another tenant with their id, history and keys. They leave every group and role.
    /// It takes the rights to delete them there and to create them here. Repeating it is harmless.
    async fn move_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The user's id.")] id: Id<model::User>,
        #[graphql(desc = "The partner or client that they will belong to.")] tenant_id: TenantId,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<User> {
        Api(ctx)
            .write(command(id, tenant_id, expected_version))
            .await
    }

    /// Moves a device to another client with its id and history. It leaves every group and role that
    /// names it. It takes the rights to delete it there and to create it here, and on the device, the
    /// actions of each role that would gain it. Repeating it is harmless.
    async fn move_device(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The device's id.")] id: Id<model::Device>,
        #[graphql(desc = "The client that it will belong to.")] client_id: TenantId,
        #[graphql(desc = "Refuse with `CONFLICT` unless it has this version.")]
        expected_version: Option<i32>,
    ) -> Result<Device> {
        Api(ctx)
            .write(command(id, client_id, expected_version))
            .await
    }
}
