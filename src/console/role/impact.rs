//! Who gains and who loses what, in plain words.

use std::array;

use indexmap::IndexMap;
use maud::{Markup, html};

use super::names::{Names, opening};
use crate::access::{Excerpt, UserChange, Visible};
use crate::console::address::Address;
use crate::console::call::Call;
use crate::console::partial::Partial;
use crate::console::words::{counted, deeds, listed, number};
use crate::model::{Action, AnyId, Code, Error, Kind, Map, Object, Result, Set, digest_of};
use crate::service::{Command, RoleEffect};

const OVERVIEW: Excerpt = Excerpt {
    skipped: 0,
    users: 50,
    examples: 3,
};
/// Of one person, who is shown alone.
const MOST_EXAMPLES: usize = 2_000;
const DEEDS: usize = 6;

/// The words for each of an effect's summaries.
struct Wording {
    class: &'static str,
    verb: &'static str,
    what: &'static str,
    may: &'static str,
    is_later: bool,
}

#[rustfmt::skip]
const WORDINGS: [Wording; 4] = [
    Wording { class: "gain", verb: "gain", what: "access", may: "May", is_later: false },
    Wording { class: "lose", verb: "lose", what: "access", may: "May no longer", is_later: false },
    Wording { class: "gain", verb: "keep", what: "access longer", may: "may still", is_later: true },
    Wording { class: "lose", verb: "lose", what: "access sooner", may: "may no longer", is_later: true },
];

/// How a page asks for itself again, with another part of the effect.
#[derive(Clone, Copy)]
pub enum Opener {
    Link,
    /// It sends the form that the effect stands in.
    Button,
}

pub struct Review {
    pub effect: Markup,
    pub digest: String,
    /// Of who holds the role. The write compares it again, under its lock.
    holders: String,
}

/// The resources that are given as examples.
struct Examples {
    objects: Map<(Kind, AnyId), Visible<Object>>,
    names: Names,
}

pub fn changed_since_review() -> Markup {
    html! {
        p.notice.warning role="alert" {
            "Nothing was saved, because this is no longer what you reviewed. Read it again, then confirm."
        }
    }
}

impl Call<'_> {
    /// Fails as the write would.
    pub(in crate::console) async fn impact(&self, command: Command) -> Result<Markup> {
        Ok(self.gains_and_losses(command, Opener::Link).await?.0)
    }

    /// Fails as the write would.
    pub(super) async fn review_of_role(
        &self,
        command: impl Fn() -> Command,
        opener: Opener,
    ) -> Result<Review> {
        let holders = self.session.effect_of(command()).await?.digest();
        let (effect, digest) = self.gains_and_losses(command(), opener).await?;
        Ok(Review {
            effect,
            digest: digest_of([&digest, &holders]),
            holders,
        })
    }

    /// With their digest, which is empty if there are too many to work out.
    async fn gains_and_losses(&self, command: Command, opener: Opener) -> Result<(Markup, String)> {
        let excerpts: [Excerpt; 4] = array::from_fn(|side| self.excerpt(side));
        let effect = match self.session.role_effect(command, excerpts).await {
            // The guards have passed by then.
            Err(Error::LimitExceeded(why)) => {
                let warning = html! { p.notice.warning { "Who gains and who loses cannot be listed: " (why) "." } };
                return Ok((warning, String::new()));
            }
            other => other?,
        };
        let examples = self.examples(&effect).await?;
        let sides = (0..WORDINGS.len()).filter(|it| effect.summaries[*it].users > 0);
        let sides = sides.map(|side| self.side_of_effect(&effect, side, &examples, opener));
        let sides = Partial::new(sides, self.gap_over(&effect.lacking));
        let shown = sides.show("Nobody gains or loses anything today.", |sides| {
            html! { @for side in sides { (side) } }
        });
        let card = html! { section.card { div.top { h2 { "Who gains and who loses" } } (shown) } };
        Ok((card, effect.digest))
    }

    /// Returns where to go next. The write may have ended the caller's view of the role.
    pub(super) async fn save_role(&self, command: Command, review: &Review) -> Result<Address> {
        let command = command.expecting_effect(&review.holders);
        let written = self.session.write(command).await?;
        let seen = written
            .session
            .object(Kind::Role, &written.object.id())
            .await;
        Ok(match seen {
            Err(why) if why.code() == Code::NotFound => Address::list(Kind::Role),
            _ => Address::of(&written.object, "view"),
        })
    }

    /// The field `shown` reads `side-people-skipped`, or `side-person-skipped` for one in full.
    fn excerpt(&self, side: usize) -> Excerpt {
        let asked = |what: &str| -> Option<usize> {
            let skipped = self
                .input
                .text("shown")
                .strip_prefix(&format!("{side}-{what}-"))?;
            skipped.parse::<u32>().ok().map(|it| it as usize)
        };
        match (asked("people"), asked("person")) {
            (_, Some(skipped)) => Excerpt {
                skipped,
                users: 1,
                examples: MOST_EXAMPLES,
            },
            (skipped, None) => Excerpt {
                skipped: skipped.unwrap_or_default(),
                ..OVERVIEW
            },
        }
    }

    async fn examples(&self, effect: &RoleEffect) -> Result<Examples> {
        let changes = Vec::from_iter(effect.summaries.iter().flat_map(|it| &it.changes));
        let mut objects = Map::default();
        for kind in [Kind::Client, Kind::Device, Kind::CredentialSet] {
            let ids = Set::from_iter(
                (changes.iter().filter(|it| it.kind == kind))
                    .flat_map(|it| &it.examples)
                    .map(|it| it.id.clone()),
            );
            let found = self.session.objects(kind, &Vec::from_iter(ids)).await?;
            objects.extend(found.into_iter().map(|(id, it)| ((kind, id), it)));
        }
        let mut all: Vec<&Object> = changes.iter().map(|it| &*it.user).collect();
        all.extend(objects.values().map(|it: &Visible<Object>| &**it));
        let names = self.names_among(all).await?;
        Ok(Examples { objects, names })
    }

    fn side_of_effect(
        &self,
        effect: &RoleEffect,
        side: usize,
        examples: &Examples,
        opener: Opener,
    ) -> Markup {
        let (summary, words, excerpt) =
            (&effect.summaries[side], &WORDINGS[side], self.excerpt(side));
        let by_user = Vec::from_iter(summary.changes.chunk_by(|a, b| a.user.id() == b.user.id()));
        let (next, is_alone) = (excerpt.skipped + by_user.len(), excerpt.users == 1);
        let open = |what: &str, skipped: usize, label: Markup| {
            let shown = format!("{side}-{what}-{skipped}");
            let page = Address::to(self.path).keeping(&self.input, &["id", "person", "group"]);
            match opener {
                Opener::Link => {
                    html! { a.button.quiet href=(page.with("shown", &shown)) { (label) } }
                }
                Opener::Button => html! { button.quiet name="shown" value=(shown) { (label) } },
            }
        };
        let row = |place: usize, changes: &[UserChange], user: &Visible<Object>| {
            let turn = effect.turns.get(&user.id()).filter(|_| words.is_later);
            html! {
                (examples.names.linked(user))
                @for (places, actions) in by_places(changes, examples) {
                    @let what = |most| deeds(actions.iter().copied(), most);
                    div {
                        @if let Some(turn) = turn { "From " (self.zone.show(*turn)) ", " }
                        (words.may) " " strong { (opening(&what(DEEDS), &what(usize::MAX))) } " " (places)
                    }
                }
                @if !is_alone && changes.iter().any(|it| it.count > it.examples.len()) {
                    (open("person", place, html! { "Name them all" span.unseen { " for " (examples.names.short(user)) } }))
                }
            }
        };
        html! {
            div class={ "side-of-change " (words.class) } {
                h3 { (counted(summary.users, Kind::User)) " " (words.verb) @if summary.users == 1 { "s" } " " (words.what) }
                ul.rows {
                    @for (place, changes) in by_user.iter().enumerate() {
                        @if let Some(first) = changes.first() { li { div { (row(excerpt.skipped + place, changes, &first.user)) } } }
                    }
                    @if by_user.len() < summary.users {
                        li {
                            @if is_alone || excerpt.skipped > 0 { (open("people", 0, html! { "Back to the first people" })) }
                            @if !is_alone && next < summary.users {
                                (open("people", next, html! { "And " (number(summary.users - next)) " more" }))
                            }
                        }
                    }
                }
            }
        }
    }
}

/// One user's actions, gathered where they change in the same places.
fn by_places<'a>(changes: &'a [UserChange], examples: &Examples) -> Vec<(String, Vec<&'a Action>)> {
    let mut found: IndexMap<String, Vec<&Action>> = IndexMap::new();
    for of_action in changes.chunk_by(|a, b| a.action == b.action) {
        let (tenants, resources): (Vec<_>, Vec<_>) =
            of_action.iter().partition(|it| it.kind <= Kind::Client);
        let part = |word: &str, changes: Vec<&UserChange>| {
            let places = listed(
                changes.into_iter().map(|it| place(it, examples)),
                usize::MAX,
            );
            (!places.is_empty()).then(|| format!("{word} {places}"))
        };
        let places = Vec::from_iter(
            [part("on", resources), part("in", tenants)]
                .into_iter()
                .flatten(),
        )
        .join(", and ");
        found
            .entry(places)
            .or_default()
            .extend(of_action.first().map(|it| &it.action));
    }
    found.into_iter().collect()
}

fn place(change: &UserChange, Examples { objects, names }: &Examples) -> String {
    let examples = change
        .examples
        .iter()
        .filter_map(|it| objects.get(&(it.kind, it.id.clone())));
    let examples = Vec::from_iter(examples.map(|it| names.short(it))).join(", ");
    match change.count {
        _ if change.kind == Kind::Partner => "the provider".to_owned(),
        1 if !examples.is_empty() => examples,
        count if count > change.examples.len() => {
            format!("{} (among them {examples})", counted(count, change.kind))
        }
        count => format!("{} ({examples})", counted(count, change.kind)),
    }
}
