//! What a screen needs to know in order to offer only what the caller may do.

use std::sync::Arc;

use super::list::Objects;
use super::past_lists::selected_then;
use super::write::owned_kinds;
use super::{Criterion, Filter, Session};
use crate::access::{Authority, Right, Selection, TenantSet, Visible};
use crate::model::paging::Paging;
use crate::model::{Code, Kind, Object, Result, TenantId};
use crate::store::Window;

pub(crate) struct Overview {
    pub user: Visible<Object>,
    pub partner: Visible<Object>,
    /// The kinds of which their roles show them any, beyond what everyone may view of their own.
    pub kinds: Vec<Kind>,
    /// Whether they look after the access of others.
    pub oversees: bool,
    pub audits: bool,
    pub is_full_administrator: bool,
    caller: Arc<Authority>,
}

impl Overview {
    /// The tenants in which the caller has a right over all that it could concern.
    pub fn tenants_with(&self, right: Right) -> TenantSet {
        match right {
            Right::Audit => self.caller.audited_tenants().tenants,
            Right::Check => self.caller.checkable_users().tenants.clone(),
            Right::ViewAll(kind) => self.caller.view(kind).tenants.clone(),
        }
    }
}

impl Session {
    pub(crate) async fn overview(&self) -> Result<Overview> {
        let caller = self.authority().await?;
        let mut kinds = Vec::new();
        for kind in Kind::ALL {
            if self.is_shown_any(kind).await? {
                kinds.push(kind);
            }
        }
        let audits = !caller.audited_tenants().tenants.is_empty();
        let oversees = kinds.contains(&Kind::User)
            || kinds.contains(&Kind::Role)
            || !caller.creates_in(Kind::Client).is_empty();
        Ok(Overview {
            user: self.object(Kind::User, &caller.user().cast()).await?,
            partner: self.own_partner().await?,
            oversees: audits || oversees,
            kinds,
            audits,
            is_full_administrator: caller.is_full_administrator(),
            caller: caller.clone(),
        })
    }

    /// What a role names one by one may be another client's, or an empty group, so that is looked up.
    async fn is_shown_any(&self, kind: Kind) -> Result<bool> {
        let view = self.authority().await?.granted_view(kind);
        if !view.tenants.is_empty() || !view.names_some() {
            return Ok(!view.tenants.is_empty());
        }
        let (criteria, first) = ([Criterion::In(view)], Window::first(1, None));
        Ok(!self
            .reader()
            .list(kind, &criteria, &first)
            .await?
            .is_empty())
    }

    pub(crate) async fn home(&self) -> Result<TenantId> {
        Ok(self.authority().await?.home().clone())
    }

    /// The tenants in which the caller may create an object of this kind.
    pub(crate) async fn creates_in(&self, kind: Kind) -> Result<TenantSet> {
        Ok(self.authority().await?.creates_in(kind))
    }

    /// A page of what the caller may view in these tenants, also in the past.
    pub(crate) async fn search(
        &self,
        kind: Kind,
        tenants: TenantSet,
        text: Option<&str>,
        paging: &Paging,
    ) -> Result<Objects> {
        let caller = self.authority().await?;
        if self.reader().then().is_some() {
            let mut view = caller.view(kind).clone();
            view.tenants = view.tenants.intersection(&tenants);
            return selected_then(self.reader(), caller, kind, view, text, paging).await;
        }
        let within = Criterion::In(Selection {
            tenants,
            ..Selection::default()
        });
        let criteria = [within]
            .into_iter()
            .chain(text.map(|it| Criterion::Search(it.to_owned())));
        self.slice(Filter::new(kind, criteria), paging).await
    }

    /// Likewise the users whom the caller may check.
    pub(crate) async fn search_checkable(
        &self,
        text: Option<&str>,
        paging: &Paging,
    ) -> Result<Objects> {
        let caller = self.authority().await?;
        let checkable = caller.checkable_users().clone();
        if self.reader().then().is_some() {
            let tenants = checkable.tenants.with(caller.home(), true);
            return self.search(Kind::User, tenants, text, paging).await;
        }
        let search = text.map(|it| Criterion::Search(it.to_owned()));
        let criteria = [Criterion::In(checkable)].into_iter().chain(search);
        self.slice(Filter::new(Kind::User, criteria), paging).await
    }

    /// Whether deleting the client with all that it owns would succeed.
    pub(crate) async fn may_offboard(&self, client: &TenantId) -> Result<bool> {
        let caller = self.authority().await?;
        if caller.is_full_administrator()
            || !owned_kinds().all(|it| caller.creates_in(it).contains(client))
        {
            return Ok(caller.is_full_administrator());
        }
        match self.preview_offboarding(client.clone(), None, 0).await {
            Err(why)
                if matches!(
                    why.code(),
                    Code::NotFound | Code::Forbidden | Code::Conflict
                ) =>
            {
                Ok(false)
            }
            preview => preview.map(|_| true),
        }
    }
}
