//! The paged lists of an object: what it names, and the ways back to what names it.

use std::collections::BTreeMap;
use std::fmt;

use super::list::Objects;
use super::past_lists::nested_then;
use super::visibility::retain_visible_in;
use super::{Criterion, Session};
use crate::access::Visible;
use crate::model::paging::Paging;
use crate::model::{Entity, Map, Object, Result, Role};
use crate::store::{MAX_ROWS, NestedList, Route, too_many_rows};

/// Which page of which list is wanted, of any number of objects.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct NestedPage {
    pub route: Route,
    pub search: Option<String>,
    pub paging: Paging,
}

/// Kept short, as a loader formats the key of every batch.
impl fmt::Debug for NestedPage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.route.fmt(f)
    }
}

impl Session {
    /// In the order of `wanted`. Each distinct page is read once, for all of
    /// its subjects.
    pub(crate) async fn nested_pages(
        &self,
        wanted: &[(&NestedPage, &Visible<Object>)],
    ) -> Result<Vec<Objects>> {
        let mut by_page: Map<&NestedPage, (Vec<_>, Vec<_>)> = Map::default();
        for (place, (page, subject)) in wanted.iter().enumerate() {
            by_page.entry(page).or_default().extend([(place, *subject)]);
        }
        let (mut found, mut items) = (BTreeMap::new(), 0);
        for (page, (places, subjects)) in by_page {
            let slices = self.same_page_of_each(page, &subjects).await?;
            items += slices.iter().map(|it| it.edges.len()).sum::<usize>();
            if items > MAX_ROWS {
                return Err(too_many_rows(MAX_ROWS));
            }
            found.extend(places.into_iter().zip(slices));
        }
        Ok(found.into_values().collect())
    }

    async fn same_page_of_each(
        &self,
        page: &NestedPage,
        subjects: &[&Visible<Object>],
    ) -> Result<Vec<Objects>> {
        let (reader, authority, route) = (self.reader(), self.authority().await?, page.route);
        let ids = Vec::from_iter(subjects.iter().map(|it| it.id()));
        let mut slices = if reader.then().is_some() {
            nested_then(
                reader,
                authority,
                route,
                &ids,
                page.search.as_deref(),
                &page.paging,
            )
            .await?
        } else {
            let mut criteria = vec![Criterion::In(authority.view(route.kind()).clone())];
            criteria.extend(page.search.clone().map(Criterion::Search));
            let list = NestedList {
                route,
                subjects: &ids,
                criteria: &criteria,
            };
            let slices = list.slices(&reader.lists(), &page.paging).await?;
            retain_visible_in(reader, authority, slices).await?
        };
        let hides_past = self.restricts_past(&[route.kind()]).await?;
        for (slice, subject) in slices.iter_mut().zip(subjects) {
            slice.restricted = hides_past
                || match (route, Role::of(subject)) {
                    (Route::Entries(list), Some(role)) => {
                        !authority.views_whole_list_of(role, list)
                    }
                    (Route::Owners(list), _) => !authority.views_all_that_could_name(subject, list),
                    // Whoever may view a group may view all that is in it.
                    (Route::Entries(_), None) | (Route::Children, _) => false,
                };
        }
        Ok(slices)
    }
}
