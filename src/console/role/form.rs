//! The form of a new or changed role. Nothing is saved that has not been shown with its effect first.

use maud::{Markup, html};

use super::controls::labelled_lists;
use super::draft::Draft;
use super::holders::newcomer_field;
use super::impact::{Opener, changed_since_review};
use super::merge::Base;
use super::portrait::HOLDERS;
use crate::access::Visible;
use crate::console::address::Address;
use crate::console::call::{Call, Outcome};
use crate::console::faults::Faults;
use crate::console::picker::{Choice, Context, Picker};
use crate::console::widgets::{heading, trail};
use crate::console::words::name_of;
use crate::model::{Error, Kind, Object, Result};
use crate::service::Deed;

const CHANGED_MEANWHILE: &str = "someone else has changed this role since you opened it, so nothing \
    was saved. The form now has their changes, with yours on top. Review it before you save";

/// The role that a form changes.
struct Stored {
    object: Visible<Object>,
    draft: Draft,
}

/// How far a form that was sent has come.
enum Progress {
    Saved(Address),
    /// What would change, and the digest of that.
    Reviewed(Markup, String),
    Unchanged,
}

impl Call<'_> {
    pub(in crate::console) async fn new_role(&self) -> Result<Outcome> {
        let tenant = match self.place_for(Kind::Role).await? {
            Ok(tenant) => tenant,
            Err(choice) => return Ok(choice),
        };
        let mut draft = self.blank_draft(tenant);
        if self.has_draft() {
            self.fill_in(&mut draft);
        }
        let action = Address::new(Kind::Role).with("tenant", draft.role.tenant.as_str());
        let action = action.with("scope", draft.role.scope.as_str());
        self.role_form("New role".to_owned(), draft, None, action)
            .await
    }

    pub(in crate::console) async fn edit_role(&self) -> Result<Outcome> {
        let object = self.subject(Kind::Role).await?;
        let stored = self.stored_draft(&object).await?;
        let (deed, words) = match stored.only_holders {
            true => (Deed::Unassign, "Who holds"),
            false => (Deed::Update, "Edit"),
        };
        if !self.is_post {
            self.require(&object, deed).await?;
        }
        let mut draft = stored.clone();
        if self.has_draft() {
            self.fill_in(&mut draft);
            let base = serde_json::from_str::<Base>(self.input.text("base"));
            draft = base
                .unwrap_or_else(|_| Base::of(&stored))
                .merge(&draft, &stored);
        }
        for list in HOLDERS {
            if let Some(id) = self.input.get(newcomer_field(list.target())) {
                draft.give(list, id);
            }
        }
        let title = format!("{words} {}", name_of(&object));
        let action = Address::of(&object, "edit").keeping(&self.input, &["holders"]);
        let stored = Stored {
            object,
            draft: stored,
        };
        self.role_form(title, draft, Some(&stored), action).await
    }

    /// Leads from a person to the holders of the role that is picked.
    pub(in crate::console) async fn give_role(&self) -> Result<Outcome> {
        let user = self.subject(Kind::User).await?;
        if let Some(role) = self
            .input
            .get("role")
            .filter(|_| self.input.text("step") != "search")
        {
            let holders = Address::by_id(Kind::Role, role, "edit").with("holders", "only");
            return Ok(Outcome::redirect(holders.with("add", user.id_text())));
        }
        let context = &Context {
            scope: self.chosen_scope(user.owner()),
            ..Context::within(user.owner())
        };
        let (choice, faults) = (Choice::RoleToGive, &Faults::default());
        let picker = self
            .picker(Picker {
                choice,
                label: "Role",
                chosen: &self.chosen(choice),
                context,
                faults,
            })
            .await?;
        let title = format!("Give {} a role", name_of(&user));
        let body = html! {
            (heading(trail(Kind::User, Some(&user)), &title, html! { "Next you choose for how long, and see what they gain." }, html! {}))
            form.narrow {
                input type="hidden" name="id" value=(user.id_text());
                div.card.padded { (picker) }
                div.buttons { button.primary { "Continue" } a.button href=(Address::of(&user, "view")) { "Cancel" } }
            }
        };
        Ok(Outcome::page(title, body))
    }

    /// The form's script leaves a draft in the address that Back returns to.
    fn has_draft(&self) -> bool {
        self.is_post || self.input.has("version")
    }

    async fn role_form(
        &self,
        title: String,
        draft: Draft,
        stored: Option<&Stored>,
        action: Address,
    ) -> Result<Outcome> {
        let object = stored.map(|it| &it.object);
        let is_stale =
            self.has_draft() && object.is_some_and(|it| self.version() != Some(it.version()));
        let conflict = Faults(is_stale.then(|| Error::Conflict(CHANGED_MEANWHILE.to_owned())));
        let (mut faults, mut progress) = (Faults::default(), None);
        if self.is_saving() {
            match self.advance(&draft, stored).await {
                Ok(Progress::Saved(page)) => {
                    return Ok(Outcome::done(page, stored.map_or("Created.", |_| "Saved.")));
                }
                Ok(other) => progress = Some(other),
                Err(error) => faults = Faults::of(error)?,
            }
        }
        let base = stored.map(|it| serde_json::to_string(&Base::of(&it.draft)));
        let base = base.transpose()?;
        let fields = self.role_fields(&draft, &faults).await?;
        let back = object.map_or_else(|| Address::list(Kind::Role), |it| Address::of(it, "view"));
        let is_reviewed = matches!(progress, Some(Progress::Reviewed(..)));
        let form = html! {
            // Enter in a field presses the first button, which must not save.
            button hidden name="step" value="review" {}
            @if let Some(Progress::Reviewed(effects, digest)) = &progress {
                div.review {
                    @if self.input.text("step") == "save" && !is_stale { (changed_since_review()) }
                    input type="hidden" name="reviewed" value=(digest);
                    (effects)
                    div.buttons { button.primary name="step" value="save" { "Save" } a.button href=(back) { "Cancel" } }
                }
            } @else if progress.is_some() {
                p.notice role="status" { "The role is already like this, so there is nothing to save." }
            }
            div.draft {
                input type="hidden" name="version" value=(draft.role.version);
                @if let Some(base) = base { input type="hidden" name="base" value=(base); }
                (fields)
            }
            div.buttons {
                button.primary[!is_reviewed] name="step" value="review" { "Review the changes" }
                a.button href=(back) { "Cancel" }
            }
        };
        let mut labels = vec![("name", "Name"), ("description", "Description")];
        labels.extend(labelled_lists().map(|(list, label)| (list.field(), label)));
        let place = html! { "In " bdi { (self.tenant_name(&draft.role.tenant).await?) } };
        let body = html! {
            (heading(trail(Kind::Role, object), &title, place, html! {}))
            (conflict.summary(&[]))
            (faults.summary(&labels))
            (self.form(&action, "narrow role", form))
        };
        Ok(Outcome::refused(title, body, conflict.0.or(faults.0)))
    }

    async fn advance(&self, draft: &Draft, stored: Option<&Stored>) -> Result<Progress> {
        let patch = self.patch_of(draft)?;
        let review = self.review_of_role(|| draft.command(patch.clone()), Opener::Button);
        let review = review.await?;
        let digest = draft.digest(&patch, &review.digest);
        if self.input.text("step") == "save" && self.input.text("reviewed") == digest {
            let next = self.save_role(draft.command(patch), &review).await?;
            return Ok(Progress::Saved(next));
        }
        let before = stored.map(|it| &it.draft.role);
        Ok(match self.changes(before, draft, &patch).await? {
            None if stored.is_some() => Progress::Unchanged,
            changes => Progress::Reviewed(
                html! { (changes.unwrap_or_default()) (review.effect) },
                digest,
            ),
        })
    }
}
