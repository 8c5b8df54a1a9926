use std::net::IpAddr;
use std::str::FromStr;
use std::sync::Arc;

use oauth2::{ClientId, ClientSecret};
use reqwest::Url;

use crate::model::{Map, PartnerId, TenantId};

/// An identity provider, and the one partner whose users it may vouch for.
#[derive(Clone, Debug)]
pub struct Issuer {
    pub(super) url: Arc<str>,
    /// The address of its discovery document.
    pub(super) discovery: String,
    /// A token must name one of them in `audience_claim`.
    pub(super) audiences: Vec<String>,
    pub(super) audience_claim: String,
    pub(super) partner: PartnerId,
    /// Confines it to the users of this tenant.
    pub(super) tenant: Option<TenantId>,
    pub(super) claim: String,
    pub(super) matches: Match,
    pub(super) console: Option<ConsoleClient>,
}

/// The console, as it is registered with the provider.
#[derive(Clone, Debug)]
pub(super) struct ConsoleClient {
    pub id: ClientId,
    pub secret: Option<ClientSecret>,
}

/// What of a user the claim holds.
#[derive(Clone, Copy, Debug)]
pub(super) enum Match {
    Id,
    Login,
    /// What their directory calls them in SCIM.
    ExternalId,
}

impl FromStr for Issuer {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut settings, mut audiences) = (Map::default(), Vec::new());
        for setting in text.split(',') {
            let (name, value) = setting
                .split_once('=')
                .ok_or(format!("{setting:?} is not NAME=VALUE"))?;
            let (name, value) = (name.trim(), value.trim());
            if value.is_empty() {
                return Err(format!("give {name}= with a value"));
            } else if name == "audience" {
                audiences.push(value.to_owned());
            } else if settings.insert(name, value).is_some() {
                return Err(format!("give {name}= once"));
            }
        }
        let mut take = |name| settings.remove(name);
        let url = take("issuer").ok_or("issuer= is missing")?;
        if audiences.is_empty() {
            return Err("audience= is missing".to_owned());
        }
        let console = match (take("console-client"), take("console-secret-file")) {
            (Some(id), file) => Some(ConsoleClient {
                id: ClientId::new(id.to_owned()),
                secret: file.map(read_secret).transpose()?,
            }),
            (None, Some(_)) => return Err("console-secret-file= needs console-client=".to_owned()),
            (None, None) => None,
        };
        let base = url.trim_end_matches('/');
        let below_issuer = format!("{base}/.well-known/openid-configuration");
        let issuer = Self {
            url: url.into(),
            console,
            discovery: take("discovery").map_or(below_issuer, str::to_owned),
            audiences,
            audience_claim: take("audience-claim").unwrap_or("aud").to_owned(),
            partner: take("partner").ok_or("partner= is missing")?.into(),
            tenant: take("tenant").map(TenantId::from),
            claim: take("claim").unwrap_or("sub").to_owned(),
            matches: match take("match") {
                None | Some("id") => Match::Id,
                Some("login") => Match::Login,
                Some("externalId") => Match::ExternalId,
                Some(_) => return Err("match= is id, login or externalId".to_owned()),
            },
        };
        // Each tenant's directory chooses its own ids, and could otherwise claim another's.
        if matches!(issuer.matches, Match::ExternalId) && issuer.tenant.is_none() {
            return Err("match=externalId needs tenant=, whose directory gave the ids".to_owned());
        }
        trusted_url(&issuer.url)?;
        trusted_url(&issuer.discovery)?;
        match settings.keys().next() {
            Some(name) => Err(format!("{name}= is not a setting")),
            None => Ok(issuer),
        }
    }
}

/// From a file, because arguments show in error messages and in lists of processes.
fn read_secret(file: &str) -> Result<ClientSecret, String> {
    let text =
        std::fs::read_to_string(file).map_err(|why| format!("cannot read {file:?}: {why}"))?;
    match text.trim_start_matches('\u{feff}').trim() {
        "" => Err(format!("{file:?} is empty")),
        secret => Ok(ClientSecret::new(secret.to_owned())),
    }
}

/// Whoever can alter the keys on their way here can sign in as anyone.
pub fn trusted_url(text: &str) -> Result<Url, String> {
    let url = Url::parse(text).map_err(|why| format!("{text:?} is not a URL: {why}"))?;
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    let loopback = host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
    match url.scheme() {
        "https" => Ok(url),
        "http" if loopback => Ok(url),
        _ => Err(format!("{text:?} must use https, unless it is on loopback")),
    }
}
