//! From a name that was typed to the object whose history is wanted.

use maud::{Markup, html};

use super::logged_kinds;
use crate::access::{Right, TenantSet, Visible};
use crate::console::address::Address;
use crate::console::call::{Call, Outcome};
use crate::console::labels::Labels;
use crate::console::paging::{BY_NAME, first};
use crate::console::partial::{Gap, Partial};
use crate::console::widgets::card;
use crate::console::words::{capitalized, id_of, name_of, singular};
use crate::model::{Kind, Object, Result};
use crate::service::Session;

/// Of each kind.
const MATCHES_SHOWN: usize = 20;

impl Call<'_> {
    /// The history of the only match, or else the matches to choose from. `others` has the other filters.
    pub(super) async fn find_subject(
        &self,
        name: &str,
        kind: Option<Kind>,
        others: &Address,
    ) -> Result<Result<Markup, Outcome>> {
        let kinds = Vec::from_iter(logged_kinds(kind));
        let sessions = self.sessions_of_filter().await?;
        let (found, has_more) = objects_called(&sessions, name, &kinds).await?;
        let history = |it: &Object| {
            let of_kind = others.clone().with("kind", it.kind().noun());
            of_kind.with("object", &id_of(it))
        };
        if let [only] = &found[..] {
            return Ok(Err(Outcome::redirect(history(only))));
        }
        let labels = Labels::among(found.iter().map(|it| &**it));
        let owners = found.iter().map(|it| it.owner().clone());
        let owners = self.tenant_names(owners.collect()).await?;
        let gap = self.gap_in_search(&sessions, &kinds).await?;
        let matches = Partial::new(&found, gap).show("Nothing has this name.", |found| html! {
            ul.rows { @for object in found { li { div {
                a href=(history(object)) { bdi { (labels.of(object)) } }
                small {
                    (capitalized(singular(object.kind())))
                    @if object.kind() != Kind::Client { " of " bdi { (owners.of(object.owner())) } }
                    @if object.as_of().is_some() { ", as it was then" }
                }
            } } } }
        });
        let body = html! {
            (matches)
            p.footnote {
                @if has_more { "More match. Type more of the name, or choose a kind. " }
                "To find what has been deleted, set From to a time at which it existed."
            }
        };
        Ok(Ok(card("Whose history?", html! {}, body)))
    }

    /// Today, and either date of the filter.
    async fn sessions_of_filter(&self) -> Result<Vec<Session>> {
        let mut sessions = vec![self.session.clone()];
        let dates = self.time("since")?.into_iter().chain(self.time("until")?);
        for date in Vec::from_iter(dates.filter(|it| *it < self.session.now())) {
            sessions.push(self.session.as_of(date).await?);
        }
        Ok(sessions)
    }

    async fn gap_in_search(&self, sessions: &[Session], kinds: &[Kind]) -> Result<Option<Gap>> {
        let tenants = self.concerned(None);
        let of_today = self.gap_in_view(kinds, &tenants);
        if of_today.is_some() || sessions.len() == 1 {
            return Ok(of_today);
        }
        let mut is_restricted = false;
        for session in sessions {
            for kind in kinds {
                is_restricted |= session.restricts_kind_in(*kind, &tenants).await?;
            }
        }
        Ok(self.gap(is_restricted, &[Right::Audit], &tenants))
    }
}

/// With whether there are more. A whole name comes first.
async fn objects_called(
    sessions: &[Session],
    name: &str,
    kinds: &[Kind],
) -> Result<(Vec<Visible<Object>>, bool)> {
    let (mut found, mut has_more) = (Vec::<Visible<Object>>::new(), false);
    let paging = first(MATCHES_SHOWN, BY_NAME);
    for session in sessions {
        for kind in kinds {
            let search = session.search(*kind, TenantSet::everything(), Some(name), &paging);
            let page = search.await?;
            has_more |= page.has_next;
            for object in page.items() {
                if !found
                    .iter()
                    .any(|it| (it.kind(), it.id()) == (*kind, object.id()))
                {
                    found.push(object.clone());
                }
            }
        }
    }
    found.sort_by_key(|it| !name_of(it).eq_ignore_ascii_case(name));
    Ok((found, has_more))
}
