use std::net::IpAddr;
use std::str::FromStr;

use reqwest::Url;

use crate::model::{Map, PartnerId};

/// An identity provider, and the one partner whose users it may vouch for.
#[derive(Clone, Debug)]
pub struct Issuer {
    pub(super) url: String,
    pub(super) audience: String,
    pub(super) partner: PartnerId,
    pub(super) claim: String,
    /// The claim holds a login name, not a user id.
    pub(super) matches_login: bool,
}

impl FromStr for Issuer {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut settings = Map::default();
        for setting in text.split(',') {
            let (name, value) = setting
                .split_once('=')
                .ok_or(format!("{setting:?} is not NAME=VALUE"))?;
            if value.trim().is_empty() || settings.insert(name.trim(), value.trim()).is_some() {
                return Err(format!("give {name}= once, with a value"));
            }
        }
        let mut required = |name| settings.remove(name).ok_or(format!("{name}= is missing"));
        let issuer = Self {
            url: required("issuer")?.to_owned(),
            audience: required("audience")?.to_owned(),
            partner: required("partner")?.into(),
            claim: settings.remove("claim").unwrap_or("sub").to_owned(),
            matches_login: match settings.remove("match") {
                None | Some("id") => false,
                Some("login") => true,
                Some(_) => return Err("match= is id or login".to_owned()),
            },
        };
        trusted_url(&issuer.url)?;
        match settings.keys().next() {
            Some(name) => Err(format!("{name}= is not a setting")),
            None => Ok(issuer),
        }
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
