//! Tells of a finished write once, on the page that it leads to. It travels in a cookie, so that no
//! address can make a page say that something was done.

use std::time::Duration;

use maud::{Markup, html};

use super::address::Address;
use super::call::Call;

const NAME: &str = "notice";
const LIFETIME: Duration = Duration::from_secs(30);

impl Call<'_> {
    pub(super) fn leave_notice(&self, page: &Address, text: &str) {
        self.memory
            .remember(NAME, &format!("{page} {text}"), LIFETIME);
    }

    pub(super) fn take_notice(&self) -> Markup {
        let left = self.memory.recall(NAME).and_then(|it| it.split_once(' '));
        let Some((_, text)) = left.filter(|(page, _)| *page == self.address && !self.is_post)
        else {
            return html! {};
        };
        self.memory.forget(NAME);
        html! { p.notice.good role="status" { (text) } }
    }
}
