//! The arguments that every connection takes.

use async_graphql::{Context, Enum, InputObject};

use crate::model::cursor::Position;
use crate::model::paging::{Paging, Sort, Wants};
use crate::model::{Kind, PageRequest, Result};
use crate::service::check_search;

/// What a list is ordered by.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum ListOrderField {
    /// The id, character by character. A permission set's is a number.
    Id,
    /// The name, a user's login name or a device's host name. Letter case and accents do not matter,
    /// and numbers sort by value. Equal names are ordered by id, and missing ones come last.
    Name,
}

/// Which way a list runs.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum ListOrderDirection {
    /// From A to Z.
    Asc,
    /// The exact reverse.
    Desc,
}

/// The order of a list. A cursor is good only with the `field` that it came from.
#[derive(InputObject)]
pub struct ListOrder {
    /// What to order by.
    field: ListOrderField,
    /// `ASC` by default.
    direction: Option<ListOrderDirection>,
}

pub struct PageArguments {
    pub first: Option<i32>,
    pub after: Option<String>,
    pub last: Option<i32>,
    pub before: Option<String>,
}

pub struct ListArguments {
    pub search: Option<String>,
    pub paging: Paging,
}

impl ListArguments {
    pub fn read(
        ctx: &Context<'_>,
        kind: Kind,
        search: Option<String>,
        order: Option<ListOrder>,
        page: PageArguments,
    ) -> Result<Self> {
        search.as_deref().map(check_search).transpose()?;
        let sort = order.map(|order| Sort {
            by_name: order.field == ListOrderField::Name,
            descending: order.direction == Some(ListOrderDirection::Desc),
        });
        let paging = page.read(ctx, sort.unwrap_or_default(), Some(kind))?;
        Ok(Self { search, paging })
    }
}

impl PageArguments {
    /// `kind` is what the list holds, if that is objects.
    pub fn read(self, ctx: &Context<'_>, sort: Sort, kind: Option<Kind>) -> Result<Paging> {
        let size = |name, asked: Option<i32>| asked.map(|_| PageRequest::size(name, asked));
        let position = |name, cursor: Option<String>| {
            cursor.map(|cursor| Position::read(name, &cursor, kind.filter(|_| sort.by_name)))
        };
        let paging = Paging {
            sort,
            first: size("first", self.first).transpose()?,
            after: position("after", self.after).transpose()?,
            last: size("last", self.last).transpose()?,
            before: position("before", self.before).transpose()?,
            wants: wants(ctx),
        };
        Ok(paging.with_default_size())
    }
}

fn wants(ctx: &Context<'_>) -> Wants {
    let selected = ctx.look_ahead();
    let page_info = selected.field("pageInfo");
    Wants {
        items: page_info.exists() || lists_items(ctx),
        total: selected.field("totalCount").exists(),
        has_previous: page_info.field("hasPreviousPage").exists(),
        has_next: page_info.field("hasNextPage").exists(),
    }
}

pub fn lists_items(ctx: &Context<'_>) -> bool {
    let selected = ctx.look_ahead();
    selected.field("nodes").exists() || selected.field("edges").exists()
}
