//! Which page of a list an address asks for, and the links to the others.

use maud::{Markup, html};

use super::address::Address;
use super::input::Input;
use super::words::{counted, number};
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

/// The page to show if the one at a cursor has lost all its items: the last or the first.
pub fn instead_of_empty<T>(page: &Slice<T>, paging: &Paging) -> Option<Paging> {
    let has_cursor = paging.after.is_some() || paging.before.is_some();
    (page.edges.is_empty() && has_cursor).then(|| Paging {
        first: paging.last,
        last: paging.first,
        after: None,
        before: None,
        ..paging.clone()
    })
}

/// How long a list is, where it was counted. It says nothing of an empty one, which may be hidden.
pub fn tally<T>(page: &Slice<T>, kind: Kind) -> Markup {
    let (shown, total) = (page.edges.len(), page.total.unwrap_or_default() as usize);
    html! {
        @if shown < total { p.tally { (number(shown)) " of " (counted(total, kind)) } }
        @else if total > 0 { p.tally { (counted(total, kind)) } }
    }
}
