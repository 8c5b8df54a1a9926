//! Lists the keys with which directories provision tenants.

use super::list::{Objects, slice};
use super::{Criterion, Filter, Session};
use crate::model::paging::{Paging, Slice};
use crate::model::{Id, Kind, Result, TenantId};

impl Session {
    /// Those that the caller may view, revoked and expired ones too.
    pub(crate) async fn provisioning_keys(
        &self,
        tenant: Option<TenantId>,
        paging: &Paging,
    ) -> Result<Objects> {
        let mut filter = Filter::new(Kind::ApiKey, tenant.map(Criterion::OwnedBy));
        self.check_filter(&filter).await?;
        let restricted = self.restricts_filtered(&filter).await?;
        filter.criteria.push(Criterion::KeyOf(Id::default()));
        let page = slice(self.reader(), self.authority().await?, filter, paging).await?;
        Ok(Slice { restricted, ..page })
    }
}
