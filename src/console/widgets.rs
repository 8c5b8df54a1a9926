//! The small parts that pages are made of.

use maud::{Markup, html};

use super::address::Address;
use super::labels::Labels;
use super::words::{capitalized, name_of, plural};
use crate::access::Visible;
use crate::model::{Kind, Object};

/// A past state has no page of its own.
pub fn link(object: &Visible<Object>) -> Markup {
    let has_page =
        object.as_of().is_none() && !matches!(object.kind(), Kind::Partner | Kind::ApiKey);
    html! {
        @if has_page { a href=(Address::of(object, "view")) { bdi { (name_of(object)) } } }
        @else { bdi { (name_of(object)) } }
    }
}

/// With what tells it from the others below.
pub fn named(object: &Visible<Object>, labels: &Labels) -> Markup {
    html! { (link(object)) (state(object)) @if let Some(remark) = labels.remark(object) { small { bdi { (remark) } } } }
}

pub fn state(object: &Object) -> Markup {
    html! {
        @match object {
            Object::User(it) if !it.active => { " " span.tag.off { "Switched off" } },
            Object::Client(it) if !it.activated => { " " span.tag.off { "Deactivated" } },
            _ => {},
        }
    }
}

pub fn heading(above: Markup, title: &str, below: Markup, buttons: Markup) -> Markup {
    html! {
        div.heading {
            div {
                @if !above.0.is_empty() { p.trail { (above) } }
                h1 { bdi { (title) } }
                @if !below.0.is_empty() { p.below { (below) } }
            }
            @if !buttons.0.is_empty() { div.buttons { (buttons) } }
        }
    }
}

/// The way back to a kind's list, and to one of its objects.
pub fn trail(kind: Kind, object: Option<&Visible<Object>>) -> Markup {
    html! {
        a href=(Address::list(kind).with("place", "last")) { (capitalized(&plural(kind))) }
        @if let Some(object) = object { " / " (link(object)) }
    }
}

pub fn card(title: &str, buttons: Markup, body: Markup) -> Markup {
    html! { section.card { div.top { h2 { (title) } div.buttons { (buttons) } } (body) } }
}

/// On a narrow screen each row becomes a block, with its headers beside the cells.
pub fn table<const N: usize>(
    headers: [&str; N],
    rows: impl IntoIterator<Item = [Markup; N]>,
) -> Markup {
    html! {
        table {
            thead { tr { @for header in headers {
                th scope="col" { @if header.is_empty() { span.unseen { "Actions" } } @else { (header) } }
            } } }
            tbody { @for row in rows {
                tr { @for (header, cell) in headers.iter().zip(row) { td data-label=(header) { (cell) } } }
            } }
        }
    }
}

pub fn select(
    name: &str,
    label: &str,
    chosen: &str,
    options: impl IntoIterator<Item = (String, String)>,
) -> Markup {
    html! {
        div.field {
            label for=(name) { (label) }
            select id=(name) name=(name) {
                @for (value, text) in options { option value=(value) selected[value == chosen] { (text) } }
            }
        }
    }
}

pub fn checkbox(name: &str, label: &str, is_set: bool, hint: &str) -> Markup {
    html! {
        label.check {
            input type="checkbox" id=(name) name=(name) checked[is_set];
            span { (label) @if !hint.is_empty() { small { (hint) } } }
        }
    }
}
