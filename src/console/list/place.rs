//! Remembers a list's filters and page, so that the way back from an edit leads to the same rows.

use crate::console::address::{Address, slug};
use crate::console::call::Call;
use crate::model::Kind;
use crate::service::CONSOLE_LIFETIME;

pub const FILTERS: [&str; 4] = ["q", "tenant", "state", "sort"];
/// Every request carries the cookies of all lists.
const MOST_BYTES: usize = 500;

fn name_for(kind: Kind) -> String {
    format!("list-{}", slug(kind))
}

impl Call<'_> {
    pub(super) fn remember_list_place(&self, kind: Kind) {
        let filtered = Address::list(kind).keeping(&self.input, &FILTERS);
        let paged = filtered.clone().keeping(&self.input, &["after", "before"]);
        let mut places = [paged, filtered].into_iter().map(|it| it.to_string());
        let place = places.find(|it| it.len() <= MOST_BYTES).unwrap_or_default();
        match place.split_once('?') {
            Some((_, query)) => {
                let kept = format!("{query} {}", self.viewer.user.id());
                self.memory
                    .remember(&name_for(kind), &kept, CONSOLE_LIFETIME);
            }
            None if self.memory.recall(&name_for(kind)).is_some() => {
                self.memory.forget(&name_for(kind));
            }
            None => {}
        }
    }

    /// None if the list was left at its start, or by someone else who used this browser.
    pub(super) fn remembered_list_place(&self, kind: Kind) -> Option<Address> {
        let (query, user) = self.memory.recall(&name_for(kind))?.split_once(' ')?;
        let fields = form_urlencoded::parse(query.as_bytes());
        let place = fields.fold(Address::list(kind), |it, (name, value)| {
            it.with(&name, &value)
        });
        (user == self.viewer.user.id_text()).then_some(place)
    }

    /// The list as the person left it.
    pub(in crate::console) fn list_as_left(&self, kind: Kind) -> Address {
        let place = self.remembered_list_place(kind);
        place.unwrap_or_else(|| Address::list(kind))
    }
}
