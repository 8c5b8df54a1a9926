//! One request of a signed-in person, and what a page can answer.

use maud::{Markup, html};

use super::address::Address;
use super::input::Input;
use super::memory::Memory;
use super::site::Site;
use super::words::name_of;
use super::zone::Zone;
use crate::access::Visible;
use crate::model::{AnyId, Error, Fault, Kind, Map, Object, Result, Set, TenantId, Timestamp};
use crate::service::budget::Budget;
use crate::service::{Deed, Overview, Session};

pub struct Call<'a> {
    pub session: Session,
    pub viewer: Overview,
    pub site: Site,
    pub budget: &'a Budget,
    /// Its form token has been checked.
    pub is_post: bool,
    /// What follows `/console/`.
    pub path: &'a str,
    /// The whole path, with its query.
    pub address: &'a str,
    pub memory: &'a Memory,
    pub input: Input,
    pub token: String,
    pub zone: Zone,
}

pub enum Answer {
    /// With the error that it tells of, which decides its status.
    Html(String, Option<Error>),
    Redirect(String),
    Csv(String, Vec<u8>),
    SignedOut,
}

pub enum Outcome {
    Page(Page),
    /// Leads to a page that says once what was done.
    Done(Address, String),
    Other(Answer),
}

/// What goes inside the frame.
pub struct Page {
    pub title: String,
    pub body: Markup,
    pub refusal: Option<Error>,
}

impl Outcome {
    pub fn page(title: impl Into<String>, body: Markup) -> Self {
        Self::refused(title, body, None)
    }

    pub fn refused(title: impl Into<String>, body: Markup, refusal: Option<Error>) -> Self {
        let title = title.into();
        Self::Page(Page {
            title,
            body,
            refusal,
        })
    }

    pub fn redirect(address: Address) -> Self {
        Self::Other(Answer::Redirect(address.to_string()))
    }

    /// After a write. `notice` is a sentence or two.
    pub fn done(address: Address, notice: impl Into<String>) -> Self {
        Self::Done(address, notice.into())
    }
}

/// The names of some tenants, where the caller may view them.
pub struct TenantNames(Map<TenantId, String>);

impl TenantNames {
    pub fn of<'a>(&'a self, tenant: &'a TenantId) -> &'a str {
        self.0.get(tenant).map_or(tenant.as_str(), String::as_str)
    }
}

impl Call<'_> {
    pub(super) fn partner(&self) -> &TenantId {
        self.viewer.partner.owner()
    }

    pub(super) fn id(&self, kind: Kind) -> AnyId {
        kind.read_id(self.input.text("id"))
    }

    /// The object that the address names.
    pub(super) async fn subject(&self, kind: Kind) -> Result<Visible<Object>> {
        self.session.object(kind, &self.id(kind)).await
    }

    /// The version that the form was filled from.
    pub(super) fn version(&self) -> Option<i32> {
        Some(self.input.text("version").parse().unwrap_or_default())
    }

    pub(super) fn time(&self, field: &str) -> Result<Option<Timestamp>> {
        let time = self
            .input
            .get(field)
            .map(|it| self.zone.read(it))
            .transpose();
        time.map_err(|why| Error::violation(field, Fault::Invalid, why))
    }

    /// The caller, reading the partner as it was at the time in the field `at`, or else as it is.
    pub(super) async fn session_at(&self) -> Result<Session> {
        match self.time("at")? {
            Some(instant) => self.session.as_of(instant).await,
            None => Ok(self.session.clone()),
        }
    }

    pub(super) async fn may<const N: usize>(
        &self,
        object: &Object,
        deeds: [Deed; N],
    ) -> Result<[bool; N]> {
        let verdicts = self.session.may(&deeds.map(|it| (it, object))).await?;
        verdicts
            .try_into()
            .map_err(|_| Error::internal("a verdict was lost"))
    }

    /// For a page that only leads to a write, and is opened by its address.
    pub(super) async fn require(&self, object: &Object, deed: Deed) -> Result<()> {
        match self.may(object, [deed]).await? {
            [true] => Ok(()),
            [false] => Err(Error::Forbidden("you may not do this here".to_owned())),
        }
    }

    pub(super) async fn tenant_names(&self, tenants: Set<TenantId>) -> Result<TenantNames> {
        let ids = Vec::from_iter(
            tenants
                .iter()
                .filter(|it| *it != self.partner())
                .map(|it| it.cast()),
        );
        let clients = self.session.objects(Kind::Client, &ids).await?;
        let tenants = clients.values().chain([&self.viewer.partner]);
        Ok(TenantNames(
            tenants
                .map(|it| (it.owner().clone(), name_of(it)))
                .collect(),
        ))
    }

    pub(super) async fn tenant_name(&self, tenant: &TenantId) -> Result<String> {
        let names = self.tenant_names(Set::from_iter([tenant.clone()])).await?;
        Ok(names.of(tenant).to_owned())
    }

    /// A form that writes. Without `autocomplete="off"`, Back would fill a fresh page with old ticks by
    /// their position, and with old texts beside a new version.
    pub(super) fn form(&self, action: &Address, class: &str, fields: Markup) -> Markup {
        html! {
            form method="post" action=(action) class=(class) autocomplete="off" novalidate {
                input type="hidden" name="token" value=(self.token);
                input type="hidden" name="zone" value=(self.zone.name());
                input type="hidden" name="once" value=(self.form_id());
                (fields)
            }
        }
    }
}
