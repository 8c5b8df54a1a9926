//! A new partner, with what it needs to be administered.

use serde_json::json;

use super::standard_sets::standard_sets;
use super::transfer::Plan;
use super::{Directory, ImportError, IssuedKey, Operator};
use crate::model::{Error, Kind, PartnerId, Result};

pub struct NewPartner {
    pub id: PartnerId,
    pub name: String,
    pub administrator_login: String,
}

impl NewPartner {
    pub const ADMINISTRATOR: &str = "USR0000000001";

    fn directory(&self) -> Result<Directory, ImportError> {
        let mut sets = standard_sets()?;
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

impl Operator<'_> {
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
        let mut plan = Plan::of_directory(writer.reader(), directory, now).await?;
        let mut changes = plan.all_changes(writer.reader()).await?;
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
}
