//! Lists, filtered and paged by position, in id order.
//!
//! The database narrows a filter by its `eq` tests, and the whole filter is then tried on what is left.

use serde_json::Value;

use super::call::{Answer, Call};
use super::failure::{Failure, Outcome};
use super::filter::{AttributePath, Filter, field};
use super::parser;
use super::resource::list_response;
use super::selection::Selection;
use crate::access::Visible;
use crate::model::paging::Paging;
use crate::model::{Kind, Object, PageRequest, limits};
use crate::service::{self, Criterion, Order, TextField};

/// What a filter may test. Any other would silently match nothing.
const KEPT: [(&str, &[&str]); 10] = [
    ("id", &[]),
    ("externalid", &[]),
    ("meta", &["resourcetype", "location"]),
    ("username", &[]),
    ("active", &[]),
    ("name", &["givenname", "familyname"]),
    ("emails", &["value", "type", "primary"]),
    ("phonenumbers", &["value", "type", "primary"]),
    ("displayname", &[]),
    ("members", &["value", "$ref"]),
];

/// Some of a list, and how long all of it is.
type Found = (Vec<Visible<Object>>, u64);

impl Call<'_> {
    /// `request` is the address's parameters, or the body of a search.
    pub(super) async fn search(&self, kinds: &[Kind], request: &Value) -> Outcome<Answer> {
        let (filter, selection) = (filter_of(request, kinds)?, Selection::read(request)?);
        let start_index = number(request, "startIndex")?
            .unwrap_or(1)
            .max(1)
            .unsigned_abs();
        let count = number(request, "count")?.map_or(limits::DEFAULT_PAGE_SIZE, |it| {
            it.clamp(0, limits::PAGE_SIZE as i64) as usize
        });
        let (mut resources, mut total) = (Vec::new(), 0);
        for kind in kinds.iter().copied() {
            let (skip, size) = (
                (start_index - 1).saturating_sub(total),
                count - resources.len(),
            );
            let (objects, of_kind) = match &filter {
                Some(filter) => self.matching(kind, filter, skip, size).await?,
                None => self.all(kind, skip, size).await?,
            };
            let with_members = kind == Kind::UserGroup && selection.shows("members", None);
            let found = self.resources(&objects, with_members).await?;
            resources.extend(found.into_iter().map(|it| selection.apply(it)));
            total += of_kind;
        }
        Ok(Answer::ok(list_response(total, start_index, resources)))
    }

    async fn all(&self, kind: Kind, skip: u64, size: usize) -> Outcome<Found> {
        let own = vec![Criterion::OwnedBy(self.tenant.clone())];
        let page = self
            .session
            .numbered(kind, own, Order::default(), skip, size)
            .await?;
        Ok((page.items, page.total))
    }

    async fn matching(
        &self,
        kind: Kind,
        filter: &Filter,
        skip: u64,
        size: usize,
    ) -> Outcome<Found> {
        let criteria = self.narrowing(kind, filter).await?.into_iter();
        let candidates = service::Filter::new(
            kind,
            criteria.chain([Criterion::OwnedBy(self.tenant.clone())]),
        );
        let with_members = filter.paths().iter().any(|it| it.name == "members");
        let chunk = PageRequest {
            size: if with_members { 20 } else { limits::PAGE_SIZE },
            after: None,
        };
        let (base, mut paging) = (self.base(), Paging::forwards(&chunk, false));
        let (mut found, mut total) = (Vec::new(), 0);
        loop {
            let page = self.session.slice(candidates.clone(), &paging).await?;
            let objects = Vec::from_iter(page.items().cloned());
            let records = self
                .session
                .provisioned_records(&objects, with_members)
                .await?;
            for (object, record) in objects.into_iter().zip(records) {
                if filter.matches(&base.show(&record)) {
                    found.extend((total >= skip && found.len() < size).then_some(object));
                    total += 1;
                }
            }
            if !page.has_next {
                return Ok((found, total));
            }
            paging.after = page.end;
        }
    }

    /// A criterion that all matches meet, by an index if there is one.
    async fn narrowing(&self, kind: Kind, filter: &Filter) -> Outcome<Option<Criterion>> {
        let (session, mut by_text) = (&self.session, None);
        for (path, text) in filter.equalities() {
            let text = text.to_owned();
            match (kind, path.name.as_str(), path.sub.as_deref()) {
                (_, "id", None) => return Ok(Some(Criterion::HasId(text.into()))),
                (_, "externalid", None) => {
                    return Ok(Some(session.having_external_id(kind, &text).await?));
                }
                (Kind::User, "username", None) => {
                    return Ok(Some(session.having_login(&text).await?));
                }
                (Kind::User, "emails", None | Some("value")) => {
                    by_text = Some(Criterion::Contains(TextField::Email, text))
                }
                (Kind::UserGroup, "displayname", None) => {
                    by_text = Some(Criterion::NameContains(text))
                }
                _ => {}
            }
        }
        Ok(by_text)
    }
}

fn filter_of(request: &Value, kinds: &[Kind]) -> Outcome<Option<Filter>> {
    let invalid =
        |why: String| Failure::bad("invalidFilter", format!("the filter is not valid: {why}"));
    let Some(text) = field(request, "filter") else {
        return Ok(None);
    };
    let filter = parser::filter(text.as_str().unwrap_or_default()).map_err(invalid)?;
    if let Some(AttributePath { name, sub, .. }) =
        filter.paths().into_iter().find(|it| !is_kept(it, kinds))
    {
        let sub = sub.as_ref().map(|it| format!(".{it}")).unwrap_or_default();
        return Err(invalid(format!(
            "{name}{sub} is not an attribute that is kept here"
        )));
    }
    Ok(Some(filter))
}

fn is_kept(path: &AttributePath, kinds: &[Kind]) -> bool {
    let applies = match path.name.as_str() {
        "id" | "externalid" | "meta" => true,
        "displayname" | "members" => kinds.contains(&Kind::UserGroup),
        _ => kinds.contains(&Kind::User),
    };
    let is_it = |(name, subs): &(&str, &[&str])| {
        *name == path.name && path.sub.as_deref().is_none_or(|it| subs.contains(&it))
    };
    applies && KEPT.iter().any(is_it)
}

fn number(request: &Value, name: &str) -> Outcome<Option<i64>> {
    let read = |value: &Value| {
        value
            .as_i64()
            .or_else(|| value.as_str()?.trim().parse().ok())
    };
    let number = field(request, name)
        .map(|it| read(it).ok_or_else(|| Failure::invalid_value(name, "must be a whole number")));
    number.transpose()
}
