//! Finds a tenant by its id or its name.

use super::error::ImportError;
use crate::model::{Error, Kind, Map, Result, Set, TenantId, visible_form};
use crate::store::{Reader, Window};

#[derive(Default)]
pub struct Tenants {
    ids: Set<TenantId>,
    by_name: Map<String, Vec<TenantId>>,
}

impl Tenants {
    /// The partner and its clients.
    pub async fn load(reader: &Reader) -> Result<Self> {
        let id = reader.partner().cast();
        let partner = reader.object(Kind::Partner, &id).await?;
        let partner = partner.ok_or_else(|| Error::not_found(Kind::Partner, &id))?;
        let clients = reader.list(Kind::Client, &[], &Window::default()).await?;
        let mut tenants = Self::default();
        for tenant in clients.into_iter().chain([partner]) {
            tenants.ids.insert(tenant.typed_id());
            let namesakes = tenants.by_name.entry(visible_form(tenant.name()));
            namesakes.or_default().push(tenant.typed_id());
        }
        Ok(tenants)
    }

    /// For `--tenant`. An id wins over a name here, so that every tenant can be named somehow.
    pub fn of_option(&self, text: &str) -> Result<TenantId, ImportError> {
        match self.ids.get(&text.into()) {
            Some(id) => Ok(id.clone()),
            None => self
                .of_cell(text)
                .map_err(|why| ImportError::Unreadable(format!("--tenant: {why}"))),
        }
    }

    pub fn of_cell(&self, text: &str) -> Result<TenantId, String> {
        let mut meant = self.meant_by(text);
        let first = meant.next();
        let first = first.ok_or_else(|| format!("no tenant has the id or name {text:?}"))?;
        match meant.find(|it| *it != first) {
            Some(other) => Err(format!(
                "{text:?} could be the tenant {first:?} or {other:?}: give its id, or --tenant"
            )),
            None => Ok(first.clone()),
        }
    }

    pub fn is_called(&self, tenant: &TenantId, text: &str) -> bool {
        self.meant_by(text).any(|it| it == tenant)
    }

    fn meant_by(&self, text: &str) -> impl Iterator<Item = &TenantId> {
        let named = self.by_name.get(&visible_form(text)).into_iter().flatten();
        self.ids.get(&text.into()).into_iter().chain(named)
    }
}
