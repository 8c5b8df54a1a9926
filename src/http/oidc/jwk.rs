//! Reads one published key, in any spelling that leaves no doubt about which key is meant.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use jsonwebtoken::{Algorithm, DecodingKey};
use serde_json::Value;

use super::token::{Token, identifier, public_key_algorithm};

const RSA: [Algorithm; 6] = {
    use Algorithm::*;
    [RS256, RS384, RS512, PS256, PS384, PS512]
};

#[derive(Clone)]
pub struct SigningKey {
    pub id: Option<String>,
    /// Those of its type and curve, or the one among them that it is published for.
    algorithms: Vec<Algorithm>,
    key: DecodingKey,
}

impl SigningKey {
    /// None for a key that is malformed, of an unknown type, or not meant for signatures.
    pub fn read(jwk: &Value) -> Option<Self> {
        if !is_for_signatures(jwk) {
            return None;
        }
        let key_type = word(&jwk["kty"])?;
        let (key, mut algorithms) = match (key_type.as_str(), word(&jwk["crv"]).as_deref()) {
            ("RSA", _) => {
                let (modulus, exponent) = (number(&jwk["n"])?, number(&jwk["e"])?);
                let key = DecodingKey::from_rsa_raw_components(&modulus, &exponent);
                (key, RSA.to_vec())
            }
            ("EC", Some("P-256")) => (point(jwk, 32)?, vec![Algorithm::ES256]),
            ("EC", Some("P-384")) => (point(jwk, 48)?, vec![Algorithm::ES384]),
            ("OKP", Some("ED25519")) => {
                let key = DecodingKey::from_ed_der(&bytes(&jwk["x"])?);
                (key, vec![Algorithm::EdDSA])
            }
            _ => return None,
        };
        let named = word(&jwk["alg"])?;
        if !named.is_empty() && named != key_type {
            let only = match named.as_str() {
                "EDDSA" | "ED25519" => Algorithm::EdDSA,
                "RSA256" | "SHA256WITHRSA" => Algorithm::RS256,
                other => public_key_algorithm(other)?,
            };
            algorithms.retain(|it| *it == only);
        }
        Some(Self {
            id: identifier(&jwk["kid"]),
            algorithms,
            key,
        })
    }

    /// Where the token or the key has no id, only the signature can tell.
    pub fn fits(&self, id: Option<&str>, algorithm: Algorithm) -> bool {
        let ids = self.id.as_deref().zip(id);
        self.algorithms.contains(&algorithm) && ids.is_none_or(|(own, named)| own == named)
    }

    pub fn signed(&self, token: &Token, algorithm: Algorithm) -> bool {
        self.algorithms.contains(&algorithm) && token.is_signed_by(&self.key, algorithm)
    }
}

fn is_for_signatures(jwk: &Value) -> bool {
    // Some providers publish what the private half does.
    let signs = |it: &Value| matches!(word(it).as_deref(), Some("" | "VERIFY" | "SIGN"));
    let operations_fit = match &jwk["key_ops"] {
        Value::Array(all) => all.is_empty() || all.iter().any(signs),
        one => signs(one),
    };
    operations_fit && matches!(word(&jwk["use"]).as_deref(), Some("" | "SIG" | "SIGNATURE"))
}

/// In capitals. It is empty if it is missing or null.
fn word(value: &Value) -> Option<String> {
    match value {
        Value::Null => Some(String::new()),
        other => other.as_str().map(str::to_ascii_uppercase),
    }
}

/// Base64 in either alphabet, with or without padding and line breaks.
fn bytes(value: &Value) -> Option<Vec<u8>> {
    let text: String = value.as_str()?.split_ascii_whitespace().collect();
    let text = text.trim_end_matches('=').replace('+', "-");
    BASE64_URL_SAFE_NO_PAD.decode(text.replace('/', "_")).ok()
}

/// Without leading zeros, such as the sign byte of Java's `BigInteger`.
fn number(value: &Value) -> Option<Vec<u8>> {
    let digits = bytes(value)?.into_iter();
    Some(digits.skip_while(|it| *it == 0).collect())
}

/// Each coordinate takes `size` bytes, though providers add leading zeros and drop them.
fn point(jwk: &Value, size: usize) -> Option<DecodingKey> {
    let coordinate = |name: &str| {
        let digits = number(&jwk[name])?;
        let zeros = vec![0; size.checked_sub(digits.len())?];
        Some(BASE64_URL_SAFE_NO_PAD.encode([zeros, digits].concat()))
    };
    DecodingKey::from_ec_components(&coordinate("x")?, &coordinate("y")?).ok()
}
