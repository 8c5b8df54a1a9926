//! Carries out a POST, PUT or PATCH.
//!
//! A directory repeats a refused request in every cycle, so a fault in it would keep a leaver in for
//! good. What a request takes away is therefore stored even when the rest of it is refused.

use std::sync::Arc;

use axum::http::StatusCode;

use super::call::{Answer, Call};
use super::failure::{Failure, FirstFault, Outcome};
use super::selection::Selection;
use super::target::{Commands, Target};
use super::{group, operation, user};
use crate::access::Visible;
use crate::model::{AnyId, Error, Kind, Object, limits};
use crate::service::{Command, Session, SkipReason, Written};
use crate::spans;

/// One request can skip more members than the log has room for.
const SKIPS_LOGGED: usize = 100;

impl Call<'_> {
    pub(super) async fn write(mut self, target: Target) -> Outcome<Answer> {
        let mut fault = FirstFault::default();
        let selection = fault.note(Selection::read(&self.parameters));
        let selection = selection.unwrap_or_default();
        let commands = {
            // It can be large, and is not needed while the write waits.
            let body = std::mem::take(&mut self.body);
            let operations = match target.is_whole {
                true => operation::of_resource(&body, &mut fault),
                false => operation::of_patch(&body, &mut fault),
            };
            match target.kind {
                Kind::User => user::commands(&target, operations, &mut fault),
                _ => group::commands(&target, operations, &mut fault),
            }
        };
        let (creates, patches_group) = (
            target.id.is_none(),
            target.kind == Kind::UserGroup && !target.is_whole,
        );
        let write = Write {
            session: self.session.clone(),
            request_id: self.request_id.clone(),
            target,
        };
        // In a task of its own, so that running out of time loses neither the removal nor the log.
        let task = tokio::spawn(spans::carry(Box::pin(write.run(commands, fault))));
        let written = task.await.map_err(Error::internal)??;

        // A group can be large, and its directory does not need it back.
        if patches_group && !selection.names_attributes() {
            return Ok(Answer::NO_CONTENT);
        }
        self.session = written.session;
        let location = self.base().location_of(&written.object);
        let mut answer = self.show_written(written.object, &selection).await?;
        if creates {
            (answer.status, answer.location) = (StatusCode::CREATED, Some(location));
        }
        Ok(answer)
    }

    /// A stored write is a success. Members that do not fit in an answer are left out, not left empty.
    async fn show_written(
        &self,
        object: Visible<Object>,
        selection: &Selection,
    ) -> Outcome<Answer> {
        match self.show(object.clone(), selection).await {
            Err(Failure::Other(Error::LimitExceeded(_))) => {
                let record = self
                    .session
                    .provisioned_records(&[object], false)
                    .await?
                    .pop();
                let mut resource = record.map(|it| self.base().show(&it)).unwrap_or_default();
                if let Some(attributes) = resource.as_object_mut() {
                    attributes.shift_remove("members");
                }
                Ok(Answer::ok(selection.apply(resource)))
            }
            outcome => outcome,
        }
    }
}

struct Write {
    session: Session,
    request_id: Arc<str>,
    target: Target,
}

impl Write {
    async fn run(self, commands: Commands, fault: FirstFault) -> Outcome<Written> {
        let refusal = match fault.into_failure() {
            Some(failure) => failure,
            None => match self.session.write(commands.whole).await {
                Ok(written) => {
                    let declared = commands.declared_groups.into_iter();
                    let mut skipped = Vec::from_iter(declared.map(|id| (id, SkipReason::IsGroup)));
                    skipped.extend(commands.skipped.get().into_iter().flatten().cloned());
                    self.log_skips(written.object.id_text(), &skipped);
                    return Ok(written);
                }
                Err(error @ Error::Violations(_)) => error.into(),
                Err(error) => return Err(error.into()),
            },
        };
        Err(match commands.removal {
            Some(removal) => self.remove_despite(refusal, removal).await,
            None => refusal,
        })
    }

    /// The answer stays a refusal, or the directory would take the rest for stored.
    async fn remove_despite(&self, refusal: Failure, removal: Command) -> Failure {
        match self.session.write(removal).await {
            Ok(written) => {
                tracing::warn!(
                    request_id = &*self.request_id,
                    tenant = self.target.tenant.as_str(),
                    id = written.object.id_text(),
                    "only the removal in a refused request was stored"
                );
                Failure::ButForRemoval(Box::new(refusal))
            }
            // A lock-out, which the refused part may have been meant to prevent.
            Err(Error::Conflict(_)) => refusal,
            Err(error) => error.into(),
        }
    }

    fn log_skips(&self, group: &str, skipped: &[(AnyId, SkipReason)]) {
        for (id, reason) in skipped.iter().take(SKIPS_LOGGED) {
            let member = String::from_iter(id.as_str().chars().take(limits::ID));
            tracing::warn!(
                request_id = &*self.request_id,
                tenant = self.target.tenant.as_str(),
                group,
                member = member.as_str(),
                reason = match reason {
                    SkipReason::IsGroup => "group",
                    SkipReason::Unknown => "unknown",
                },
                total = skipped.len(),
                "member skipped"
            );
        }
    }
}
