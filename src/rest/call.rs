use tokio::time::Instant;

use super::parameter::Parameter;
use crate::access::Visible;
use crate::model::{AnyId, Error, Kind, Object, Result, TenantId};
use crate::service::Session;

/// One request of a signed-in caller.
pub struct Call {
    pub session: Session,
    pub tenant: TenantId,
    /// Empty if the route has none.
    pub id: AnyId,
    pub parameters: Vec<Parameter>,
    pub max_answer_values: usize,
    /// When the request will be given up.
    pub deadline: Instant,
    pub request_id: std::sync::Arc<str>,
}

impl Call {
    /// The object that the address names. Under another tenant than its own, it is not found.
    pub(super) async fn object(&self, kind: Kind) -> Result<Visible<Object>> {
        let object = self.session.object(kind, &self.id).await?;
        let belongs = match kind {
            Kind::Client => self.is_under_partner(),
            _ => *object.owner() == self.tenant,
        };
        belongs
            .then_some(object)
            .ok_or_else(|| Error::not_found(kind, &self.id))
    }

    pub(super) fn is_under_partner(&self) -> bool {
        self.tenant.as_str() == self.session.partner().as_str()
    }
}
