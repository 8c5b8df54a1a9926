//! A picker in its form, and the matches that its script asks for.

use maud::{Markup, html};

use super::choice::{Choice, Chosen, Context};
use super::matches::{MOST_AT_ONCE, Matches, Wanted};
use crate::console::call::{Answer, Call, Outcome};
use crate::console::faults::Faults;
use crate::console::input::{SEVERAL_FIELDS, several_fields};
use crate::console::partial::Partial;
use crate::console::roster::Roster;
use crate::console::words::{number, plural, sentence};
use crate::model::cursor::Position;
use crate::model::{Error, Map, Result, Set};

/// A page of the combobox, and one among the fields of a form without script.
const IN_A_POPUP: usize = 20;
const IN_A_FORM: usize = 10;

pub struct Picker<'a> {
    pub choice: Choice,
    pub label: &'a str,
    pub chosen: &'a [Chosen],
    pub context: &'a Context,
    pub faults: &'a Faults,
}

impl Call<'_> {
    /// What the form has chosen, each once.
    pub(in crate::console) fn chosen(&self, choice: Choice) -> Vec<Chosen> {
        let (name, mut seen) = (choice.name(), Set::default());
        let values = self
            .input
            .all(name)
            .iter()
            .filter(|it| !it.is_empty() && seen.insert(*it));
        let chosen = values.map(|value| Chosen {
            value: value.clone(),
            until: self.input.text(&format!("until:{name}:{value}")).to_owned(),
            was: self.input.text(&format!("was:{name}:{value}")).to_owned(),
        });
        chosen.collect()
    }

    pub(in crate::console) async fn picker(&self, picker: Picker<'_>) -> Result<Markup> {
        let Picker {
            choice,
            label,
            chosen,
            context,
            faults,
        } = picker;
        let (name, mut chosen) = (choice.name(), chosen.to_vec());
        let own_field = |prefix: &str| self.input.get(&format!("{prefix}:{name}"));
        let values = |chosen: &[Chosen]| Set::from_iter(chosen.iter().map(|it| it.value.clone()));
        let wanted = Wanted {
            choice,
            context,
            search: own_field("q"),
            after: own_field("after"),
            size: IN_A_FORM,
            skipped: &values(&chosen),
        };
        if own_field("all").is_some() && !choice.is_single() {
            let all = self
                .picker_matches(Wanted {
                    size: MOST_AT_ONCE,
                    ..wanted
                })
                .await?;
            chosen.extend(all.objects.iter().map(|it| Chosen::of(choice.value_of(it))));
        }
        let wanted = Wanted {
            skipped: &values(&chosen),
            ..wanted
        };
        let matches = self.picker_matches(wanted).await?;

        let (session, mut objects) = (self.picking_session().await, Map::default());
        for kind in choice.kinds() {
            let ids = chosen.iter().filter_map(|it| choice.read(&it.value));
            let ids = Vec::from_iter(ids.filter(|it| it.0 == kind).map(|it| it.1));
            let found = session.objects(kind, &ids).await?.into_values();
            objects.extend(found.map(|it| (choice.value_of(&it), it)));
        }
        let shown = objects
            .values()
            .chain(&matches.objects)
            .chain(&matches.following);
        let roster = self.roster(&Vec::from_iter(shown)).await?;
        let mut wrong: Map<Option<usize>, Vec<String>> = Map::default();
        for (index, violation) in faults.at(name) {
            // The entry stands beside it by name, so its id need not.
            let message = violation
                .message
                .rsplit_once("\" ")
                .filter(|_| index.is_some());
            let message = message.map_or(violation.message.as_str(), |it| it.1);
            wrong.entry(index).or_default().push(sentence(message));
        }
        let faults_of = |index| html! { @for message in wrong.get(&index).into_iter().flatten() { p.fault { (message) } } };
        Ok(html! {
            fieldset.picker id=(name) data-picker=(name) data-tenant=(context.tenant) data-scope=(context.scope.as_str()) data-single[choice.is_single()] {
                legend { (label) }
                (faults_of(None))
                ul.chosen {
                    @if choice == Choice::Parent {
                        li { label.check { input type="radio" name=(name) value="" checked[chosen.is_empty()] autocomplete="off"; span { "None" } } }
                    }
                    @for (index, entry) in chosen.iter().enumerate() {
                        @let object = objects.get(&entry.value).map(|it| &**it);
                        li { (self.picker_entry(choice, entry, object, &roster, true)) (faults_of(Some(index))) }
                    }
                }
                div.finder {
                    input type="search" name={ "q:" (name) } value=[wanted.search] autocomplete="off" placeholder="Search"
                        aria-label={ "Search for " (label.to_lowercase()) };
                    button.without-script name="step" value="search" { "Search" }
                }
                div.without-script { (self.picker_found(wanted, &matches, &roster)) }
            }
        })
    }

    /// Only the matches: a page of them, or `all`.
    pub(in crate::console) async fn pick(&self) -> Result<Outcome> {
        let choice = Choice::all().find(|it| it.name() == self.input.text("picker"));
        let choice = choice.ok_or_else(|| Error::NotFound("there is no such picker".to_owned()))?;
        let tenant = self.chosen_tenant().unwrap_or_default();
        let clients = self
            .input
            .all("clients")
            .iter()
            .map(|it| it.as_str().into());
        let context = Context {
            scope: self.chosen_scope(&tenant),
            clients: Some(clients.collect()),
            tenant,
        };
        let wanted = Wanted {
            choice,
            context: &context,
            search: self.input.get("q"),
            after: self.input.get("after"),
            size: if self.input.has("all") {
                MOST_AT_ONCE
            } else {
                IN_A_POPUP
            },
            skipped: &Set::default(),
        };
        let matches = self.picker_matches(wanted).await?;
        let shown = Vec::from_iter(matches.objects.iter().chain(&matches.following));
        let found = self.picker_found(wanted, &matches, &self.roster(&shown).await?);
        Ok(Outcome::Other(Answer::Html(found.into_string(), None)))
    }

    fn picker_found(&self, wanted: Wanted<'_>, matches: &Matches, roster: &Roster) -> Markup {
        let (choice, next) = (wanted.choice, matches.next.as_ref().map(Position::cursor));
        let asking = |prefix: &str, value: &str| {
            let field = format!("{prefix}:{}", choice.name());
            several_fields(&[("step", "search"), (field.as_str(), value)])
        };
        let offers_more = next.is_some() || !matches.objects.is_empty();
        let all = matches
            .total
            .filter(|it| *it > 1 && offers_more && !choice.is_single());
        let list = Partial::new(&matches.objects, matches.gap.clone());
        let list = list.show(&when_empty(wanted, matches), |objects| html! {
            ul { @for object in objects {
                li { (self.picker_entry(choice, &Chosen::of(choice.value_of(object)), Some(&***object), roster, false)) }
            } }
        });
        html! {
            div.found data-next=[next.as_deref()] {
                @match matches.total {
                    Some(0) => {},
                    Some(1) => p.count { "1 match" },
                    Some(total) => p.count { (number(total)) " matches" },
                    None => p.count { "Too many to count" },
                }
                (list)
                @if matches.withholds {
                    p.footnote {
                        @if choice == Choice::RoleToGive { "Roles that you may not give are left out." }
                        @else { "Groups that you may not add to are left out." }
                    }
                }
                @if all.is_some_and(|it| it > MOST_AT_ONCE) {
                    p.footnote { "To choose them all, narrow them down to " (number(MOST_AT_ONCE)) "." }
                }
                div.buttons {
                    @if let Some(cursor) = &next { button.quiet name=(SEVERAL_FIELDS) value=(asking("after", cursor)) { "Next matches" } }
                    @if wanted.after.is_some() { button.quiet name="step" value="search" { "First matches" } }
                    @if let Some(total) = all.filter(|it| *it <= MOST_AT_ONCE) {
                        button.quiet.all name=(SEVERAL_FIELDS) value=(asking("all", "yes")) { "Choose all " (number(total)) }
                    }
                }
            }
        }
    }
}

/// What to say of a page without matches, if none can be hidden.
fn when_empty(wanted: Wanted<'_>, matches: &Matches) -> String {
    let sentence = match wanted.choice.kinds().as_slice() {
        _ if matches.next.is_some() => "None so far, but there are more to look through.",
        _ if wanted.after.is_some() => "There are no more.",
        _ if matches.total != Some(0) => "All of them are chosen.",
        _ if matches.withholds => "There is none that you may choose.",
        [kind] if wanted.search.is_none() => {
            return format!("There are no {} that fit here.", plural(*kind));
        }
        _ => "Nothing matches.",
    };
    sentence.to_owned()
}
