//! Sends a call to the code for its route.

use serde_json::Value;

use super::call::Call;
use super::cost::TOO_LARGE_ADVICE;
use super::items::Item;
use super::routes::{Operation, Route};
use crate::model::{Kind, Result};
use crate::service::budget::{Budget, Budgets};

impl Call {
    /// The body of the answer, which is JSON or empty.
    pub async fn answer(&self, route: &Route, body: Value) -> Result<Vec<u8>> {
        let budget = self.open_budget(&Budgets::new(self.max_answer_values));
        self.answer_within(&budget, route, body).await
    }

    pub(crate) fn open_budget(&self, budgets: &Budgets) -> Budget {
        budgets.open(self.session.caller_id(), TOO_LARGE_ADVICE)
    }

    /// For a server, whose large answers take turns across all of its requests.
    pub(crate) async fn answer_within(
        &self,
        budget: &Budget,
        route: &Route,
        body: Value,
    ) -> Result<Vec<u8>> {
        match (route.operation, self.parameters.first()) {
            (Operation::Search(kind), _) => self.search(kind, budget).await,
            (Operation::Minimal(kind), _) => self.minimal(kind, budget).await,
            (_, Some(parameter)) => Err(parameter.unknown()),
            (Operation::Get(Kind::Role), _) => self.get_role(budget).await,
            (Operation::Get(kind), _) => {
                let object = self.object(kind).await?;
                Ok(serde_json::to_vec(&Item::detailed(&object))?)
            }
            (Operation::CreateRole, _) => self.create_role(body, budget).await,
            (Operation::UpdateRole, _) => self.update_role(body, budget).await,
            (Operation::DeleteRole, _) => self.delete_role().await,
        }
    }
}
