//! What looks like a slip in a form, but is allowed.

use std::net::IpAddr;

use super::call::Call;
use super::fields::Entry;
use super::paging::{BY_NAME, first};
use super::words::{name_of, singular};
use crate::access::TenantSet;
use crate::model::spacing::look_of;
use crate::model::{Kind, Object, Result, limits};

impl Call<'_> {
    /// Only of what this form changes, so that nobody is warned twice.
    pub(super) async fn warnings(&self, start: &Object, entries: &[Entry]) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for entry in entries.iter().filter(|it| it.is_change()) {
            let text = entry.text.trim();
            match entry.field.name {
                "email" if !text.is_empty() && !is_email(text) => {
                    warnings.push(format!("“{text}” does not look like an e-mail address."));
                }
                "generalInfo.ipAddresses" => {
                    let odd = text
                        .split([',', ';', ' '])
                        .find(|it| !it.is_empty() && !is_ip(it));
                    warnings
                        .extend(odd.map(|it| format!("“{it}” does not look like an IP address.")));
                }
                _ => {}
            }
        }
        let naming = ["name", "generalInfo.hostName", "firstName", "lastName"];
        let parts = Vec::from_iter(entries.iter().filter(|it| naming.contains(&it.field.name)));
        let name = Vec::from_iter(parts.iter().map(|it| it.text.trim())).join(" ");
        let name = name.trim();
        if parts.iter().any(|it| it.is_change()) && self.has_namesake(start, name).await? {
            let kind = singular(start.kind());
            warnings.push(format!("Another {kind} is already called “{name}”."));
        }
        Ok(warnings)
    }

    /// Among those that the caller may view.
    async fn has_namesake(&self, object: &Object, name: &str) -> Result<bool> {
        let look = look_of(name);
        if look.is_empty() {
            return Ok(false);
        }
        let tenants = match object.kind() {
            Kind::Client => TenantSet::everything(),
            _ => TenantSet::one(object.owner()),
        };
        // A first and a last name together can be longer than a search may be.
        let search = String::from_iter(name.chars().take(limits::NAME));
        let paging = first(limits::PAGE_SIZE, BY_NAME);
        let found = (self.session)
            .search(object.kind(), tenants, Some(&search), &paging)
            .await?;
        let mut others = found.items().filter(|it| it.id() != object.id());
        Ok(others.any(|it| look_of(&name_of(it)) == look))
    }
}

fn is_email(text: &str) -> bool {
    let is_domain = |it: &str| it.contains('.') && it.split('.').all(|label| !label.is_empty());
    !text.contains([' ', ',', ';', '<', '>'])
        && text.split_once('@').is_some_and(|(mailbox, domain)| {
            !mailbox.is_empty() && !domain.contains('@') && is_domain(domain)
        })
}

/// It may have a prefix length or a zone.
fn is_ip(text: &str) -> bool {
    let address = text.split(['/', '%']).next().unwrap_or_default();
    address.parse::<IpAddr>().is_ok()
}
