//! Acts on the selected rows of a list, after a page that says what will happen to each. Each row is a
//! write of its own, so a refusal of one stops no other.

use maud::{Markup, html};

use super::bulk_action::BulkAction;
use super::survey::{Row, Survey};
use crate::access::Visible;
use crate::console::address::{Address, slug};
use crate::console::call::{Call, Outcome};
use crate::console::faults::messages_of;
use crate::console::roster::Roster;
use crate::console::widgets::{card, checkbox, heading, named, trail};
use crate::console::words::{capitalized, counted, id_of, name_of, plural, sentence, singular};
use crate::model::{Code, Error, Kind, Object, Result};

impl Call<'_> {
    pub(in crate::console) async fn act_on_selected(&self, kind: Kind) -> Result<Outcome> {
        let mut actions = BulkAction::all_for(kind).iter().copied();
        let action = actions.find(|it| it.name() == self.input.text("do"));
        let action = action.ok_or_else(|| Error::NotFound("there is no such page".to_owned()))?;
        let survey = self.survey_selected(kind, action).await?;
        if !self.is_post || survey.ready.is_empty() {
            return self.confirm_selected(kind, action, survey, None).await;
        }
        let has_changed = |row: &Row| self.input.text(&shown_field(row)) != row.as_shown(action);
        let objection = if survey.ready.iter().any(has_changed) {
            "Some of these have changed since this page was shown, so nothing was done. Look again."
        } else if survey.ready.iter().any(|it| it.is_own) && !self.input.has("including-own") {
            "Nothing was done. To go on, tick that you give up your own access."
        } else {
            return self.carry_out_selected(kind, action, survey).await;
        };
        self.confirm_selected(kind, action, survey, Some(objection))
            .await
    }

    async fn confirm_selected(
        &self,
        kind: Kind,
        action: BulkAction,
        survey: Survey,
        objection: Option<&str>,
    ) -> Result<Outcome> {
        let (verb, participle) = (action.verb(kind), action.participle(kind));
        let (roster, back) = (
            self.roster_of_survey(&survey).await?,
            self.list_as_left(kind),
        );
        let deed = format!("{verb} {}", counted(survey.ready.len(), kind));
        let title = match survey.ready.is_empty() {
            true => format!("Nothing to {}", verb.to_lowercase()),
            false => format!("{deed}?"),
        };
        let own = Vec::from_iter(
            survey
                .ready
                .iter()
                .filter(|it| it.is_own)
                .map(|it| name_of(&it.object)),
        );
        let rows = html! {
            ul.rows { @for row in &survey.ready { li {
                input type="hidden" name="id" value=(id_of(&row.object));
                input type="hidden" name=(shown_field(row)) value=(row.as_shown(action));
                (line(&row.object, &roster, html! { (row.remarks.join(" · ")) }))
            } } }
            @if !survey.gaps.is_empty() { p.footnote { "More that goes with them may be hidden from you. " (survey.gaps.join(" ")) } }
        };
        let form = html! {
            (card(&format!("Will be {participle}"), html! {}, rows))
            (left_out(kind, action, &survey, &roster, "Cannot be"))
            @if !own.is_empty() {
                div.notice.warning {
                    p { "Your own access rests on " bdi { (own.join(", ")) } ". You may be locked out, and only another administrator can undo that." }
                    (checkbox("including-own", "I give up my own access", false, ""))
                }
            }
            div.buttons {
                button.primary.danger[action != BulkAction::SwitchOn] { (deed) }
                a.button href=(back) { "Cancel" }
            }
        };
        let target = Address::to(&format!("{}/selected", slug(kind))).with("do", action.name());
        let body = html! {
            (heading(trail(kind, None), &title, html! { @if !survey.ready.is_empty() { (action.consequence(kind)) } }, html! {}))
            @if let Some(objection) = objection { p.notice.bad role="alert" { (objection) } }
            @if survey.ready.is_empty() {
                div.narrow {
                    @if !self.input.has("id") { p { "No " (singular(kind)) " is selected. Tick some in the list first." } }
                    (left_out(kind, action, &survey, &roster, "Cannot be"))
                    p { a href=(back) { "Back to the " (plural(kind)) } }
                }
            } @else { (self.form(&target, "narrow", form)) }
        };
        let refusal = match objection {
            Some(objection) => Some(Error::Conflict(objection.to_owned())),
            None if survey.ready.is_empty() => first_refusal(survey),
            None => None,
        };
        Ok(Outcome::refused(title, body, refusal))
    }

    async fn carry_out_selected(
        &self,
        kind: Kind,
        action: BulkAction,
        mut survey: Survey,
    ) -> Result<Outcome> {
        let (roster, mut done) = (self.roster_of_survey(&survey).await?, Vec::new());
        for row in std::mem::take(&mut survey.ready) {
            match self.session.write(row.command(action)).await {
                Ok(written)
                    if action == BulkAction::SwitchOn
                        && !action.is_done_to(&written.object, false) =>
                {
                    let why = "the suspension is lifted, but their directory or file keeps them switched off";
                    survey
                        .refused
                        .push((row.object, Error::Conflict(why.to_owned())));
                }
                Ok(_) => done.push(row.object),
                Err(why) if why.code() == Code::Unauthenticated && done.is_empty() => {
                    return Err(why);
                }
                Err(why) => survey.refused.push((row.object, why)),
            }
        }
        let (participle, back) = (
            capitalized(action.participle(kind)),
            self.list_as_left(kind),
        );
        let title = format!("{participle} {}", counted(done.len(), kind));
        if survey.refused.is_empty() && survey.missing == 0 {
            return Ok(Outcome::done(back, sentence(&title)));
        }
        let names = html! { ul.rows { @for object in &done { li { bdi { (roster.labels_for(object).of(object)) } } } } };
        let body = html! {
            (heading(trail(kind, None), &title, html! { "The others were not." }, html! {}))
            div.narrow {
                (left_out(kind, action, &survey, &roster, "Not"))
                @if !done.is_empty() { (card(&participle, html! {}, names)) }
                p { a href=(back) { "Back to the " (plural(kind)) } }
            }
        };
        let refusal = first_refusal(survey).filter(|_| done.is_empty());
        Ok(Outcome::refused(title, body, refusal))
    }

    async fn roster_of_survey(&self, survey: &Survey) -> Result<Roster> {
        let ready = survey.ready.iter().map(|it| &it.object);
        let all = ready
            .chain(survey.refused.iter().map(|it| &it.0))
            .chain(&survey.unaffected);
        self.roster(&Vec::from_iter(all)).await
    }
}

fn shown_field(row: &Row) -> String {
    format!("shown:{}", id_of(&row.object))
}

/// It decides the status of a page on which nothing can be done.
fn first_refusal(survey: Survey) -> Option<Error> {
    let missing = (survey.missing > 0).then(|| Error::NotFound("they were not found".to_owned()));
    survey.refused.into_iter().map(|it| it.1).next().or(missing)
}

fn line(object: &Visible<Object>, roster: &Roster, note: Markup) -> Markup {
    html! {
        div {
            (named(object, roster.labels_for(object)))
            @if !note.0.is_empty() { p.hint { (note) } }
        }
        @if object.kind() != Kind::Client { span.hint { bdi { (roster.tenant_of(object)) } } }
    }
}

/// The rows that the action does not reach, each with the reason. `denial` starts the title.
fn left_out(
    kind: Kind,
    action: BulkAction,
    survey: &Survey,
    roster: &Roster,
    denial: &str,
) -> Markup {
    let participle = action.participle(kind);
    let refused = html! {
        ul.rows {
            @for (object, why) in &survey.refused { li { (line(object, roster, messages_of(why))) } }
            @if survey.missing > 0 { li { (counted(survey.missing, kind)) ": deleted already, or hidden from you." } }
        }
    };
    let unaffected = html! { ul.rows { @for object in &survey.unaffected { li { (line(object, roster, html! {})) } } } };
    html! {
        @if !survey.refused.is_empty() || survey.missing > 0 { (card(&format!("{denial} {participle}"), html! {}, refused)) }
        @if !survey.unaffected.is_empty() { (card(&format!("Already {participle}"), html! {}, unaffected)) }
    }
}
