//! What surrounds every page: the head, the menu and the notice of a finished write.

use maud::{DOCTYPE, Markup, html};

use super::address::{Address, slug};
use super::assets::ADDRESSES;
use super::call::{Call, Page};
use super::words::{LISTED, capitalized, name_of, plural};
use crate::model::Kind;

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
    /// Groups of paths with their labels. An entry is there only if it has something to show.
    fn menu(&self) -> [Vec<(String, String)>; 3] {
        let viewer = &self.viewer;
        let offered = |entries: &[(bool, &str, &str)]| {
            let entries = entries.iter().filter(|(is_offered, ..)| *is_offered);
            Vec::from_iter(entries.map(|(_, path, label)| (path.to_string(), label.to_string())))
        };
        let kinds = LISTED.into_iter().filter(|it| viewer.kinds.contains(it));
        let reviews = viewer.kinds.contains(&Kind::Role) || viewer.kinds.contains(&Kind::User);
        [
            offered(&[
                (viewer.oversees, "overview", "Overview"),
                (true, "my-access", "My access"),
            ]),
            Vec::from_iter(kinds.map(|it| (slug(it), capitalized(&plural(it))))),
            offered(&[
                (true, "check", "Check"),
                (reviews, "review", "Review"),
                (viewer.audits, "history", "History"),
                (
                    viewer.kinds.contains(&Kind::ApiKey),
                    "provisioning",
                    "Provisioning",
                ),
            ]),
        ]
    }

    pub(super) fn framed(&self, page: &Page) -> String {
        let viewer = &self.viewer;
        let section = self.path.split('/').next().unwrap_or_default();
        let body = html! {
            a.skip href="#main" { "Skip to the content" }
            header.side {
                a.brand href="/console" { (brand()) }
                p.provider { (name_of(&viewer.partner)) }
                nav aria-label="Sections" {
                    @for group in self.menu().into_iter().filter(|it| !it.is_empty()) {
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
