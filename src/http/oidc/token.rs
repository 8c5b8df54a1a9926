//! Takes a JWT apart. The library's own reader refuses a whole token for one field of an unexpected
//! type, even a field that nobody uses, so only the signature is left to it.

use base64::Engine;
use base64::prelude::{BASE64_URL_SAFE, BASE64_URL_SAFE_NO_PAD};
use jsonwebtoken::{Algorithm, DecodingKey};
use serde_json::Value;

use crate::service::FailedTest;

/// Nothing in it can be trusted until it [is signed](Token::is_signed_by). It has no `Debug`, to
/// keep it out of logs.
pub struct Token<'a> {
    header: Value,
    pub claims: Value,
    /// The header and the claims exactly as they were sent.
    signed: &'a str,
    signature: &'a str,
}

impl<'a> Token<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (signed, signature) = text.rsplit_once('.')?;
        let (header, claims) = signed.split_once('.')?;
        let object = |part| {
            let value: Value = serde_json::from_slice(&decode(part)?).ok()?;
            value.is_object().then_some(value)
        };
        Some(Self {
            header: object(header)?,
            claims: object(claims)?,
            signed,
            signature,
        })
    }

    pub fn key_id(&self) -> Option<String> {
        identifier(&self.header["kid"])
    }

    /// How it says that it is signed.
    pub fn algorithm(&self) -> Result<Algorithm, FailedTest> {
        // Such extensions change what the signature means (RFC 7515, 4.1.11), and we know none.
        if !self.header["crit"].is_null() {
            return Err(FailedTest::new("format", "its header has crit"));
        }
        let named = &self.header["alg"];
        let algorithm = named.as_str().and_then(public_key_algorithm);
        algorithm.ok_or_else(|| FailedTest::new("algorithm", format!("its alg is {named}")))
    }

    /// `key` must be of the algorithm's type.
    pub fn is_signed_by(&self, key: &DecodingKey, algorithm: Algorithm) -> bool {
        decode(self.signature).is_some_and(|signature| {
            let signature = BASE64_URL_SAFE_NO_PAD.encode(signature);
            jsonwebtoken::crypto::verify(&signature, self.signed.as_bytes(), key, algorithm)
                .is_ok_and(|valid| valid)
        })
    }
}

/// Never HMAC, with which the issuer's public key would serve to sign.
pub fn public_key_algorithm(name: &str) -> Option<Algorithm> {
    Some(match name {
        "RS256" => Algorithm::RS256,
        "RS384" => Algorithm::RS384,
        "RS512" => Algorithm::RS512,
        "PS256" => Algorithm::PS256,
        "PS384" => Algorithm::PS384,
        "PS512" => Algorithm::PS512,
        "ES256" => Algorithm::ES256,
        "ES384" => Algorithm::ES384,
        "EdDSA" | "Ed25519" => Algorithm::EdDSA,
        _ => return None,
    })
}

/// Text, or a whole number as its digits. Any other number may have been rounded to someone else's.
pub fn identifier(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.is_empty() => Some(text.clone()),
        Value::Number(number) => number.as_u64().map(|it| it.to_string()),
        _ => None,
    }
}

fn decode(part: &str) -> Option<Vec<u8>> {
    match part.ends_with('=') {
        true => BASE64_URL_SAFE.decode(part).ok(),
        false => BASE64_URL_SAFE_NO_PAD.decode(part).ok(),
    }
}
