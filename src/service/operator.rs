//! What the command line does. It spans partners, and no role limits it.

use std::path::Path;
use std::slice;
use std::sync::Arc;

use super::draft::Draft;
use super::validate::{Known, validate};
use super::visibility::tenant_not_found;
use super::{IssuedKey, Service};
use crate::access::Approved;
use crate::model::{
    ApiKey, Change, Entity, Error, Id, Kind, Object, PartnerId, Record, Result, Source, TenantId,
    Timestamp, User,
};
use crate::store::{Criterion, Spread, Window, Writer};

pub struct Operator<'a>(pub(super) &'a Service);

impl Service {
    pub fn operator(&self) -> Operator<'_> {
        Operator(self)
    }
}

impl Operator<'_> {
    pub async fn partners(&self) -> Result<Vec<PartnerId>> {
        self.0.store.partners().await
    }

    /// Copies a live SQLite database, with all its partners, into an empty file.
    pub async fn copy_database(&self, file: &Path) -> Result<()> {
        self.0.store.copy_into(file).await
    }

    pub(crate) async fn require_partner(&self, partner: &PartnerId) -> Result<()> {
        let head = self.0.store.head(partner).await?;
        head.map(drop)
            .ok_or_else(|| Error::not_found(Kind::Partner, &partner.cast()))
    }

    /// With its keys, sessions and history. Returns how many rows each table has.
    pub(crate) async fn copy_partner(
        &self,
        partner: &PartnerId,
        target: &Service,
    ) -> Result<Vec<(&'static str, usize)>> {
        self.0.store.copy_partner(partner, &target.store).await
    }

    pub(crate) async fn distribute(&self, shards: u16) -> Result<Spread> {
        self.0.store.distribute(shards).await
    }

    pub async fn create_key(
        &self,
        partner: &PartnerId,
        user: &Id<User>,
        name: Option<String>,
        expires_at: Option<Timestamp>,
    ) -> Result<IssuedKey> {
        let writer = self.write(partner).await?;
        let owner = writer.reader().get(user).await?;
        let owner = owner.ok_or_else(|| Error::not_found(Kind::User, &user.cast()))?;
        let issued = IssuedKey::generate(partner)?;
        let key = issued.stored(user, name, expires_at);
        let change = self.new_key(&writer, key, owner.tenant.clone()).await?;
        self.commit(writer, vec![change]).await?;
        Ok(issued)
    }

    pub(crate) async fn create_provisioning_key(
        &self,
        partner: &PartnerId,
        tenant: TenantId,
        name: Option<String>,
        expires_at: Option<Timestamp>,
    ) -> Result<IssuedKey> {
        let writer = self.write(partner).await?;
        if tenant != partner.cast() && writer.reader().get(&tenant).await?.is_none() {
            return Err(tenant_not_found(&tenant));
        }
        let issued = IssuedKey::generate(partner)?;
        let key = issued.stored(&Id::default(), name, expires_at);
        let change = self.new_key(&writer, key, tenant).await?;
        self.commit(writer, vec![change]).await?;
        Ok(issued)
    }

    pub async fn keys(
        &self,
        partner: &PartnerId,
        user: Option<Id<User>>,
    ) -> Result<Vec<Arc<ApiKey>>> {
        self.require_partner(partner).await?;
        let reader = self.0.store.read(partner).await?;
        let criteria: Vec<_> = user.map(Criterion::KeyOf).into_iter().collect();
        let keys = reader
            .list(Kind::ApiKey, &criteria, &Window::default())
            .await?;
        Ok(keys.iter().filter_map(ApiKey::of).cloned().collect())
    }

    /// Whether the partner has such a key.
    pub async fn revoke_key(&self, partner: &PartnerId, id: &Id<ApiKey>) -> Result<bool> {
        let writer = self.write(partner).await?;
        let Some(key) = writer.reader().get(id).await? else {
            return Ok(false);
        };
        let revoked = ApiKey {
            revoked_at: key.revoked_at.or(Some(self.0.clock.now())),
            ..ApiKey::clone(&key)
        };
        let change = Change::Update {
            before: Object::ApiKey(key).into(),
            after: Object::from(revoked).into(),
        };
        self.commit(writer, vec![change]).await.map(|()| true)
    }

    pub(super) async fn new_key(
        &self,
        writer: &Writer,
        key: ApiKey,
        tenant: TenantId,
    ) -> Result<Change> {
        let created_at = self.0.clock.now();
        let key = Object::from(ApiKey {
            tenant,
            created_at,
            ..key
        });
        let mut draft = Draft::new(Record::from(key), Some(created_at));
        validate(
            writer.reader(),
            slice::from_mut(&mut draft),
            &Known::default(),
        )
        .await?;
        let (record, violations) = draft.finish();
        violations.into_result().map(|()| Change::Create(record))
    }

    async fn write(&self, partner: &PartnerId) -> Result<Writer> {
        let writer = self.0.store.write(partner).await?;
        writer.ok_or_else(|| Error::not_found(Kind::Partner, &partner.cast()))
    }

    pub(super) async fn commit(&self, writer: Writer, changes: Vec<Change>) -> Result<()> {
        let approved = Approved::by_operator(Source::CommandLine, changes);
        writer
            .commit(&approved, self.0.clock.now(), &|_| {})
            .await
            .map(drop)
    }
}
