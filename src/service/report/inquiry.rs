//! One caller looking at one moment.

use std::sync::Arc;

use crate::access::{Authority, Selection, TenantSet, Visible};
use crate::model::{AnyId, Error, Kind, Map, Object, PartnerId, Result, Set, TenantId, Timestamp};
use crate::service::past::{past_is_restricted, reader_as_of, retrospect};
use crate::service::visibility::{tenant_not_found, visible_objects};
use crate::service::{Operator, Session};
use crate::store::Reader;

#[derive(Clone)]
pub struct Inquiry {
    pub reader: Reader,
    pub caller: Arc<Authority>,
    pub now: Timestamp,
}

impl Inquiry {
    pub async fn of_session(session: &Session) -> Result<Self> {
        let (reader, caller) = session.snapshot().await?;
        let now = session.now();
        Ok(Self {
            reader,
            caller,
            now,
        })
    }

    pub async fn of_operator(
        operator: &Operator<'_>,
        partner: &PartnerId,
        at: Option<Timestamp>,
    ) -> Result<Self> {
        let (mut reader, now) = (
            operator.0.store.snapshot(partner).await?,
            operator.0.clock.now(),
        );
        if reader
            .object(Kind::Partner, &partner.cast())
            .await?
            .is_none()
        {
            return Err(Error::not_found(Kind::Partner, &partner.cast()));
        }
        if let Some(instant) = at {
            reader = reader_as_of(&reader, instant, now).await?;
        }
        Ok(Self {
            reader,
            caller: Arc::new(Authority::of_operator(&partner.cast())),
            now: at.unwrap_or(now),
        })
    }

    pub async fn visible(
        &self,
        kind: Kind,
        ids: impl IntoIterator<Item = AnyId>,
    ) -> Result<Map<AnyId, Visible<Object>>> {
        let ids = Vec::from_iter(Set::from_iter(ids));
        visible_objects(&self.reader, &self.caller, kind, &ids).await
    }

    /// A tenant is known to whoever views it or its users.
    pub async fn require_tenant(&self, tenant: &TenantId) -> Result<()> {
        let (reader, caller) = (&self.reader, &self.caller);
        let mut is_known = caller.knows_tenant(tenant, Kind::User);
        if is_known && *tenant != reader.partner_tenant() {
            let past = retrospect(reader, caller).await?;
            is_known = match past.is_none_or(|it| it.knows_all_in(Kind::User, tenant)) {
                true => reader.get(tenant).await?.is_some(),
                false => !self
                    .visible(Kind::Client, [tenant.cast()])
                    .await?
                    .is_empty(),
            };
        }
        is_known
            .then_some(())
            .ok_or_else(|| tenant_not_found(tenant))
    }

    /// Whether the caller may view all of these kinds in these tenants.
    pub async fn views_whole(&self, kinds: &[Kind], tenants: &TenantSet) -> Result<bool> {
        Ok(kinds
            .iter()
            .all(|kind| self.caller.views_whole(*kind, tenants))
            && !past_is_restricted(&self.reader, &self.caller, kinds, tenants).await?)
    }
}

/// What `selection` has in `tenants`, and perhaps some objects that it names elsewhere.
pub fn narrowed(selection: &Selection, tenants: &TenantSet) -> Selection {
    Selection {
        tenants: selection.tenants.intersection(tenants),
        ..selection.clone()
    }
}
