//! What History, Review and Check share: whom a question concerns, and why it has no answer.

use super::call::Call;
use super::partial::Gap;
use crate::access::{Right, TenantSet};
use crate::model::{Error, Fault, Kind, Result, TenantId};
use crate::service::Session;

impl Call<'_> {
    /// None for the provider's people.
    pub(super) fn client_of_viewer(&self) -> Option<TenantId> {
        Some(self.viewer.user.owner().clone()).filter(|it| it != self.partner())
    }

    /// The tenants whose people and roles bear on a question about `tenant`, or about all there is.
    pub(super) fn concerned(&self, tenant: Option<&TenantId>) -> TenantSet {
        match tenant.cloned().or_else(|| self.client_of_viewer()) {
            Some(tenant) => TenantSet::one(&tenant).with(self.partner(), true),
            None => TenantSet::everything(),
        }
    }

    /// None if the caller may view all of these.
    pub(super) fn gap_in_view(&self, kinds: &[Kind], tenants: &TenantSet) -> Option<Gap> {
        let lacks = |kind: &&Kind| {
            let is_of_clients = kind.belongs_to_client() || **kind == Kind::Client;
            let mut held = self.viewer.tenants_with(Right::ViewAll(**kind));
            if is_of_clients {
                held = held.with(self.partner(), true);
            }
            !tenants.is_subset(&held)
        };
        let needs = Vec::from_iter(kinds.iter().filter(lacks).map(|it| Right::ViewAll(*it)));
        self.gap(!needs.is_empty(), &needs, tenants)
    }

    /// `needs`, and what it takes to ask about the date in the form.
    pub(super) fn needs_then(&self, needs: impl IntoIterator<Item = Right>) -> Vec<Right> {
        let for_past = self.input.get("at").map(|_| Right::Audit);
        needs.into_iter().chain(for_past).collect()
    }

    /// Like `session_at`, but its refusal names no time in UTC.
    pub(super) async fn session_then(&self) -> Result<Session> {
        if self.time("at")?.is_some_and(|it| it > self.session.now()) {
            let message = "must not lie in the future";
            return Err(Error::violation("at", Fault::Invalid, message));
        }
        self.session_at().await
    }

    /// The service's refusals of a question have ids and the API's words.
    pub(super) fn in_plain_words(&self, error: Error) -> Error {
        let is_past = ["at", "since", "until"]
            .iter()
            .any(|it| self.input.get(it).is_some());
        let not_found = match is_past {
            true => "what you asked about did not exist at that time, or is hidden from you",
            false => "what you asked about no longer exists, or is hidden from you",
        };
        let forbidden = match is_past {
            true => {
                "you lack a right that this takes. Asking about the past takes the rights to \
                     read the history (audit:view), to check access (access:check) and to view \
                     what you ask about"
            }
            false => "you lack the right to check this person's access (access:check)",
        };
        match error {
            Error::NotFound(_) => Error::NotFound(not_found.to_owned()),
            Error::Forbidden(_) => Error::Forbidden(forbidden.to_owned()),
            other => other,
        }
    }
}
