//! What a caller lacks for a write, and how a refusal says so.

use std::sync::Arc;

use super::Resource;
use super::term::Term;
use crate::model::{Action, Error, Kind, TenantId};

/// Where an action is demanded.
#[derive(Clone, Debug)]
pub(crate) enum Place {
    /// A tenant itself, or with a kind, all its present and future objects of that kind.
    In(TenantId, Option<Kind>),
    /// The same, in all present and future clients.
    InAllClients(Option<Kind>),
    Named(Arc<Resource>),
}

/// One action that the caller does not hold in one place, or not for long enough.
pub(crate) struct Shortfall {
    pub action: Action,
    pub place: Place,
    pub term: Term,
    pub held_now: bool,
}

impl Shortfall {
    /// It names the action and the place, so the caller must be allowed to know both.
    pub fn explain(&self, partner: &TenantId) -> String {
        let (action, place) = (&self.action, self.place.describe(partner));
        let cause = match self.held_now {
            true => format!("your {action} on {place} ends too soon"),
            false => format!("you lack {action} on {place}"),
        };
        format!("{}: {cause}", headline(self.term))
    }
}

impl Place {
    fn describe(&self, partner: &TenantId) -> String {
        let within = |kind: Option<Kind>, tenants: String| match kind {
            Some(kind) => format!("all {}s of {tenants}", kind.noun()),
            None => tenants,
        };
        match self {
            Self::In(tenant, _) if tenant == partner => Kind::Partner.describe(&tenant.cast()),
            Self::In(client, kind) => within(*kind, Kind::Client.describe(&client.cast())),
            Self::InAllClients(kind) => within(*kind, "all present and future clients".to_owned()),
            Self::Named(resource) => resource.kind.describe(&resource.id),
        }
    }
}

/// Names nothing, as the role in question may be hidden from the caller.
pub(super) fn unexplained(term: Term) -> Error {
    Error::Forbidden(headline(term))
}

pub(super) fn closed_history(term: Term) -> Error {
    let cause = "you lack audit:view on the history of a deleted client, which allClients opens";
    Error::Forbidden(format!("{}: {cause}", headline(term)))
}

fn headline(term: Term) -> String {
    let how_long = match term {
        Term::Now => String::new(),
        Term::Until(end) => format!(" until {end}"),
        Term::ForGood => " without expiry".to_owned(),
    };
    format!(
        "this would hand on, change or take away access that you do not hold yourself{how_long}"
    )
}
