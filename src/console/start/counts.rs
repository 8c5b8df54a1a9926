//! How much there is of each kind, and what a new partner should add next.

use maud::{Markup, html};

use crate::console::address::Address;
use crate::console::call::Call;
use crate::console::widgets::card;
use crate::console::words::{capitalized, number, plural, singular};
use crate::model::paging::{Paging, Wants};
use crate::model::{Kind, Result};
use crate::service::{Criterion, Filter};

const COUNTED: [Kind; 5] = [
    Kind::Client,
    Kind::User,
    Kind::UserGroup,
    Kind::Device,
    Kind::Role,
];

/// In their order: the kind, how many of it a new partner has already, and why to add one.
const STEPS: [(Kind, u64, &str); 4] = [
    (
        Kind::Client,
        0,
        "Add your first client. Devices and a client's people belong to one.",
    ),
    (
        Kind::Device,
        0,
        "Add a device, so that a role has something to give access to.",
    ),
    (Kind::User, 1, "Add a person who needs access."),
    (
        Kind::Role,
        1,
        "Create a role. It says who may do what, on which devices.",
    ),
];

pub struct Count {
    kind: Kind,
    total: u64,
    is_restricted: bool,
}

impl Call<'_> {
    pub(super) async fn counts(&self) -> Result<Vec<Count>> {
        let paging = Paging {
            first: Some(1),
            wants: Wants {
                total: true,
                ..Wants::default()
            },
            ..Paging::default()
        };
        let (client, mut counts) = (self.client_of_viewer(), Vec::new());
        for kind in COUNTED {
            if !self.viewer.kinds.contains(&kind) || kind == Kind::Client && client.is_some() {
                continue;
            }
            let filter = Filter::new(kind, client.clone().map(Criterion::OwnedBy));
            let page = self.session.slice(filter, &paging).await?;
            counts.push(Count {
                kind,
                total: page.total.unwrap_or_default(),
                is_restricted: page.restricted,
            });
        }
        Ok(counts)
    }

    pub(super) fn count_tiles(&self, counts: &[Count]) -> Markup {
        let client = self.client_of_viewer();
        let client = client.as_ref().map_or("", |it| it.as_str());
        html! {
            ul.tiles { @for count in counts { li { a.card href=(Address::list(count.kind).with("tenant", client)) {
                span { (capitalized(&plural(count.kind))) } " "
                strong { (number(count.total as usize)) }
                @if count.is_restricted { " " small { "that you may view" } }
            } } } }
        }
    }

    /// The first thing that is known to be lacking, and that the caller may add.
    pub(super) async fn next_step(&self, counts: &[Count]) -> Result<Markup> {
        for (kind, at_first, advice) in STEPS {
            let is_lacking =
                |it: &Count| it.kind == kind && !it.is_restricted && it.total <= at_first;
            if counts.iter().any(is_lacking) && !self.session.creates_in(kind).await?.is_empty() {
                let body = html! { div.prose {
                    p { (advice) }
                    div.buttons { a.button.primary href=(Address::new(kind)) { "New " (singular(kind)) } }
                } };
                return Ok(card("Next step", html! {}, body));
            }
        }
        Ok(html! {})
    }
}
