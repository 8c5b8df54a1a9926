//! What surrounds every page: the head, the menu and the notice of a finished write.

use maud::{DOCTYPE, Markup, html};

use super::address::{Address, slug};
use super::assets::ADDRESSES;
use super::call::{Call, Page};
use super::words::{LISTED, capitalized, name_of, plural};

pub fn document(title: &str, body: Markup) -> String {
    let [style, script, icon] = &*ADDRESSES;
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · Rolegraph" }
                link rel="stylesheet" href=(style);
                link rel="icon" href=(icon);
                script type="module" src=(script) {}
            }
            body { (body) }
        }
    };
    page.into_string()
}

pub fn brand() -> Markup {
    html! { img src=(ADDRESSES[2]) alt="" width="24" height="24"; "Rolegraph" }
}

impl Call<'_> {
    pub(super) fn framed(&self, page: &Page) -> String {
        let viewer = &self.viewer;
        let kinds = LISTED
            .into_iter()
            .filter(|it| *it == LISTED[0] || viewer.kinds.contains(it));
        let lists = Vec::from_iter(kinds.map(|it| (slug(it), capitalized(&plural(it)))));
        let questions = ["check", "review"]
            .into_iter()
            .chain(viewer.audits.then_some("history"));
        let questions = Vec::from_iter(questions.map(|it| (it.to_owned(), capitalized(it))));
        let section = self.path.split('/').next().unwrap_or_default();
        let body = html! {
            a.skip href="#main" { "Skip to the content" }
            header.side {
                a.brand href="/console" { (brand()) }
                p.provider { (name_of(&viewer.partner)) }
                nav aria-label="Sections" {
                    @for group in [lists, questions] {
                        ul { @for (path, label) in group {
                            li { a href=(Address::to(&path)) aria-current=[(path == section).then_some("page")] { (label) } }
                        } }
                    }
                }
                div.account {
                    a href=(Address::of(&viewer.user, "view")) { (name_of(&viewer.user)) }
                    (self.form(&Address::to("sign-out"), "inline", html! { button.quiet { "Sign out" } }))
                }
            }
            main #main {
                (self.take_notice())
                (page.body)
            }
        };
        document(&page.title, body)
    }
}
