use std::sync::Arc;

use axum::http::{Method, StatusCode};
use serde_json::Value;

use super::failure::Outcome;
use super::resource::Base;
use super::selection::Selection;
use crate::access::Visible;
use crate::model::{Kind, Object, Record, Relation, TenantId};
use crate::service::Session;
use crate::service::budget::{BYTES_PER_VALUE, Budget};

/// About what a resource holds beside its text, and what each member of a group does.
const VALUES_PER_RESOURCE: usize = 12;
const VALUES_PER_MEMBER: usize = 3;

/// One request with a provisioning key.
pub struct Call<'a> {
    pub session: Session,
    pub budget: &'a Budget,
    pub request_id: Arc<str>,
    /// As the address names it.
    pub tenant: TenantId,
    pub method: Method,
    /// What follows the tenant.
    pub path: String,
    /// Of the address, as an object of texts.
    pub parameters: Value,
    /// Null if there is none.
    pub body: Value,
    /// The scheme and host that the caller used.
    pub origin: reqwest::Url,
}

pub struct Answer {
    pub status: StatusCode,
    pub body: Option<Value>,
    pub location: Option<String>,
}

impl Answer {
    pub(super) const NO_CONTENT: Self = Self {
        status: StatusCode::NO_CONTENT,
        body: None,
        location: None,
    };

    pub(super) fn ok(body: Value) -> Self {
        Self {
            status: StatusCode::OK,
            body: Some(body),
            location: None,
        }
    }
}

impl Call<'_> {
    pub(super) fn base(&self) -> Base {
        let mut url = self.origin.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.clear().extend(["scim", "v2", self.tenant.as_str()]);
        }
        Base(url)
    }

    pub(super) async fn show(
        &self,
        object: Visible<Object>,
        selection: &Selection,
    ) -> Outcome<Answer> {
        let with_members = object.kind() == Kind::UserGroup && selection.shows("members", None);
        let resource = self.resources(&[object], with_members).await?.pop();
        Ok(Answer::ok(selection.apply(resource.unwrap_or_default())))
    }

    /// Reads groups' members a few groups at a time, so that memory stays within the budget.
    pub(super) async fn resources(
        &self,
        objects: &[Visible<Object>],
        with_members: bool,
    ) -> Outcome<Vec<Value>> {
        let (base, mut resources) = (self.base(), Vec::new());
        for objects in objects.chunks(if with_members { 10 } else { usize::MAX }) {
            let records = self
                .session
                .provisioned_records(objects, with_members)
                .await?;
            self.budget
                .spend(records.iter().map(values_in).sum())
                .await?;
            resources.extend(records.iter().map(|it| base.show(it)));
        }
        Ok(resources)
    }
}

fn values_in(record: &Record) -> usize {
    let members = record.links.get(Relation::UserGroupMembers).len();
    VALUES_PER_RESOURCE + record.object.text_size() / BYTES_PER_VALUE + members * VALUES_PER_MEMBER
}
