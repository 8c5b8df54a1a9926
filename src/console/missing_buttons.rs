//! Says why an object's page lacks a button. It goes below the page's heading.

use maud::{Markup, Render, html};

use super::call::Call;
use super::words::{deed, listed, plural, singular};
use crate::model::{Kind, Object, Result, TenantId};
use crate::service::{Deed, Obstacle};

/// The labels of the missing buttons, by their reason.
#[derive(Default)]
pub struct MissingButtons(Vec<(Vec<String>, String)>);

impl MissingButtons {
    /// `reason` is a sentence.
    pub fn add(&mut self, label: &str, reason: String) {
        match self.0.iter_mut().find(|(_, known)| *known == reason) {
            Some((labels, _)) => labels.push(label.to_owned()),
            None => self.0.push((vec![label.to_owned()], reason)),
        }
    }
}

impl Render for MissingButtons {
    fn render(&self) -> Markup {
        html! {
            @if !self.0.is_empty() {
                details.missing {
                    summary { "Why are some buttons missing?" }
                    ul { @for (labels, reason) in &self.0 {
                        li { strong { (listed(labels.iter().cloned(), usize::MAX)) ":" } " " (reason) }
                    } }
                }
            }
        }
    }
}

impl Call<'_> {
    /// `buttons` are the labels of a page's buttons, each with its deed. Those that the caller may use
    /// are left out.
    pub(super) async fn missing_buttons(
        &self,
        object: &Object,
        buttons: &[(&str, Deed)],
    ) -> Result<MissingButtons> {
        let deeds = Vec::from_iter(buttons.iter().map(|(_, deed)| *deed));
        let obstacles = self.session.obstacles(object, &deeds).await?;
        let mut missing = MissingButtons::default();
        for ((label, _), obstacle) in buttons.iter().zip(obstacles) {
            if let Some(obstacle) = obstacle {
                missing.add(label, self.reason(object, &obstacle));
            }
        }
        Ok(missing)
    }

    /// That the caller may not manage the objects of this kind in a tenant, as a sentence.
    pub(super) fn no_right_to_manage(&self, kind: Kind, tenant: &TenantId) -> String {
        let place = match tenant == self.partner() {
            true => "at the provider",
            false => "in this client",
        };
        let what = match kind {
            Kind::Client | Kind::Device | Kind::CredentialSet => format!("this {}", singular(kind)),
            Kind::DeviceGroup => format!("all devices {place}"),
            Kind::User | Kind::UserGroup | Kind::ApiKey => format!("people and groups {place}"),
            Kind::Role | Kind::PermissionSet | Kind::Partner => format!("{} {place}", plural(kind)),
        };
        let action = kind.manage_action();
        format!("You lack the right to manage {what} ({action}).")
    }

    fn reason(&self, object: &Object, obstacle: &Obstacle) -> String {
        let kind = object.kind();
        let access = match kind {
            Kind::User => "all that their roles allow",
            Kind::Role => "all that this role allows",
            _ => "all the access that this would give or take away",
        };
        let rule = format!("You must hold {access} yourself");
        match obstacle {
            Obstacle::NoRight => self.no_right_to_manage(kind, object.owner()),
            Obstacle::NamesHidden => "The role names something that is hidden from you.".to_owned(),
            Obstacle::NotHeld(None) => format!("{rule}, for as long as the change lasts."),
            Obstacle::NotHeld(Some(action)) => format!(
                "{rule}, and you lack the right to {} ({action}) on some of it.",
                deed(action)
            ),
            Obstacle::HeldTooBriefly(action) => format!(
                "{rule}, and your right to {} ({action}) ends before the change would.",
                deed(action)
            ),
            Obstacle::FullAdministratorsOnly => {
                "Only a full administrator of the provider may do this.".to_owned()
            }
            Obstacle::LastFullAdministrator => {
                "The provider would be left without a full administrator.".to_owned()
            }
            Obstacle::Protected => "The role is protected from deletion.".to_owned(),
            Obstacle::InUse => match kind {
                Kind::PermissionSet => "A role still uses it.",
                Kind::DeviceGroup => "There are still groups inside it.",
                _ => {
                    "All that it owns would go with it. That takes the right to manage its people, \
                     roles, devices and credential sets, and you must hold all that its roles allow."
                }
            }
            .to_owned(),
        }
    }
}
