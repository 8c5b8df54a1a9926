//! Adding to a group and removing from it, from the group's page or from the member's.

use maud::html;

use super::address::Address;
use super::call::{Call, Outcome};
use super::confirm::Question;
use super::faults::Faults;
use super::picker::{Choice, Context, Picker};
use super::widgets::{heading, trail};
use super::words::{capitalized, id_of, listed, name_of, plural};
use crate::access::Visible;
use crate::model::{AnyId, Error, Fault, Kind, Object, Relation, Result};
use crate::service::{Command, Deed};

/// Each is a write of its own.
const GROUPS_AT_ONCE: usize = 100;

fn members_of(kind: Kind) -> Relation {
    match kind {
        Kind::User | Kind::UserGroup => Relation::UserGroupMembers,
        _ => Relation::DeviceGroupMembers,
    }
}

impl Call<'_> {
    pub(super) async fn add_members(&self, kind: Kind) -> Result<Outcome> {
        let (object, list) = (self.subject(kind).await?, members_of(kind));
        let (choice, others, title) = match kind == list.owner() {
            true => (
                Choice::Entries(list),
                list.target(),
                format!("Add {} to {}", plural(list.target()), name_of(&object)),
            ),
            false => (
                Choice::Groups(list),
                list.owner(),
                format!("Add {} to groups", name_of(&object)),
            ),
        };
        let (chosen, view, mut faults) = (
            self.chosen(choice),
            Address::of(&object, "view"),
            Faults::default(),
        );
        if self.is_saving() {
            let ids = chosen.iter().map(|it| it.value.as_str().into()).collect();
            match self.join(&object, list, choice.name(), ids).await {
                Ok(()) => return Ok(Outcome::done(view, "Added.")),
                Err(error) => faults = Faults::of(error)?,
            }
        } else if kind == list.owner() {
            self.require(&object, Deed::Assign(None)).await?;
        }
        let (label, context) = (
            &capitalized(&plural(others)),
            &Context::within(object.owner()),
        );
        let picker = self
            .picker(Picker {
                choice,
                label,
                chosen: &chosen,
                context,
                faults: &faults,
            })
            .await?;
        let form = html! {
            div.card.padded { (picker) }
            div.buttons { button.primary { "Add" } a.button href=(view) { "Cancel" } }
        };
        let effect = match list {
            Relation::UserGroupMembers => "A member holds every role that is given to the group.",
            _ => "Every role that names the group, or a group above it, covers its devices.",
        };
        let body = html! {
            (heading(trail(kind, Some(&object)), &title, html! { (effect) }, html! {}))
            (faults.summary(&[(choice.name(), label)]))
            (self.form(&Address::of(&object, "add"), "narrow", form))
        };
        Ok(Outcome::refused(title, body, faults.0))
    }

    pub(super) async fn remove_member(&self, kind: Kind) -> Result<Outcome> {
        let (list, own, other) = (
            members_of(kind),
            self.id(kind),
            AnyId::from(self.input.text("other")),
        );
        let (group, member) = if kind == list.owner() {
            (own, other)
        } else {
            (other, own)
        };
        let mut back = self.page_of_pressed_row(kind);
        let is_leaving = list == Relation::UserGroupMembers && member == self.viewer.user.id();
        if is_leaving {
            // The group's page may be hidden from them afterwards.
            back = Address::of(&self.viewer.user, "view");
        }
        let command = || Command::remove_members(group.clone(), list, vec![member.clone()]);
        if is_leaving && !self.is_confirmed() {
            let roles = self.session.own_roles_through(&group.cast()).await?;
            if !roles.is_empty() {
                self.session.effect_of(command()).await?;
                return self.confirm_leaving(&group, &roles).await;
            }
        }
        self.session.write(command()).await?;
        Ok(Outcome::done(back, "Removed."))
    }

    async fn confirm_leaving(&self, group: &AnyId, roles: &[Visible<Object>]) -> Result<Outcome> {
        let group = self.session.object(Kind::UserGroup, group).await?;
        let roles = listed(roles.iter().map(|it| name_of(it)), usize::MAX);
        Ok(self.ask_first(Question {
            title: format!("Leave {}?", name_of(&group)),
            warning: html! {
                "You hold " bdi { (roles) } " through this group. If you leave it, you may be unable to join it again."
            },
            verb: "Leave the group",
            action: Address::of(&group, "remove").with("other", &id_of(&self.viewer.user)),
            back: Address::of(&group, "view"),
        }))
    }

    async fn join(
        &self,
        object: &Object,
        list: Relation,
        field: &'static str,
        ids: Vec<AnyId>,
    ) -> Result<()> {
        if ids.is_empty() {
            return Err(Error::violation(
                field,
                Fault::Required,
                "tick at least one",
            ));
        } else if object.kind() == list.owner() {
            return self
                .session
                .write(Command::add_members(object.id(), list, field, ids))
                .await
                .map(drop);
        } else if ids.len() > GROUPS_AT_ONCE {
            return Err(Error::violation(
                field,
                Fault::TooLarge,
                format!("tick at most {GROUPS_AT_ONCE}"),
            ));
        }
        for (done, group) in ids.into_iter().enumerate() {
            let written = self
                .session
                .write(Command::add_members(group, list, field, vec![object.id()]))
                .await;
            written.map_err(|why| match done {
                0 => why,
                _ => Error::Conflict(format!(
                    "the first {done} of these groups took the new member, but not the next: {why}"
                )),
            })?;
        }
        Ok(())
    }
}
