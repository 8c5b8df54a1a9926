//! What a caller may know of one past state. These are the audit log's rules, since the log holds it.

use super::{Hindsight, Resource, Right, TenantSet, Visible};
use crate::model::past::{Stays, Then};
use crate::model::{Error, Kind, Object, Result, TenantId};

pub(crate) struct Retrospect<'a> {
    pub hindsight: Hindsight<'a>,
    pub then: Then,
}

impl Retrospect<'_> {
    /// Whether the caller may know everything of `kind` that the tenant then had.
    pub fn knows_all_in(&self, kind: Kind, tenant: &TenantId) -> bool {
        self.had(Right::Audit, tenant) && self.had(Right::ViewAll(kind), tenant)
    }

    /// Otherwise they may know an object that they view today, if it has been there ever since.
    /// A permission set takes no `audit:view`, as the checks of the roles that used it show its actions.
    pub fn could_know(&self, object: &Resource) -> bool {
        object.kind == Kind::PermissionSet || self.had(Right::Audit, &object.tenant)
    }

    pub fn is_still_there(&self, object: &Resource, stays: &Stays) -> bool {
        let stay = stays.after(self.then.revision, Some(&object.tenant));
        stay.is_some_and(|it| it.until.is_none())
    }

    /// `today` is the object with its id now, if the caller views that, and its stays.
    pub fn knows(&self, object: &Resource, today: Option<(&Visible<Object>, &Stays)>) -> bool {
        self.knows_all_in(object.kind, &object.tenant)
            || self.could_know(object)
                && today.is_some_and(|(_, it)| self.is_still_there(object, it))
    }

    pub fn reveal(
        &self,
        object: &Object,
        today: Option<(&Visible<Object>, &Stays)>,
    ) -> Option<Visible<Object>> {
        let is_known = self.knows(&Resource::of(object), today);
        is_known.then(|| Visible::as_it_was(object.clone(), self.then.instant))
    }

    /// Whether the caller may ask about the access of a user whom they know. `own` are the stays of
    /// the caller's id, since an earlier user with that id is someone else.
    pub fn may_check(&self, user: &Resource, own: &Stays) -> bool {
        let is_caller = user.id == self.hindsight.authority.user().cast()
            && !own.is_reused_after(self.then.revision);
        is_caller || self.had(Right::Check, &user.tenant)
    }

    /// Whether the caller may ask about everyone whom these tenants then had.
    pub fn checks_all_in(&self, tenants: &TenantSet) -> bool {
        tenants.is_subset(self.hindsight.today(Right::Check)) && self.is_open(Right::Check, tenants)
    }

    /// Whether the caller's rights cover the past of these kinds in all these tenants.
    pub fn knows_whole(&self, kinds: &[Kind], tenants: &TenantSet) -> bool {
        let partner = &self.hindsight.authority.partner;
        kinds.iter().all(|kind| {
            let own = match kind.belongs_to_client() || *kind == Kind::Client {
                true => &tenants.clone().with(partner, false),
                false => tenants,
            };
            own.is_subset(self.hindsight.today(Right::Audit))
                && self.hindsight.authority.views_whole(*kind, own)
                && self.is_open(Right::Audit, own)
                && self.is_open(Right::ViewAll(*kind), own)
        })
    }

    /// A caller who audits nothing is told so, before anything is looked up.
    pub fn require_some_audit(&self) -> Result<()> {
        match self.hindsight.today(Right::Audit).is_empty() {
            true => Err(Error::Forbidden(
                "asking about the past needs audit:view".to_owned(),
            )),
            false => Ok(()),
        }
    }

    fn is_open(&self, right: Right, tenants: &TenantSet) -> bool {
        let closed = self.hindsight.closed(right, tenants);
        closed.iter().all(|it| it.revision <= self.then.revision)
    }

    fn had(&self, right: Right, tenant: &TenantId) -> bool {
        self.hindsight.covers(right, tenant, self.then.revision + 1)
    }
}
