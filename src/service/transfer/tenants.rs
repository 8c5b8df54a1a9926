//! Finds a tenant by its id or its name.

use super::error::ImportError;
use crate::model::spacing::with_plain_spaces;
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

    pub fn of_option(&self, flag: &str, text: &str) -> Result<TenantId, ImportError> {
        self.of_cell(text)
            .map_err(|why| ImportError::Unreadable(format!("{flag}: {why}")))
    }

    pub fn of_cell(&self, text: &str) -> Result<TenantId, String> {
        match self.meant_by(text) {
            [] => Err(format!("no tenant has the id or name {text:?}")),
            [only] => Ok(only.clone()),
            [first, other, ..] => Err(format!(
                "{text:?} could be the tenant {first:?} or {other:?}: give its id, or --tenant"
            )),
        }
    }

    /// An id wins, because a client's own administrator may choose its name.
    pub fn meant_by(&self, text: &str) -> &[TenantId] {
        if let Some(id) = self.ids.get(&text.into()) {
            return std::slice::from_ref(id);
        }
        let named = |name: &str| self.by_name.get(&visible_form(name));
        let named = named(text).or_else(|| named(&with_plain_spaces(text)));
        named.map_or(&[], Vec::as_slice)
    }
}
