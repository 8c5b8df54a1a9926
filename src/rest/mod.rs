//! OpsRamp's role API. This layer only translates: every rule is the service's.

mod bodies;
mod filter;
mod input;
mod items;
mod lists;
mod openapi;
mod paging;
mod roles;
mod routes;

use serde_json::Value;
use tokio::time::Instant;

pub use bodies::{Failure, Token};
pub use openapi::description;
pub use routes::{DESCRIPTION_PATH, ROUTES, Route, TENANT_PATH, TOKEN_PATHS};

use crate::access::Visible;
use crate::model::{AnyId, Error, Fault, Kind, Object, Result, TenantId};
use crate::service::Session;
use routes::Operation;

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

/// A parameter of the address.
pub struct Parameter {
    pub name: String,
    pub value: String,
    /// The same, but a `+` that was not escaped stays one instead of becoming a space.
    pub literal: String,
}

impl Call {
    /// The body of the answer, which is JSON or empty.
    pub async fn answer(&self, route: &Route, body: Value) -> Result<Vec<u8>> {
        match (route.operation, self.parameters.first()) {
            (Operation::Search(kind), _) => self.search(kind).await,
            (Operation::Minimal(kind), _) => self.minimal(kind).await,
            (_, Some(parameter)) => Err(parameter.unknown()),
            (Operation::Get(Kind::Role), _) => self.get_role().await,
            (Operation::Get(kind), _) => {
                let object = self.object(kind).await?;
                Ok(serde_json::to_vec(&items::Item::detailed(&object))?)
            }
            (Operation::CreateRole, _) => self.create_role(body).await,
            (Operation::UpdateRole, _) => self.update_role(body).await,
            (Operation::DeleteRole, _) => self.delete_role().await,
        }
    }

    /// The object that the address names. Under another tenant than its own, it is not found.
    async fn object(&self, kind: Kind) -> Result<Visible<Object>> {
        let object = self.session.object(kind, &self.id).await?;
        let belongs = match kind {
            Kind::Client => self.is_under_partner(),
            _ => *object.owner() == self.tenant,
        };
        belongs
            .then_some(object)
            .ok_or_else(|| Error::not_found(kind, &self.id))
    }

    fn is_under_partner(&self) -> bool {
        self.tenant.as_str() == self.session.partner().as_str()
    }

    /// Refuses an answer that is too large, before it is written out.
    fn check_size(&self, values: usize) -> Result<()> {
        let limit = self.max_answer_values;
        if values <= limit {
            return Ok(());
        }
        Err(Error::LimitExceeded(format!(
            "the answer would hold more than {limit} values: ask for smaller pages, \
             or for fewer fields through GraphQL"
        )))
    }
}

impl Parameter {
    /// Ignoring one could turn a mistyped filter into a list of everything.
    fn unknown(&self) -> Error {
        self.invalid("is not a parameter of this route")
    }

    fn invalid(&self, message: impl Into<String>) -> Error {
        Error::violation(self.name.as_str(), Fault::Invalid, message)
    }
}

/// About as many values as GraphQL counts for an object with its usual fields.
fn values_in(object: &Object) -> usize {
    const FIELDS: usize = 5;
    const BYTES_PER_VALUE: usize = 64;
    FIELDS + object.text_size() / BYTES_PER_VALUE
}
