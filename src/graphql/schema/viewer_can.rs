use async_graphql::{Context, Object};

use crate::access::Visible;
use crate::graphql::context::Api;
use crate::model::{self, Id, Kind, Result, TenantId, Timestamp};
use crate::service::Deed;
use crate::service::budget::BYTES_PER_VALUE;

/// Running the guards takes more memory than the answer does, so each counts as this many values.
const VALUES_PER_VERDICT: usize = 8;
const WITH_MEMBERS: [Kind; 3] = [Kind::Role, Kind::UserGroup, Kind::DeviceGroup];

pub struct ViewerCan(model::Object);

impl ViewerCan {
    pub fn of(object: &Visible<model::Object>) -> Self {
        match object.as_of() {
            // Nothing can be done to a past state, as to an id that nothing has.
            Some(_) => Self(model::Object::blank(
                object.kind(),
                &Id::default(),
                &Id::default(),
            )),
            None => Self(model::Object::clone(object)),
        }
    }

    /// Null unless the object is of one of these kinds.
    async fn if_among(
        &self,
        ctx: &Context<'_>,
        kinds: &[Kind],
        deed: Deed,
    ) -> Result<Option<bool>> {
        match kinds.contains(&self.0.kind()) {
            true => may(ctx, deed, &self.0).await.map(Some),
            false => Ok(None),
        }
    }
}

async fn may(ctx: &Context<'_>, deed: Deed, object: &model::Object) -> Result<bool> {
    if object.id_text().is_empty() {
        return Ok(false);
    }
    let api = Api(ctx);
    api.charge_for(0, VALUES_PER_VERDICT * BYTES_PER_VALUE)
        .await?;
    api.loaders()?.may(deed, object.clone()).await
}

/// Whether a write with valid input would succeed now. The write's own guards answer this.
#[Object]
impl ViewerCan {
    /// Change its name or another field that only describes it, or revoke a key. A change that gives
    /// more access, such as a new action in a permission set, may still be refused.
    async fn update(&self, ctx: &Context<'_>) -> Result<bool> {
        may(ctx, Deed::Update, &self.0).await
    }

    /// Delete it. This is also false while it is in use, or if the last full administrator would go.
    async fn delete(&self, ctx: &Context<'_>) -> Result<bool> {
        may(ctx, Deed::Delete, &self.0).await
    }

    /// Give a role to one more holder without expiry, add a member to a user group, or put any of its
    /// client's devices in a device group. Null for other kinds.
    async fn assign(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        self.if_among(ctx, &WITH_MEMBERS, Deed::Assign(None)).await
    }

    /// Take a holder off a role, or a member out of a group, unless that is the last full
    /// administrator. Null for other kinds.
    async fn unassign(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        self.if_among(ctx, &WITH_MEMBERS, Deed::Unassign).await
    }

    /// For a role that the caller holds the access of only for a time: the latest `expiresAt` with
    /// which they may assign it. Otherwise null.
    async fn assign_until(&self, ctx: &Context<'_>) -> Result<Option<Timestamp>> {
        let assign = |until| may(ctx, Deed::Assign(until), &self.0);
        if self.0.kind() != Kind::Role || assign(None).await? {
            return Ok(None);
        }
        let expiries = Api(ctx).session()?.own_expiries().await?;
        // A binary search: whoever may assign until one instant may until any earlier one.
        let (mut rest, mut latest) = (expiries.as_slice(), None);
        while let (later, [middle, earlier @ ..]) = rest.split_at(rest.len() / 2) {
            (rest, latest) = match assign(Some(*middle)).await? {
                true => (later, Some(*middle)),
                false => (earlier, latest),
            };
        }
        Ok(latest)
    }

    /// Switch a user or a client off. Null for other kinds.
    async fn deactivate(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        let kinds = [Kind::User, Kind::Client];
        self.if_among(ctx, &kinds, Deed::Deactivate).await
    }

    /// Issue a key for a user. Null for other kinds.
    async fn issue_api_key(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        self.if_among(ctx, &[Kind::User], Deed::Create(Kind::ApiKey))
            .await
    }

    /// What may be created in a client or in the partner. Null for other kinds.
    async fn create(&self, ctx: &Context<'_>) -> Result<Option<ViewerCanCreate<'_>>> {
        Api(ctx).charge_for(1, 0).await?;
        let is_tenant = matches!(self.0.kind(), Kind::Partner | Kind::Client);
        Ok(is_tenant.then_some(ViewerCanCreate(&self.0)))
    }
}

struct ViewerCanCreate<'a>(&'a model::Object);

macro_rules! creations {
    ($($(#[$doc:meta])* $field:ident: $kind:ident,)*) => {
        /// Whether the caller may create an object of each kind in one tenant. What it may name is not judged.
        #[Object]
        impl ViewerCanCreate<'_> {$(
            $(#[$doc])*
            async fn $field(&self, ctx: &Context<'_>) -> Result<bool> {
                may(ctx, Deed::Create(Kind::$kind), self.0).await
            }
        )*}
    };
}

creations! {
    /// A role. `previewRoleChange` tells whether they may give what it names.
    role: Role,
    /// A permission set.
    permission_set: PermissionSet,
    /// A user.
    user: User,
    /// A user group.
    user_group: UserGroup,
    /// A device. Never in the partner.
    device: Device,
    /// A device group. Never in the partner.
    device_group: DeviceGroup,
    /// A credential set. Never in the partner.
    credential_set: CredentialSet,
    /// A client. Only in the partner.
    client: Client,
}

#[derive(Default)]
pub struct ViewerCanQuery;

#[Object]
impl ViewerCanQuery {
    /// What the caller may do to a tenant, and create in it. An unknown one allows nothing.
    async fn viewer_can(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The partner or a client.")] tenant_id: TenantId,
    ) -> Result<ViewerCan> {
        let (loaders, id) = (Api(ctx).loaders()?, tenant_id.cast());
        let kind = match tenant_id.as_str() == loaders.session().partner().as_str() {
            true => Kind::Partner,
            false => Kind::Client,
        };
        // One may create users in a client without the right to view that client.
        Ok(match loaders.object(kind, id.clone()).await? {
            Some(tenant) => ViewerCan::of(&tenant),
            None => ViewerCan(model::Object::blank(kind, &id, &tenant_id)),
        })
    }
}
