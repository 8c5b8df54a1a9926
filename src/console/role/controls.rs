//! The controls of a role's form.

use maud::{Markup, html};

use super::draft::{Draft, forget_field};
use super::portrait::HOLDERS;
use crate::console::call::Call;
use crate::console::faults::Faults;
use crate::console::picker::{Choice, Picker};
use crate::console::related::related_to;
use crate::console::widgets::checkbox;
use crate::console::words::id_of;
use crate::model::{Kind, Map, Relation, Result, Scope};
use crate::service::Route;

impl Call<'_> {
    pub(super) async fn role_fields(&self, draft: &Draft, faults: &Faults) -> Result<Markup> {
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
        let ended = self.ended_assignments(draft).await?;
        let picker = |list| pickers.get(&list).cloned().unwrap_or_default();
        let holders = html! {
            section.card.padded { h2 { "Who holds it" } (picker(Relation::Users)) (picker(Relation::UserGroups)) }
            (ended)
        };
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

    /// They stand apart from the pickers, where a tick means that someone holds the role.
    async fn ended_assignments(&self, draft: &Draft) -> Result<Markup> {
        let mut ended = Vec::new();
        for list in HOLDERS {
            ended.extend(
                draft
                    .ended(list)
                    .into_iter()
                    .map(|it| (forget_field(list), it)),
            );
        }
        let holders = Vec::from_iter(ended.iter().map(|(_, it)| &*it.target));
        let names = self.names_among(holders).await?;
        Ok(html! {
            @if !ended.is_empty() {
                section.card.padded {
                    h2 { "No longer held by" }
                    p.hint { "These have ended, and give nothing. To give the role again, choose them above." }
                    @for (field, entry) in &ended {
                        @let id = id_of(&entry.target);
                        label.check {
                            input type="checkbox" name=(field) value=(id) checked[self.input.all(field).contains(&id)];
                            span { "Remove " bdi { (names.full(&entry.target)) } " " @if let Some(end) = entry.expires_at { (self.ending(end)) } }
                        }
                    }
                }
            }
        })
    }
}

pub fn labelled_lists() -> impl Iterator<Item = (Relation, &'static str)> {
    related_to(Kind::Role)
        .into_iter()
        .filter_map(|it| match it.route {
            Route::Entries(list) => Some((list, it.title)),
            Route::Owners(_) | Route::Children => None,
        })
}
