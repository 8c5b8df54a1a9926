//! Paged lists. The caller's view is one more criterion, so hidden objects are in no count.

use super::visibility::{knows_tenant, retain_visible, retain_visible_in, tenant_not_found};
use super::{Criterion, Session};
use crate::access::{Authority, Visible};
use crate::model::cursor::Position;
use crate::model::paging::{Paging, Slice};
use crate::model::{Error, Fault, Kind, Object, Page, PageRequest, Result};
use crate::store::{Filter, Order, Reader, RoleFilter, Window};

/// One page of objects that the caller may view.
pub(crate) type Objects = Slice<Visible<Object>>;

#[derive(Clone)]
pub struct Listing<T = Object> {
    pub page: Page<Visible<T>>,
    /// Counting reads the whole list, so it is done only when asked for.
    pub total: Option<u64>,
}

/// A part of a list that is picked by position.
pub struct Numbered {
    pub items: Vec<Visible<Object>>,
    pub total: u64,
}

impl Session {
    pub async fn list(
        &self,
        kind: Kind,
        criteria: Vec<Criterion>,
        page: &PageRequest,
        counted: bool,
    ) -> Result<Listing> {
        let paging = Paging::forwards(page, counted);
        Ok(Listing::of(
            self.slice(Filter::new(kind, criteria), &paging).await?,
        ))
    }

    pub(crate) async fn slice(&self, filter: Filter, paging: &Paging) -> Result<Objects> {
        self.check_filter(&filter).await?;
        let restricted = self.restricts_filtered(&filter).await?;
        let slice = slice(self.reader(), self.authority().await?, filter, paging).await?;
        Ok(Slice {
            restricted,
            ..slice
        })
    }

    pub async fn numbered(
        &self,
        kind: Kind,
        criteria: Vec<Criterion>,
        order: Order,
        skip: u64,
        size: usize,
    ) -> Result<Numbered> {
        let mut filter = Filter::new(kind, criteria);
        self.check_filter(&filter).await?;
        let (reader, authority) = (self.reader(), self.authority().await?);
        filter
            .criteria
            .push(Criterion::In(authority.view(kind).clone()));
        let window = Window {
            order,
            after: None,
            skip,
            limit: Some(size),
        };
        let objects = reader.lists().window(&filter, &window).await?;
        let total = match objects.len() {
            found if skip == 0 && found < size => found as u64,
            _ => reader.lists().count(&filter).await?,
        };
        let items = retain_visible(reader, authority, &Vec::from_iter(&objects)).await?;
        let items = items.into_iter().flatten().collect();
        Ok(Numbered { items, total })
    }

    /// Filtering by something hidden would reveal it, so that is answered as if it did not exist.
    pub(super) async fn check_filter(&self, filter: &Filter) -> Result<()> {
        let (reader, authority, kind) = (self.reader(), self.authority().await?, filter.kind);
        for of_roles in &filter.of_roles {
            let (kind, id) = match of_roles {
                RoleFilter::Names(list, id) => (list.target(), id.clone()),
                RoleFilter::Reaches(client) => (Kind::Client, client.cast()),
                RoleFilter::HeldBy(user, _) => (Kind::User, user.cast()),
            };
            self.object(kind, &id).await?;
        }
        for criterion in &filter.criteria {
            match criterion {
                Criterion::OwnedBy(tenant) | Criterion::UsableIn(tenant) => {
                    // A tenant is also known through anything of its own that the caller can view.
                    let owned = || {
                        [
                            Criterion::In(authority.view(kind).clone()),
                            Criterion::OwnedBy(tenant.clone()),
                        ]
                    };
                    if !knows_tenant(reader, authority, tenant, kind).await?
                        && reader
                            .list(kind, &owned(), &Window::first(1, None))
                            .await?
                            .is_empty()
                    {
                        return Err(tenant_not_found(tenant));
                    }
                }
                Criterion::LinkedFrom(relation, id) => {
                    drop(self.object(relation.owner(), id).await?)
                }
                Criterion::ChildOf(id) => drop(self.object(Kind::DeviceGroup, &id.cast()).await?),
                Criterion::KeyOf(id) => drop(self.object(Kind::User, &id.cast()).await?),
                Criterion::Search(text) => check_search(text)?,
                // These name nothing that a caller could probe for.
                Criterion::In(_)
                | Criterion::OwnedByAny(_)
                | Criterion::HasId(_)
                | Criterion::NameContains(_)
                | Criterion::Contains(..)
                | Criterion::Active(_)
                | Criterion::HasScope(_)
                | Criterion::Holds(..) => {}
            }
        }
        Ok(())
    }
}

impl<T> Listing<T> {
    pub(super) fn of(slice: Slice<Visible<T>>) -> Self {
        let page = Page {
            end_cursor: slice.end.as_ref().map(Position::cursor),
            has_next: slice.has_next,
            items: slice.edges.into_iter().map(|edge| edge.item).collect(),
        };
        Self {
            page,
            total: slice.total,
        }
    }
}

pub(super) async fn slice(
    reader: &Reader,
    authority: &Authority,
    mut filter: Filter,
    paging: &Paging,
) -> Result<Objects> {
    let view = authority.view(filter.kind);
    filter.criteria.push(Criterion::In(view.clone()));
    let slice = reader.lists().slice(&filter, paging).await?;
    let mut visible = retain_visible_in(reader, authority, vec![slice]).await?;
    visible
        .pop()
        .ok_or_else(|| Error::internal("a page was lost"))
}

pub(crate) fn check_search(text: &str) -> Result<()> {
    match text.contains('\0') {
        true => Err(Error::violation(
            "search",
            Fault::Invalid,
            "must not contain a NUL character",
        )),
        false => Ok(()),
    }
}
