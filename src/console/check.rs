//! May this person do this here, now or on that date?

use maud::{Markup, html};

use super::call::{Call, Outcome};
use super::faults::Faults;
use super::picker::{Choice, Context, Picker};
use super::widgets::{heading, link, restricted};
use super::words::deed;
use crate::access::{Denial, Grant, Lack, ResourceKind};
use crate::model::{Action, AnyId, Error, Fault, Kind, Result, Violations};
use crate::service::{Check, Session};

const GRANTS_SHOWN: usize = 10;
const SUGGESTIONS: usize = 200;
const LABELS: [(&str, &str); 4] = [
    ("person", "Person"),
    ("action", "Action"),
    ("resource", "Resource"),
    ("at", "When"),
];

impl Call<'_> {
    pub(super) async fn check(&self) -> Result<Outcome> {
        let (mut answer, mut faults) = (html! {}, Faults::default());
        if self.input.text("step") == "check" {
            match self.verdict().await {
                Ok(verdict) => answer = verdict,
                Err(error) => faults = Faults::of(error)?,
            }
        }
        let (context, mut pickers) = (&Context::within(self.partner()), Vec::new());
        for (choice, label) in [(Choice::Person, "Person"), (Choice::Resource, "Resource")] {
            let chosen = &self.chosen(choice);
            pickers.push(
                self.picker(Picker {
                    choice,
                    label,
                    chosen,
                    context,
                    faults: &faults,
                })
                .await?,
            );
        }
        let known = self.session.actions_in_use(None, "", self.budget).await?;
        let action = faults.field("action", "Action", "Such as devices:view or scripts:run.", |notes, invalid| html! {
            input #action name="action" value=(self.input.text("action")) list="actions" autocomplete="off" aria-describedby=(notes) aria-invalid=[invalid];
            datalist #actions { @for action in known.iter().take(SUGGESTIONS) { option value=(action) {} } }
        });
        let body = html! {
            (heading(html! {}, "Check", html! { "May this person do this here?" }, html! {}))
            (faults.summary(&LABELS))
            (answer)
            form novalidate {
                button hidden name="step" value="check" {}
                input type="hidden" name="zone" value=(self.zone.name());
                div.card.padded.question {
                    @for picker in pickers { (picker) }
                    (action)
                    @if self.viewer.audits {
                        (faults.input("datetime-local", "at", &format!("When ({})", self.zone.name()), self.input.text("at"),
                            "Leave it empty for now. With a date, the searches find what there was then."))
                    }
                }
                div.buttons { button.primary name="step" value="check" { "Check" } }
            }
        };
        Ok(Outcome::refused("Check", body, faults.0))
    }

    async fn verdict(&self) -> Result<Markup> {
        let (person, typed) = (self.input.get("person"), self.input.text("action").trim());
        let resource = Choice::Resource.read(self.input.text("resource"));
        let (Some(person), Some((kind, id)), Ok(action)) =
            (person, resource.clone(), Action::parse(typed))
        else {
            let mut violations = Violations::default();
            let missing = [
                ("person", person.is_none()),
                ("resource", resource.is_none()),
            ];
            missing
                .into_iter()
                .filter(|it| it.1)
                .for_each(|it| violations.add(it.0, Fault::Required, "choose one"));
            Action::parse(typed)
                .err()
                .into_iter()
                .for_each(|why| violations.add("action", Fault::Invalid, why));
            return Err(Error::Violations(violations));
        };
        let session = self.session_at().await?;
        let check = Check {
            user: Some(person.into()),
            action: typed.to_owned(),
            kind: match kind {
                Kind::Device => ResourceKind::Device,
                Kind::CredentialSet => ResourceKind::CredentialSet,
                _ => ResourceKind::Tenant,
            },
            id: id.clone(),
        };
        let (decision, at) = (session.check_one(check, true).await?, self.time("at")?);
        let (mut grants, all) = (Vec::new(), decision.grants());
        for grant in all.iter().take(GRANTS_SHOWN) {
            grants.push(self.grant(&session, grant).await?);
        }
        let may = match (decision.is_allowed(), at.is_some()) {
            (true, false) => " may ",
            (false, false) => " may not ",
            (true, true) => " could ",
            (false, true) => " could not ",
        };
        let (who, place) = (
            mention(&session, Kind::User, person.into()).await?,
            mention(&session, kind, id).await?,
        );
        Ok(html! {
            section class={ "card verdict " (if decision.is_allowed() { "yes" } else { "no" }) } role="status" {
                h2 { (if decision.is_allowed() { "Yes" } else { "No" }) }
                p.sentence {
                    (who) (may) strong { (deed(&action)) } (if kind <= Kind::Client { " in " } else { " on " }) (place)
                    @if let Some(instant) = at { " on " (self.zone.show(instant)) }
                    "."
                }
                @if let Some(denial) = decision.denial() { (self.denial(denial)) }
                @else {
                    ul.rows {
                        @for grant in grants { li { div { (grant) } } }
                        @if all.len() > GRANTS_SHOWN { li { "And in " (all.len() - GRANTS_SHOWN) " more ways." } }
                    }
                }
            }
        })
    }

    async fn grant(&self, session: &Session, grant: &Grant) -> Result<Markup> {
        Ok(html! {
            "The role " (mention(session, Kind::Role, grant.role.cast()).await?)
            " allows it with the permission set " (mention(session, Kind::PermissionSet, grant.permission_set.cast()).await?)
            @if let Some(group) = &grant.via_device_group { ", on the device group " (mention(session, Kind::DeviceGroup, group.cast()).await?) }
            ". They hold it "
            @if let Some(group) = &grant.via_user_group { "through the group " (mention(session, Kind::UserGroup, group.cast()).await?) }
            @else { "directly" }
            @if let Some(end) = grant.expires_at { ", until " (self.zone.show(end)) }
            "."
        })
    }

    fn denial(&self, denial: &Denial) -> Markup {
        html! {
            ul.rows {
                li { (denial.message()) }
                @for near in &denial.roles {
                    li { div {
                        (link(&near.role))
                        @if let Some(group) = &near.group { ", through " (link(group)) }
                        @if near.lacks.is_empty() { small { "It would allow this otherwise." } }
                        @for lack in &near.lacks { small {
                            @match (lack, near.expired_at) {
                                (Lack::Assignment, Some(end)) => { "Its assignment ended on " (self.zone.show(end)) ". Renew it." },
                                (Lack::Assignment, None) => { "Its assignment has ended. Renew it." },
                                (Lack::Client, _) => { "It excludes this client." },
                                (Lack::Resource, _) => { "It does not cover this resource." },
                                (Lack::Action, _) => { "None of its permission sets has this action." },
                            }
                        } }
                    } }
                }
            }
            (restricted(denial.restricted))
        }
    }
}

/// By its name if the caller may view it, and otherwise by its id, which a check tells anyway.
async fn mention(session: &Session, kind: Kind, id: AnyId) -> Result<Markup> {
    let found = session.objects(kind, std::slice::from_ref(&id)).await?;
    Ok(found
        .get(&id)
        .map_or_else(|| html! { span.id { (kind.show_id(&id)) } }, link))
}
