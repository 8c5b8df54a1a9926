//! What the command line does. It spans partners, and no role limits it.

use std::path::Path;
use std::slice;
use std::sync::Arc;

use serde_json::json;

use super::draft::Draft;
use super::transfer::plan_import;
use super::validate::{Known, validate};
use super::{Directory, ImportError, IssuedKey, Service};
use crate::access::Approved;
use crate::model::{
    ApiKey, Change, Entity, Error, Id, Kind, Object, PartnerId, Record, Result, Source, TenantId,
    Timestamp, User,
};
use crate::store::{Criterion, Window, Writer};

/// An id means the same here as in the demo, so that a copied example grants no more than it says.
const STANDARD_SETS: &str = include_str!("standard_permission_sets.json");

pub struct Operator<'a>(pub(super) &'a Service);

pub struct NewPartner {
    pub id: PartnerId,
    pub name: String,
    pub administrator_login: String,
}

impl NewPartner {
    pub const ADMINISTRATOR: &str = "USR0000000001";

    fn directory(&self) -> Result<Directory, ImportError> {
        let mut sets: Vec<serde_json::Value> =
            serde_json::from_str(STANDARD_SETS).map_err(Error::from)?;
        for set in &mut sets {
            set["tenantId"] = self.id.as_str().into();
        }
        let directory = json!({
            "partner": {"id": self.id, "name": self.name},
            "users": [{"id": Self::ADMINISTRATOR, "tenantId": self.id, "loginName": self.administrator_login}],
            "permissionSets": sets,
            "roles": [{
                "uniqueId": format!("ROLE-{}", uuid::Uuid::new_v4()),
                "tenantId": self.id,
                "name": "Partner Administrator",
                "defaultRole": true,
                "allClients": true,
                "allDevices": true,
                "allCredentials": true,
                "users": [{"id": Self::ADMINISTRATOR}],
                "permissions": [{"id": 11}],
            }],
        });
        Directory::parse(directory.to_string().as_bytes())
    }
}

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

    /// Founds a partner with the standard permission sets and a full administrator, whose key this
    /// returns.
    pub async fn init(&self, new: &NewPartner) -> Result<IssuedKey, ImportError> {
        let directory = new.directory()?;
        let writer = self.0.store.write_or_found(&new.id).await?;
        if writer
            .reader()
            .object(Kind::Partner, &new.id.cast())
            .await?
            .is_some()
        {
            let message = format!("{} already exists", Kind::Partner.describe(&new.id.cast()));
            return Err(Error::Conflict(message).into());
        }
        let now = self.0.clock.now();
        let (mut changes, _) = plan_import(writer.reader(), directory, now).await?;
        let issued = IssuedKey::generate(&new.id)?;
        let key = issued.stored(
            &NewPartner::ADMINISTRATOR.into(),
            Some("First key".to_owned()),
            None,
        );
        changes.push(self.new_key(&writer, key, new.id.cast()).await?);
        self.commit(writer, changes).await?;
        Ok(issued)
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

    pub async fn keys(
        &self,
        partner: &PartnerId,
        user: Option<Id<User>>,
    ) -> Result<Vec<Arc<ApiKey>>> {
        let reader = self.0.store.read(partner).await?;
        if reader
            .object(Kind::Partner, &partner.cast())
            .await?
            .is_none()
        {
            return Err(Error::not_found(Kind::Partner, &partner.cast()));
        }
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

    async fn new_key(&self, writer: &Writer, key: ApiKey, tenant: TenantId) -> Result<Change> {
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

    async fn commit(&self, writer: Writer, changes: Vec<Change>) -> Result<()> {
        let approved = Approved::by_operator(Source::CommandLine, changes);
        writer
            .commit(&approved, self.0.clock.now(), &|_| {})
            .await
            .map(drop)
    }
}
