//! What the console's pages may say of the identity providers.

use super::issuer::Match;
use super::providers::Providers;
use crate::console::{IdentityProvider, KnownBy};
use crate::model::PartnerId;

impl Providers {
    /// Those with which this partner's people sign in to the console.
    pub fn of_console(&self, partner: &PartnerId) -> Vec<IdentityProvider> {
        let issuers = self.0.iter().map(|it| &it.issuer);
        let own = issuers.filter(|it| it.console.is_some() && it.partner == *partner);
        own.map(|issuer| IdentityProvider {
            tenant: issuer.tenant.clone(),
            knows_by: match issuer.matches {
                Match::Id => KnownBy::Id,
                Match::Login => KnownBy::Login,
                Match::ExternalId => KnownBy::ExternalId,
            },
        })
        .collect()
    }
}
