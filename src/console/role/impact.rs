//! Who gains and who loses what, in plain words.

use indexmap::IndexMap;
use maud::{Markup, html};

use crate::access::{UserChange, Visible};
use crate::console::call::Call;
use crate::console::widgets::{link, restricted};
use crate::console::words::{counted, deeds, listed, name_of};
use crate::model::{Action, AnyId, Error, Kind, Map, Object, Result, Set, Violations};
use crate::service::Command;

type Names = Map<(Kind, AnyId), Visible<Object>>;

impl Call<'_> {
    /// Fails as the write would.
    pub(in crate::console) async fn impact(&self, command: Command) -> Result<Markup> {
        let (preview, summary) = match self.session.preview_by_user(command).await {
            // The guards have passed by then.
            Err(Error::LimitExceeded(why)) => {
                return Ok(
                    html! { p.notice.warning { "Who gains and who loses cannot be listed: " (why) "." } },
                );
            }
            other => other?,
        };
        Violations(preview.violations).into_result()?;
        let mut names = Names::default();
        for kind in [Kind::Client, Kind::Device, Kind::CredentialSet] {
            let examples = summary
                .iter()
                .flatten()
                .filter(|it| it.kind == kind)
                .flat_map(|it| &it.examples);
            let ids = Vec::from_iter(Set::from_iter(examples.map(|it| it.id.clone())));
            let found = self.session.objects(kind, &ids).await?;
            names.extend(found.into_iter().map(|(id, it)| ((kind, id), it)));
        }
        let ([gains, losses], impact) = (&summary, &preview.impact);
        Ok(html! {
            section.card {
                div.top { h2 { "Who gains and who loses" } }
                @if gains.is_empty() && losses.is_empty() {
                    p.empty { "Nobody gains or loses anything today." }
                }
                (side("gain", gains, impact.gained.users, &names))
                (side("lose", losses, impact.lost.users, &names))
                (restricted(preview.restricted))
            }
        })
    }
}

fn side(verb: &str, changes: &[UserChange], users: usize, names: &Names) -> Markup {
    let by_user = Vec::from_iter(changes.chunk_by(|a, b| a.user.id() == b.user.id()));
    html! {
        @if users > 0 {
            div class={ "side-of-change " (verb) } {
                h3 { (counted(users, Kind::User)) " " (verb) @if users == 1 { "s" } " access" }
                ul.rows {
                    @for changes in &by_user {
                        li { div {
                            @if let Some(first) = changes.first() { (link(&first.user)) }
                            @for (places, actions) in by_places(changes, names) {
                                p { (if verb == "gain" { "May " } else { "May no longer " }) strong { (deeds(actions, 6)) } " " (places) }
                            }
                        } }
                    }
                    @if users > by_user.len() { li { "And " (counted(users - by_user.len(), Kind::User)) " more." } }
                }
            }
        }
    }
}

/// One user's actions, gathered where they change in the same places.
fn by_places<'a>(changes: &'a [UserChange], names: &Names) -> Vec<(String, Vec<&'a Action>)> {
    let mut found: IndexMap<String, Vec<&Action>> = IndexMap::new();
    for of_action in changes.chunk_by(|a, b| a.action == b.action) {
        let (tenants, resources): (Vec<_>, Vec<_>) =
            of_action.iter().partition(|it| it.kind <= Kind::Client);
        let part = |word: &str, changes: Vec<&UserChange>| {
            let places = listed(changes.into_iter().map(|it| place(it, names)), usize::MAX);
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

fn place(change: &UserChange, names: &Names) -> String {
    let examples = change
        .examples
        .iter()
        .filter_map(|it| names.get(&(it.kind, it.id.clone())));
    let examples = Vec::from_iter(examples.map(|it| name_of(it))).join(", ");
    match change.count {
        _ if change.kind == Kind::Partner => "the provider".to_owned(),
        1 if !examples.is_empty() => examples,
        count if count > change.examples.len() => {
            format!("{} ({examples}, …)", counted(count, change.kind))
        }
        count => format!("{} ({examples})", counted(count, change.kind)),
    }
}
