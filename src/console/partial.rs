//! Lists that the caller's rights may cut short. Only a [`Partial`] says that a list is empty, so no
//! page says "none" for "hidden from you".

use std::fmt;

use indexmap::IndexSet;
use maud::{Markup, html};

use super::call::Call;
use super::words::{listed, plural};
use crate::access::{Right, TenantSet};
use crate::model::paging::Slice;
use crate::model::{Action, Kind};

/// Why a list may lack entries, as a sentence that names the missing rights.
#[derive(Clone)]
pub struct Gap(String);

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub struct Partial<T> {
    items: Vec<T>,
    gap: Option<Gap>,
}

impl<T> Partial<T> {
    pub fn new(items: impl IntoIterator<Item = T>, gap: Option<Gap>) -> Self {
        let items = items.into_iter().collect();
        Self { items, gap }
    }

    /// The body of a card. `none` is said only of a list that is known to be empty.
    pub fn show(&self, none: &str, some: impl FnOnce(&[T]) -> Markup) -> Markup {
        html! {
            @match (self.items.is_empty(), &self.gap) {
                (true, None) => p.empty { (none) },
                (true, Some(gap)) => p.empty { "If there are any, they are hidden from you. " (gap) },
                (false, None) => (some(&self.items)),
                (false, Some(gap)) => { (some(&self.items)) p.footnote { "More may be hidden from you. " (gap) } }
            }
        }
    }
}

impl Call<'_> {
    /// `needs` are the rights that the whole list takes in `tenants`.
    pub(super) fn partial<'a, T>(
        &self,
        page: &'a Slice<T>,
        needs: &[Right],
        tenants: &TenantSet,
    ) -> Partial<&'a T> {
        Partial::new(page.items(), self.gap(page.restricted, needs, tenants))
    }

    /// The service decides whether a list `is_restricted`. This only finds the words.
    pub(super) fn gap(
        &self,
        is_restricted: bool,
        needs: &[Right],
        tenants: &TenantSet,
    ) -> Option<Gap> {
        let missing = needs.iter().filter_map(|it| self.missing(*it, tenants));
        is_restricted.then(|| match listed(missing, usize::MAX) {
            none if none.is_empty() => {
                Gap("Your roles do not cover all that it could hold.".to_owned())
            }
            missing => Gap(format!("You lack the right to {missing}.")),
        })
    }

    /// The same for rights that are each needed in tenants of their own. None if there are none.
    pub(super) fn gap_over(&self, lacking: &[(Right, TenantSet)]) -> Option<Gap> {
        let missing = lacking
            .iter()
            .filter_map(|(right, tenants)| self.missing(*right, tenants));
        match listed(IndexSet::<String>::from_iter(missing), usize::MAX) {
            none if none.is_empty() => self.gap(!lacking.is_empty(), &[], &TenantSet::default()),
            missing => Some(Gap(format!("You lack the right to {missing}."))),
        }
    }

    fn missing(&self, right: Right, tenants: &TenantSet) -> Option<String> {
        let (held, partner) = (self.viewer.tenants_with(right), self.partner());
        let (deed, action) = match right {
            Right::Audit => ("read the history".to_owned(), Action::AUDIT_VIEW),
            Right::Check => ("check people's access".to_owned(), Action::ACCESS_CHECK),
            Right::ViewAll(kind) => (format!("view all {}", plural(kind)), kind.view_action()),
        };
        let is_of_clients = matches!(right, Right::ViewAll(kind) if kind.belongs_to_client() || kind == Kind::Client);
        let at_provider = !is_of_clients && tenants.contains(partner) && !held.contains(partner);
        let clients = tenants.clone().with(partner, false);
        let is_one = matches!(&clients, TenantSet::Only(listed) if listed.len() == 1);
        let place = match (at_provider, !clients.is_subset(&held), is_one) {
            (false, false, _) => return None,
            (true, false, _) => "at the provider",
            (false, true, true) => "in this client",
            (false, true, false) => "across the clients",
            (true, true, true) => "at the provider and in this client",
            (true, true, false) => "at the provider and across the clients",
        };
        Some(format!("{deed} {place} ({action})"))
    }
}
