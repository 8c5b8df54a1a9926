//! Lists of what a tenant owns or can put into a role.

use super::call::Call;
use super::cost::values_in;
use super::filter;
use super::items::Item;
use super::paging::Paging;
use crate::model::{Error, Kind, Result, limits};
use crate::service::budget::Budget;
use crate::service::{Criterion, Numbered};

/// As many as one of a role's lists can take.
const UNPAGED: usize = limits::REFERENCES_PER_LIST;

impl Call {
    pub(super) async fn search(&self, kind: Kind, budget: &Budget) -> Result<Vec<u8>> {
        let (criteria, paging) = self.read_parameters(kind)?;
        let restricted = self.session.restricts_list(kind, &criteria).await?;
        let found = self.find(kind, criteria, &paging).await?;
        let items = items(&found, budget).await?;
        let page = paging.page(items, found.total, restricted);
        Ok(serde_json::to_vec(&page)?)
    }

    /// A bare list cannot say that more follows, so it is whole unless a page is asked for.
    pub(super) async fn minimal(&self, kind: Kind, budget: &Budget) -> Result<Vec<u8>> {
        let (criteria, paging) = self.read_parameters(kind)?;
        let whole = !paging.asks_for_a_page();
        let paging = match whole {
            true => paging.with_size(UNPAGED),
            false => paging,
        };
        let found = self.find(kind, criteria, &paging).await?;
        if whole && found.total > UNPAGED as u64 {
            return Err(Error::LimitExceeded(format!(
                "the list holds more than {UNPAGED} items: ask with pageNo and pageSize"
            )));
        }
        Ok(serde_json::to_vec(&items(&found, budget).await?)?)
    }

    fn read_parameters(&self, kind: Kind) -> Result<(Vec<Criterion>, Paging)> {
        let (mut criteria, mut paging) =
            (Vec::from_iter(self.under_tenant(kind)?), Paging::default());
        for parameter in &self.parameters {
            match parameter.name.as_str() {
                "queryString" => filter::read(kind, parameter, &mut criteria)?,
                // It asks for monitoring data, of which there is none.
                "includeStatus" if kind == Kind::Device => {}
                _ => paging.read(kind, parameter)?,
            }
        }
        Ok((criteria, paging))
    }

    /// What it means for an object of `kind` to be under the tenant in the address.
    fn under_tenant(&self, kind: Kind) -> Result<Option<Criterion>> {
        let tenant = self.tenant.clone();
        match kind {
            Kind::Client if self.is_under_partner() => Ok(None),
            Kind::Client => Err(Error::not_found(Kind::Partner, &tenant.cast())),
            Kind::PermissionSet => Ok(Some(Criterion::UsableIn(tenant))),
            _ if kind.belongs_to_client() && self.is_under_partner() => Ok(None),
            _ => Ok(Some(Criterion::OwnedBy(tenant))),
        }
    }

    async fn find(
        &self,
        kind: Kind,
        criteria: Vec<Criterion>,
        paging: &Paging,
    ) -> Result<Numbered> {
        let (order, skip, size) = (paging.order, paging.skip(), paging.size());
        self.session
            .numbered(kind, criteria, order, skip, size)
            .await
    }
}

async fn items(found: &Numbered, budget: &Budget) -> Result<Vec<Item>> {
    let values = found.items.iter().map(|it| values_in(it)).sum();
    budget.spend(values).await?;
    Ok(found.items.iter().filter_map(Item::detailed).collect())
}
