//! An "and 14 more" that opens in place, without script.

use maud::{Markup, html};

/// A longer rest gets a page of its own, as a page can hold many such lists.
pub const MOST_FOLDED: usize = 100;

/// `summary` gives way to `content`.
pub fn folded(summary: &str, content: Markup) -> Markup {
    html! {
        details.folded {
            summary { bdi.closed { (summary) } span.opened { "Show less" } }
            (content)
        }
    }
}

/// `short` is the start of `whole`, or all of it.
pub fn shortened(short: &str, whole: &str) -> Markup {
    match short == whole {
        true => html! { bdi { (whole) } },
        false => folded(short, html! { bdi { (whole) } }),
    }
}
