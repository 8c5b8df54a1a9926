//! What each form sends back: whose form it is, and proof that a page of this session made it.

use sha2::{Digest, Sha256};

use super::browser::is_same_secret;
use crate::model::Result;
use crate::service::Session;

pub struct FormToken {
    /// The same in all sessions of one user. It is no secret, and never allows a write.
    owner: String,
    proof: String,
}

/// Which session showed a form that was sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ShownTo {
    ThisSession,
    EarlierSession,
    AnotherUser,
    Nobody,
}

impl FormToken {
    pub async fn of(session: &Session, secret: &str) -> Result<Self> {
        let user = serde_json::to_vec(&(session.partner(), session.user_id().await?))?;
        Ok(Self {
            owner: hex::encode(Sha256::digest(user)),
            proof: hex::encode(Sha256::digest(format!("form {secret}"))),
        })
    }

    pub fn text(&self) -> String {
        format!("{}.{}", self.owner, self.proof)
    }

    pub fn judge(&self, sent: &str) -> ShownTo {
        // An earlier release's forms have only the proof.
        let (owner, proof) = sent.split_once('.').unwrap_or(("", sent));
        if is_same_secret(proof, &self.proof) {
            ShownTo::ThisSession
        } else if owner == self.owner {
            ShownTo::EarlierSession
        } else if owner.is_empty() {
            ShownTo::Nobody
        } else {
            ShownTo::AnotherUser
        }
    }

    /// A token that still says whose form it is, but with which no session can write.
    pub fn without_proof(sent: &str) -> Option<String> {
        sent.split_once('.').map(|(owner, _)| format!("{owner}."))
    }
}
