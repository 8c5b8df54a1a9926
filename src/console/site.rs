//! What pages need to know of the server's set-up, to tell people where and how to connect.

use reqwest::Url;

use crate::model::TenantId;

pub struct Site {
    /// The scheme and host that the browser used.
    pub origin: Url,
    /// Those with which this partner's people sign in to the console.
    pub providers: Vec<IdentityProvider>,
}

pub struct IdentityProvider {
    /// None if it serves every tenant.
    pub tenant: Option<TenantId>,
    pub knows_by: KnownBy,
}

/// What of a person an identity provider must name.
#[derive(Clone, Copy)]
pub enum KnownBy {
    Id,
    Login,
    ExternalId,
}

impl Site {
    pub(super) fn provider_of(&self, tenant: &TenantId) -> Option<&IdentityProvider> {
        let serves = |it: &&IdentityProvider| it.tenant.as_ref().is_none_or(|own| own == tenant);
        self.providers.iter().find(serves)
    }

    pub(super) fn console_address(&self) -> String {
        self.address(&["console"])
    }

    pub(super) fn scim_address(&self, tenant: &TenantId) -> String {
        self.address(&["scim", "v2", tenant.as_str()])
    }

    fn address(&self, segments: &[&str]) -> String {
        let mut address = self.origin.clone();
        if let Ok(mut path) = address.path_segments_mut() {
            path.clear().extend(segments);
        }
        address.into()
    }
}
