//! Which page of a list an address asks for, and the links to the others.

use maud::{Markup, html};

use super::address::Address;
use super::input::Input;
use crate::model::cursor::Position;
use crate::model::paging::{Paging, Slice, Sort, Wants};
use crate::model::{Kind, Result};

pub const PAGE: usize = 50;
pub const BY_NAME: Sort = Sort {
    by_name: true,
    descending: false,
};

/// The first few.
pub fn first(size: usize, sort: Sort) -> Paging {
    Paging {
        sort,
        first: Some(size),
        wants: Wants {
            items: true,
            ..Wants::default()
        },
        ..Paging::default()
    }
}

/// `kind` is what the list holds, if that is objects.
pub fn asked(input: &Input, size: usize, sort: Sort, kind: Option<Kind>) -> Result<Paging> {
    let cursor = |name| {
        input
            .get(name)
            .map(|it| Position::read(name, it, kind.filter(|_| sort.by_name)))
    };
    let (after, before) = (cursor("after").transpose()?, cursor("before").transpose()?);
    let size = Some(size);
    Ok(Paging {
        first: size.filter(|_| before.is_none()),
        last: size.filter(|_| before.is_some()),
        after,
        before,
        ..first(0, sort)
    })
}

/// A cursor came from a page, so there is one on that side, and asking would cost a statement.
pub fn pager<T>(page: &Slice<T>, paging: &Paging, list: &Address) -> Markup {
    let to = |name, cursor: &Option<Position>| {
        list.clone().with(
            name,
            &cursor.as_ref().map(Position::cursor).unwrap_or_default(),
        )
    };
    let previous = (page.has_previous || paging.after.is_some()).then(|| to("before", &page.start));
    let next = (page.has_next || paging.before.is_some()).then(|| to("after", &page.end));
    html! {
        @if previous.is_some() || next.is_some() {
            nav.pager aria-label="Pages" {
                @if let Some(address) = previous { a.button href=(address) rel="prev" { "Previous" } }
                @if let Some(address) = next { a.button href=(address) rel="next" { "Next" } }
            }
        }
    }
}
