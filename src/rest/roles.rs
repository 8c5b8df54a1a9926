//! Reading and writing one role.

use serde_json::Value;
use tokio::time::timeout_at;

use super::bodies::{ListEntry, Lists, WholeRole};
use super::call::Call;
use super::cost::values_in;
use super::input::RoleInput;
use super::items::Item;
use crate::access::Visible;
use crate::model::{Error, Fault, Kind, Object, Result, Role};
use crate::service::budget::Budget;
use crate::service::{Command, Session, Written};

impl Call {
    /// The version is read before the lists, so lists that are newer cannot be posted back with it.
    pub(super) async fn get_role(&self, budget: &Budget) -> Result<Vec<u8>> {
        let role = self.object(Kind::Role).await?;
        let lists = self.lists_of(&self.session, &role, budget).await?;
        write_out(&role, lists)
    }

    pub(super) async fn create_role(&self, body: Value, budget: &Budget) -> Result<Vec<u8>> {
        let input = RoleInput::read(body, &self.tenant)?;
        let command = Command::create(self.tenant.clone(), input.id.clone(), |role, edits| {
            input.apply(role, edits)
        });
        self.write(command, budget).await
    }

    pub(super) async fn update_role(&self, body: Value, budget: &Budget) -> Result<Vec<u8>> {
        let input = RoleInput::read(body, &self.tenant)?;
        if input.id.as_ref().is_some_and(|id| id.cast() != self.id) {
            let message = "is not the role in the address";
            return Err(Error::violation("uniqueId", Fault::Contradictory, message));
        }
        let version = input.version;
        let command = Command::update(self.id.cast(), |role, edits| input.apply(role, edits));
        self.write(
            command.under(self.tenant.clone()).expecting(version),
            budget,
        )
        .await
    }

    pub(super) async fn delete_role(&self) -> Result<Vec<u8>> {
        let command = Command::delete::<Role>(self.id.cast()).under(self.tenant.clone());
        self.session.write(command).await?;
        Ok(Vec::new())
    }

    /// A stored write is a success, whatever happens next. Lists that cannot be read are left out,
    /// not left empty, so that posting the answer back keeps them.
    async fn write(&self, command: Command, budget: &Budget) -> Result<Vec<u8>> {
        let Written { object, session } = self.session.write(command).await?;
        let read = async {
            session.object(Kind::Role, &object.id()).await?;
            self.lists_of(&session, &object, budget).await
        };
        let lists = timeout_at(self.deadline, read)
            .await
            .ok()
            .and_then(|read| read.inspect_err(|error| error.log(&self.request_id)).ok());
        write_out(&object, lists.unwrap_or_default())
    }

    async fn lists_of(
        &self,
        session: &Session,
        role: &Visible<Object>,
        budget: &Budget,
    ) -> Result<Lists> {
        let mut lists = Lists::default();
        for relation in Kind::Role.relations() {
            let entries = session
                .entries(relation, std::slice::from_ref(role))
                .await?;
            let entries = entries.into_iter().next().unwrap_or_default();
            let values = entries.iter().map(|it| values_in(&it.target)).sum();
            budget.spend(values).await?;
            lists.insert(
                relation.field(),
                entries.iter().map(ListEntry::of).collect(),
            );
        }
        Ok(lists)
    }
}

fn write_out(role: &Visible<Object>, lists: Lists) -> Result<Vec<u8>> {
    let role = Item::detailed(role);
    Ok(serde_json::to_vec(&WholeRole { role, lists })?)
}
