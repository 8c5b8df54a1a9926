//! The form of a new or changed role. Nothing is saved that has not been shown with its effect first.

use maud::{Markup, html};

use super::draft::Draft;
use crate::access::Visible;
use crate::console::address::Address;
use crate::console::call::{Call, Outcome};
use crate::console::faults::Faults;
use crate::console::picker::{Choice, Chosen, Context, Picker};
use crate::console::related::related_to;
use crate::console::widgets::{checkbox, heading, trail};
use crate::console::words::name_of;
use crate::model::{Kind, Map, Object, Relation, Result, Scope};
use crate::service::{Deed, Route};

/// How far a form that was sent has come.
enum Progress {
    Saved(Address),
    /// What would change, and the digest of the patch that it is about.
    Reviewed(Markup, String),
}

impl Call<'_> {
    pub(in crate::console) async fn new_role(&self) -> Result<Outcome> {
        let tenant = match self.place_for(Kind::Role).await? {
            Ok(tenant) => tenant,
            Err(choice) => return Ok(choice),
        };
        let draft = self.blank_draft(tenant);
        let action = Address::new(Kind::Role).with("tenant", draft.role.tenant.as_str());
        let action = action.with("scope", draft.role.scope.as_str());
        self.role_form("New role".to_owned(), draft, None, action)
            .await
    }

    pub(in crate::console) async fn edit_role(&self) -> Result<Outcome> {
        let role = self.subject(Kind::Role).await?;
        let mut draft = self.stored_draft(&role).await?;
        if !self.is_post {
            self.require(
                &role,
                if draft.only_holders {
                    Deed::Unassign
                } else {
                    Deed::Update
                },
            )
            .await?;
            let holders = draft.lists.entry(Relation::Users).or_default();
            if let Some(user) = self
                .input
                .get("add")
                .filter(|user| holders.iter().all(|it| it.value != *user))
            {
                holders.insert(
                    0,
                    Chosen {
                        value: user.to_owned(),
                        ..Chosen::default()
                    },
                );
            }
        }
        let title = format!(
            "{} {}",
            if draft.only_holders {
                "Who holds"
            } else {
                "Edit"
            },
            name_of(&role)
        );
        let action = Address::of(&role, "edit").keeping(&self.input, &["holders"]);
        self.role_form(title, draft, Some(&role), action).await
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

    async fn role_form(
        &self,
        title: String,
        mut draft: Draft,
        stored: Option<&Visible<Object>>,
        action: Address,
    ) -> Result<Outcome> {
        let (mut faults, mut review) = (Faults::default(), None);
        if self.is_post {
            self.fill_in(&mut draft);
        }
        if self.is_saving() {
            match self.advance(&draft, stored).await {
                Ok(Progress::Saved(page)) => {
                    return Ok(Outcome::done(page, stored.map_or("Created.", |_| "Saved.")));
                }
                Ok(Progress::Reviewed(effects, digest)) => review = Some((effects, digest)),
                Err(error) => faults = Faults::of(error)?,
            }
        }
        let back = stored.map_or_else(|| Address::list(Kind::Role), |it| Address::of(it, "view"));
        let conflict = self.conflict_over(stored);
        let form = html! {
            // Enter in a field presses the first button, which must not save.
            button hidden name="step" value="review" {}
            input type="hidden" name="version" value=(draft.role.version);
            @if let Some((impact, digest)) = &review {
                div.review {
                    input type="hidden" name="reviewed" value=(digest);
                    (impact)
                    div.buttons { button.primary name="step" value="save" { "Save" } a.button href=(back) { "Cancel" } }
                }
            }
            (self.role_fields(&draft, &faults).await?)
            div.buttons {
                button.primary[review.is_none()] name="step" value="review" { "Review the changes" }
                a.button href=(back) { "Cancel" }
            }
        };
        let mut labels = vec![("name", "Name"), ("description", "Description")];
        labels.extend(labelled_lists().map(|(list, label)| (list.field(), label)));
        let place = html! { "In " bdi { (self.tenant_name(&draft.role.tenant).await?) } };
        let body = html! {
            (heading(trail(Kind::Role, stored), &title, place, html! {}))
            (conflict.summary(&[]))
            (faults.summary(&labels))
            (self.form(&action, "narrow role", form))
        };
        Ok(Outcome::refused(title, body, conflict.0.or(faults.0)))
    }

    async fn advance(&self, draft: &Draft, stored: Option<&Visible<Object>>) -> Result<Progress> {
        let patch = self.patch_of(draft)?;
        let digest = draft.digest(&patch);
        if self.input.text("step") == "save" && self.input.text("reviewed") == digest {
            let written = self.session.write(draft.command(patch)).await?;
            return Ok(Progress::Saved(Address::of(&written.object, "view")));
        }
        let changes = self.changes(stored, &draft.role, &patch).await?;
        let impact = self.impact(draft.command(patch)).await?;
        Ok(Progress::Reviewed(html! { (changes) (impact) }, digest))
    }

    async fn role_fields(&self, draft: &Draft, faults: &Faults) -> Result<Markup> {
        let (role, context, mut pickers) = (&draft.role, &draft.context(), Map::default());
        for (list, label) in labelled_lists() {
            let is_shown = list.is_assignment()
                || !draft.only_holders && (draft.is_of_partner || list.target() != Kind::Client);
            if is_shown {
                let (choice, chosen) = (Choice::Entries(list), draft.chosen(list));
                pickers.insert(
                    list,
                    self.picker(Picker {
                        choice,
                        label,
                        chosen,
                        context,
                        faults,
                    })
                    .await?,
                );
            }
        }
        let picker = |list| pickers.get(&list).cloned().unwrap_or_default();
        let holders = html! { section.card.padded { h2 { "Who holds it" } (picker(Relation::Users)) (picker(Relation::UserGroups)) } };
        if draft.only_holders {
            return Ok(holders);
        }
        Ok(html! {
            div.card.padded {
                (faults.input("text", "name", "Name", &role.name, ""))
                (faults.textarea("description", "Description", role.description.as_deref().unwrap_or_default(), ""))
                (checkbox("defaultRole", "Protect it from deletion", role.default_role, ""))
            }
            section.card.padded { h2 { "What they may do" } (picker(Relation::Permissions)) }
            section.card.padded {
                h2 { "Where" }
                @if draft.is_of_partner {
                    @if role.scope == Scope::Msp {
                        (checkbox("reachesPartner", "The provider itself", !role.clients_only, "Its own people, groups and roles"))
                    }
                    (checkbox("allClients", "All clients", role.all_clients, "Also those that are added later"))
                    (picker(Relation::Clients))
                    (picker(Relation::ExcludedClients))
                }
                (checkbox("allDevices", "All devices", role.all_devices, "Also those that are added later"))
                (picker(Relation::DeviceGroups))
                (picker(Relation::Devices))
                (checkbox("allCredentials", "All credential sets", role.all_credentials, "Also those that are added later"))
                (picker(Relation::CredentialSets))
            }
            (holders)
        })
    }
}

fn labelled_lists() -> impl Iterator<Item = (Relation, &'static str)> {
    related_to(Kind::Role)
        .into_iter()
        .filter_map(|it| match it.route {
            Route::Entries(list) => Some((list, it.title)),
            Route::Owners(_) | Route::Children => None,
        })
}
