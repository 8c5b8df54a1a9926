//! Paged lists. The caller's view is one more criterion, so hidden objects are in no count.

use super::visibility::{knows_tenant, retain_visible, tenant_not_found};
use super::{Criterion, Session};
use crate::access::{Authority, Visible};
use crate::model::{Error, Fault, Kind, Object, Page, PageRequest, Result};
use crate::store::{Order, Reader, Window};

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
        self.check_criteria(kind, &criteria).await?;
        list(
            self.reader(),
            self.authority().await?,
            kind,
            criteria,
            page,
            counted,
        )
        .await
    }

    pub async fn numbered(
        &self,
        kind: Kind,
        mut criteria: Vec<Criterion>,
        order: Order,
        skip: u64,
        size: usize,
    ) -> Result<Numbered> {
        self.check_criteria(kind, &criteria).await?;
        let (reader, authority) = (self.reader(), self.authority().await?);
        criteria.push(Criterion::In(authority.view(kind).clone()));
        let window = Window {
            order,
            after: None,
            skip,
            limit: Some(size),
        };
        let objects = reader.list(kind, &criteria, &window).await?;
        let total = match objects.len() {
            found if skip == 0 && found < size => found as u64,
            _ => reader.count(kind, &criteria).await?,
        };
        let items = retain_visible(reader, authority, &Vec::from_iter(&objects)).await?;
        let items = items.into_iter().flatten().collect();
        Ok(Numbered { items, total })
    }

    /// Filtering by something hidden would reveal it, so that is answered as if it did not exist.
    async fn check_criteria(&self, kind: Kind, criteria: &[Criterion]) -> Result<()> {
        let (reader, authority) = (self.reader(), self.authority().await?);
        for criterion in criteria {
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
                        && !reader.any(kind, &owned()).await?
                    {
                        return Err(tenant_not_found(tenant));
                    }
                }
                Criterion::LinkedFrom(relation, id) => {
                    drop(self.object(relation.owner(), id).await?)
                }
                Criterion::ChildOf(id) => drop(self.object(Kind::DeviceGroup, &id.cast()).await?),
                Criterion::KeyOf(id) => drop(self.object(Kind::User, &id.cast()).await?),
                Criterion::Search(text) if text.contains('\0') => {
                    return Err(Error::violation(
                        "search",
                        Fault::Invalid,
                        "must not contain a NUL character",
                    ));
                }
                // These name nothing that a caller could probe for.
                Criterion::In(_)
                | Criterion::OwnedByAny(_)
                | Criterion::Search(_)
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

pub(super) async fn list(
    reader: &Reader,
    authority: &Authority,
    kind: Kind,
    mut criteria: Vec<Criterion>,
    request: &PageRequest,
    counted: bool,
) -> Result<Listing> {
    criteria.push(Criterion::In(authority.view(kind).clone()));
    let window = Window::first(request.size + 1, request.after.clone());
    let page = Page::cut(
        reader.list(kind, &criteria, &window).await?,
        request.size,
        Object::id,
    );
    let total = match counted {
        true => Some(reader.count(kind, &criteria).await?),
        false => None,
    };
    let items = retain_visible(reader, authority, &Vec::from_iter(&page.items)).await?;
    Ok(Listing {
        page: page.with_items(items.into_iter().flatten().collect()),
        total,
    })
}
