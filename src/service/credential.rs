//! The ways to sign in. A key's secret reads `rg_<partner>.<key id>.<random>`: it names its own partner, so finding
//! it needs no look-up across partners. An access token reads the same after `rgt_`, and a console
//! session after `rgc_`.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};

use super::identity::{Identity, Subject};
use crate::access::Principal;
use crate::model::{ApiKey, Error, Id, PartnerId, Result, Timestamp, User, limits};
use crate::store::{MatchedBy, Reader};

const KEY_PREFIX: &str = "rg_";
const TOKEN_PREFIX: &str = "rgt_";
const SESSION_PREFIX: &str = "rgc_";

/// One wording for every bad key, so that it tells nothing about which keys exist.
pub(super) const REFUSED: Error =
    Error::Unauthenticated("the key or token is not valid, or no longer is");

/// What a caller presents to say who they are. It holds no secret.
#[derive(Clone, Debug)]
pub struct Credential {
    pub(super) partner: PartnerId,
    proof: Proof,
}

#[derive(Clone, Debug)]
enum Proof {
    Key {
        id: Id<ApiKey>,
        hash: String,
    },
    /// The same, presented to SCIM, where only a provisioning key is good.
    Provisioning {
        id: Id<ApiKey>,
        hash: String,
    },
    /// Good until it expires, and only as long as its key is.
    Token {
        key: Id<ApiKey>,
        hash: String,
    },
    /// The console's cookie. `caller` is its key's id, or else stands for its user.
    Console {
        caller: Id<ApiKey>,
        hash: String,
        is_read_only: bool,
    },
    /// An identity provider vouches for the user.
    Identity(Identity),
}

/// How an identity provider names a user. No function takes it: it is kept for released programs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum UserName {
    Id(Id<User>),
    Login(String),
}

/// Tells callers apart for their limits: by key, or by user where there is none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CallerId(PartnerId, Option<Id<ApiKey>>, Option<Subject>);

impl CallerId {
    pub(super) fn is_key(&self, key: &Id<ApiKey>) -> bool {
        self.1.as_ref() == Some(key)
    }
}

impl Credential {
    /// Takes a key's secret or an access token.
    pub fn from_secret(secret: &str) -> Result<Self> {
        let token = secret.strip_prefix(TOKEN_PREFIX);
        let rest = token.or_else(|| secret.strip_prefix(KEY_PREFIX));
        let (partner, id) = rest.and_then(names).ok_or(REFUSED)?;
        let hash = hash(secret);
        let proof = match token {
            Some(_) => Proof::Token { key: id, hash },
            None => Proof::Key { id, hash },
        };
        Ok(Self { partner, proof })
    }

    /// No other door takes this secret, and this takes no other.
    pub(crate) fn from_console_cookie(secret: &str) -> Result<Self> {
        let (partner, caller) = secret
            .strip_prefix(SESSION_PREFIX)
            .and_then(names)
            .ok_or(REFUSED)?;
        let proof = Proof::Console {
            caller,
            hash: hash(secret),
            is_read_only: false,
        };
        Ok(Self { partner, proof })
    }

    /// The same console session, with which nothing can be written.
    pub(super) fn read_only(mut self) -> Self {
        if let Proof::Console { is_read_only, .. } = &mut self.proof {
            *is_read_only = true;
        }
        self
    }

    pub(super) fn is_read_only(&self) -> bool {
        matches!(self.proof, Proof::Console { is_read_only, .. } if is_read_only)
    }

    /// What an identity provider calls the user, if one vouches for them.
    pub(crate) fn vouched_name(&self) -> Option<&str> {
        let Proof::Identity(identity) = &self.proof else {
            return None;
        };
        Some(match &identity.subject {
            Subject::Id(id) => id.as_str(),
            Subject::Login(name) | Subject::ExternalId(_, name) => name.as_str(),
        })
    }

    /// The hash by which its console session is stored, if it is one.
    pub(super) fn console_session(&self) -> Option<&str> {
        match &self.proof {
            Proof::Console { hash, .. } => Some(hash),
            _ => None,
        }
    }

    /// None unless an identity provider vouches for the user.
    pub(super) fn matched_by(&self) -> Option<MatchedBy> {
        let Proof::Identity(identity) = &self.proof else {
            return None;
        };
        Some(match identity.subject {
            Subject::Id(_) => MatchedBy::Id,
            Subject::Login(_) => MatchedBy::Login,
            Subject::ExternalId(..) => MatchedBy::ExternalId,
        })
    }

    /// Whether it is written like a key's secret or an access token.
    pub(crate) fn is_own_secret(text: &str) -> bool {
        text.starts_with(KEY_PREFIX) || text.starts_with(TOKEN_PREFIX)
    }

    /// Takes only the secret of the key with this id.
    pub fn from_key(id: &str, secret: &str) -> Result<Self> {
        let credential = Self::from_secret(secret)?;
        let matches = credential.key().is_some_and(|key| key.as_str() == id);
        matches.then_some(credential).ok_or(REFUSED)
    }

    /// The same secret as a provisioning key. No other door takes one, and SCIM takes nothing else.
    pub(crate) fn for_provisioning(self) -> Result<Self> {
        let Proof::Key { id, hash } = self.proof else {
            return Err(REFUSED);
        };
        let proof = Proof::Provisioning { id, hash };
        Ok(Self { proof, ..self })
    }

    /// None if it was not presented as one.
    pub(super) async fn provisioning_key(
        &self,
        reader: &Reader,
        now: Timestamp,
    ) -> Result<Option<Arc<ApiKey>>> {
        let Proof::Provisioning { id, hash } = &self.proof else {
            return Ok(None);
        };
        let key = reader.get(id).await?.filter(|key| opens(key, hash, now));
        let key = key.filter(|key| key.provisions().is_some());
        key.ok_or(REFUSED).map(Some)
    }

    /// The key, if this is its own secret.
    pub(super) fn key(&self) -> Option<&Id<ApiKey>> {
        self.key_and_hash().map(|(id, _)| id)
    }

    /// The key and its secret's hash, if this is that secret.
    pub(super) fn key_and_hash(&self) -> Option<(&Id<ApiKey>, &str)> {
        match &self.proof {
            Proof::Key { id, hash } => Some((id, hash)),
            _ => None,
        }
    }

    /// For a token whose signature, issuer and audience have been checked.
    pub(crate) fn vouched_for(partner: PartnerId, identity: Identity) -> Self {
        Self {
            partner,
            proof: Proof::Identity(identity),
        }
    }

    pub fn caller_id(&self) -> CallerId {
        match &self.proof {
            Proof::Key { id, .. }
            | Proof::Provisioning { id, .. }
            | Proof::Console { caller: id, .. }
            | Proof::Token { key: id, .. } => {
                CallerId(self.partner.clone(), Some(id.clone()), None)
            }
            Proof::Identity(identity) => {
                CallerId(self.partner.clone(), None, Some(identity.subject.clone()))
            }
        }
    }

    /// The user that this acts as, if it is still good.
    pub(super) async fn user(&self, reader: &Reader, now: Timestamp) -> Result<Id<User>> {
        match &self.proof {
            Proof::Key { id, hash } => {
                let key = reader.get(id).await?.filter(|key| opens(key, hash, now));
                Ok(key.ok_or(REFUSED)?.user_id.clone())
            }
            Proof::Provisioning { .. } => Err(REFUSED),
            Proof::Token { key, hash } => {
                if !reader.sign_ins().has_token(key, hash, now).await? {
                    return Err(REFUSED);
                }
                let key = reader.get(key).await?.filter(|key| key.is_valid_at(now));
                Ok(key.ok_or(REFUSED)?.user_id.clone())
            }
            Proof::Console { hash, .. } => {
                let (user, key) = reader.sign_ins().session(hash, now).await?.ok_or(REFUSED)?;
                if let Some(key) = key {
                    reader
                        .get(&key)
                        .await?
                        .filter(|it| it.is_valid_at(now))
                        .ok_or(REFUSED)?;
                }
                Ok(user)
            }
            Proof::Identity(identity) => identity.user(reader, now).await?.ok_or(REFUSED),
        }
    }

    /// Whether its [user](Credential::user) exists, and may sign in with it.
    pub(super) fn accepts(&self, user: Option<&Principal>) -> bool {
        match &self.proof {
            Proof::Identity(identity) => identity.accepts(user),
            _ => user.is_some_and(|it| it.enabled),
        }
    }
}

pub(super) fn opens(key: &ApiKey, hash: &str, now: Timestamp) -> bool {
    key.secret_hash == hash && key.is_valid_at(now)
}

fn names(secret: &str) -> Option<(PartnerId, Id<ApiKey>)> {
    let (partner, rest) = secret.split_once('.')?;
    let (id, _) = rest.split_once('.')?;
    let partner = String::from_utf8(BASE64_URL_SAFE_NO_PAD.decode(partner).ok()?).ok()?;
    (id.len() <= limits::ID).then(|| (partner.into(), id.into()))
}

/// A fast hash is enough: 256 random bits cannot be guessed.
fn hash(secret: &str) -> String {
    hex::encode(Sha256::digest(secret))
}

fn random_hex<const BYTES: usize>() -> Result<String> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(Error::internal)?;
    Ok(hex::encode(bytes))
}

fn new_secret(prefix: &str, partner: &PartnerId, key: &Id<ApiKey>) -> Result<String> {
    let partner = BASE64_URL_SAFE_NO_PAD.encode(partner.as_str());
    Ok(format!("{prefix}{partner}.{key}.{}", random_hex::<32>()?))
}

/// A new access token, and its hash.
pub(super) fn new_token(partner: &PartnerId, key: &Id<ApiKey>) -> Result<(String, String)> {
    let token = new_secret(TOKEN_PREFIX, partner, key)?;
    let hash = hash(&token);
    Ok((token, hash))
}

/// A new console session's secret, and its hash. All sessions of one key, or of one user without a
/// key, count as one caller.
pub(super) fn new_session(
    partner: &PartnerId,
    key: Option<&Id<ApiKey>>,
    user: &Id<User>,
) -> Result<(String, String)> {
    let caller = key.cloned().unwrap_or_else(|| hash(user.as_str()).into());
    let secret = new_secret(SESSION_PREFIX, partner, &caller)?;
    let hash = hash(&secret);
    Ok((secret, hash))
}

/// A new key with its secret, which is shown this once. It has no `Debug`, to keep it out of logs.
pub struct IssuedKey {
    pub id: Id<ApiKey>,
    pub secret: String,
}

impl IssuedKey {
    pub(super) fn generate(partner: &PartnerId) -> Result<Self> {
        let id = format!("key_{}", random_hex::<8>()?).into();
        let secret = new_secret(KEY_PREFIX, partner, &id)?;
        Ok(Self { id, secret })
    }

    /// What is stored of it, less the owner tenant and the time of creation.
    pub(super) fn stored(
        &self,
        user: &Id<User>,
        name: Option<String>,
        expires_at: Option<Timestamp>,
    ) -> ApiKey {
        ApiKey {
            id: self.id.clone(),
            user_id: user.clone(),
            name,
            expires_at,
            secret_hash: hash(&self.secret),
            ..ApiKey::default()
        }
    }
}
