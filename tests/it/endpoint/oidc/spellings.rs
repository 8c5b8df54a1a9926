//! The other ways in which providers write keys, headers and claims.

use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE, BASE64_URL_SAFE_NO_PAD as BASE64, Engine};
use jsonwebtoken::{Algorithm, EncodingKey};
use ring::rand::SystemRandom;
use ring::rsa::PublicKeyComponents;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair, KeyPair, RsaKeyPair};
use serde_json::{Value, json};

use super::provider::{Issuer, NOW, changed, new_key};
use super::{status, viewer};
use crate::support::sample::*;

/// A throwaway, as ring cannot generate one.
const RSA_KEY: &[u8] = include_bytes!("../../../fixtures/mock-issuer-rsa.der");

/// Publishes `key` once with each of the changes, and expects that status for its token.
async fn try_keys(key: Value, secret: &EncodingKey, algorithm: Algorithm, cases: &[(Value, u16)]) {
    let (issuer, app) = Issuer::with_app("partner=msp_6").await;
    let keys = cases.iter().enumerate().map(|(n, (changes, _))| {
        changed(
            changed(key.clone(), changes),
            &json!({"kid": n.to_string()}),
        )
    });
    *issuer.published.lock() = json!({"keys": Vec::from_iter(keys)});
    for (n, (changes, expected)) in cases.iter().enumerate() {
        let header = json!({"alg": algorithm, "kid": n.to_string()});
        let token = issuer.signed(&header, secret, algorithm);
        assert_eq!(status(&app, &token).await, *expected, "{changes}");
    }
}

fn rsa_key() -> (Value, Vec<u8>) {
    let pair = RsaKeyPair::from_der(RSA_KEY).unwrap();
    let PublicKeyComponents::<Vec<u8>> { n, e } = pair.public().into();
    let key = json!({"kty": "RSA", "n": BASE64.encode(&n), "e": BASE64.encode(e)});
    (key, n)
}

fn with_zero(number: &[u8]) -> String {
    BASE64.encode([&[0], number].concat())
}

#[tokio::test]
async fn an_rsa_key_is_read_in_any_spelling_unless_it_is_for_something_else() {
    let (key, n) = rsa_key();
    let standard = BASE64_STANDARD.encode(&n);
    assert!(standard.contains('+') && standard.contains('/') && standard.ends_with('='));
    let wrapped = format!("{}\r\n{}", &standard[..64], &standard[64..]);
    let cases = [
        (json!({}), 200),
        (json!({"n": with_zero(&n), "e": "AAEAAQ"}), 200),
        (json!({"n": BASE64_URL_SAFE.encode(&n)}), 200),
        (json!({"n": standard}), 200),
        (json!({"n": wrapped}), 200),
        (
            json!({"alg": "RS256", "use": "sig", "key_ops": ["verify"]}),
            200,
        ),
        (
            json!({"kty": "rsa", "alg": "rs256", "use": "SIG", "key_ops": "sign"}),
            200,
        ),
        (
            json!({"alg": "", "use": null, "key_ops": [], "x5c": "text", "x5t": 1}),
            200,
        ),
        (json!({"alg": "RSA"}), 200),
        (json!({"alg": "SHA256withRSA"}), 200),
        (json!({"alg": "RS512"}), 401),
        (json!({"alg": "RSA-OAEP"}), 401),
        (json!({"use": "enc"}), 401),
        (json!({"key_ops": ["encrypt"]}), 401),
        (json!({"n": BASE64.encode([&[1], &n[..]].concat())}), 401),
    ];
    let secret = EncodingKey::from_rsa_der(RSA_KEY);
    try_keys(key, &secret, Algorithm::RS256, &cases).await;
}

#[tokio::test]
async fn a_coordinate_may_gain_or_lose_a_leading_zero() {
    let (curve, random) = (&ECDSA_P256_SHA256_FIXED_SIGNING, SystemRandom::new());
    let (secret, point) = loop {
        let secret = EcdsaKeyPair::generate_pkcs8(curve, &random).unwrap();
        let pair = EcdsaKeyPair::from_pkcs8(curve, secret.as_ref(), &random).unwrap();
        let point = pair.public_key().as_ref()[1..].to_vec();
        if point[0] == 0 {
            break (EncodingKey::from_ec_der(secret.as_ref()), point);
        }
    };
    let (x, y) = point.split_at(32);
    let key = json!({"kty": "EC", "crv": "P-256", "x": BASE64.encode(x), "y": BASE64.encode(y)});
    let cases = [
        (json!({}), 200),
        (json!({"x": BASE64.encode(&x[1..]), "y": with_zero(y)}), 200),
        (json!({"crv": "secp256k1"}), 401),
    ];
    try_keys(key, &secret, Algorithm::ES256, &cases).await;
}

#[tokio::test]
async fn a_header_may_hold_anything_that_does_not_bear_on_the_signature() {
    let (issuer, app) = Issuer::with_app("partner=msp_6").await;
    let own = changed(
        issuer.published.lock()["keys"][0].clone(),
        &json!({"kid": 7}),
    );
    let rsa = changed(rsa_key().0, &json!({"kid": "rsa"}));
    *issuer.published.lock() = json!({"keys": ["junk", {"kty": "AKP"}, rsa, own]});
    for (header, expected) in [
        (json!({"alg": "EdDSA", "kid": 7}), 200),
        (json!({"alg": "Ed25519", "kid": "7"}), 200),
        (
            json!({"alg": "EdDSA", "typ": "at+jwt", "x5c": "text", "jwk": {}, "ver": 1}),
            200,
        ),
        (
            json!({"alg": "EdDSA", "kid": 7, "crit": ["b64"], "b64": true}),
            401,
        ),
        (json!({"alg": "EdDSA", "kid": "rsa"}), 401),
        (json!({"alg": "RS256", "kid": "rsa"}), 401),
        (json!({"kid": 7}), 401),
    ] {
        let token = issuer.signed(&header, &issuer.key.1, Algorithm::EdDSA);
        assert_eq!(status(&app, &token).await, expected, "{header}");
    }
    let token = issuer.signed(&json!({"alg": "EdDSA"}), &issuer.key.1, Algorithm::EdDSA);
    assert_eq!(status(&app, &format!("{token}==")).await, 200);
    let unsigned = format!("{}.", token.rsplit_once('.').unwrap().0);
    assert_eq!(status(&app, &unsigned).await, 401);
}

#[tokio::test]
async fn a_key_without_an_id_is_tried_and_can_rotate() {
    let (mut issuer, app) = Issuer::with_app("partner=msp_6").await;
    let mut tokens = Vec::new();
    for _ in 0..2 {
        let (mut set, key) = new_key();
        set["keys"][0]["kid"] = Value::Null;
        (*issuer.published.lock(), issuer.key) = (set, key);
        tokens.push(issuer.token(&json!({})));
        assert_eq!(status(&app, tokens.last().unwrap()).await, 200);
    }
    assert_eq!(status(&app, &tokens[0]).await, 401);
}

#[tokio::test]
async fn a_whole_number_names_a_user_and_digits_tell_the_time() {
    let (issuer, app) = Issuer::with_app("partner=msp_6").await;
    let users = ["4711", "9007199254740993", "true"]
        .map(|id| json!({"id": id, "tenantId": PARTNER, "loginName": id}));
    let file = json!({"partner": {"id": PARTNER}, "users": users});
    app.import(&file).await.unwrap();
    let text = |seconds: i64| seconds.to_string();
    for (changes, expected) in [
        (json!({"sub": 4711}), json!("4711")),
        (
            json!({"sub": 9_007_199_254_740_993_u64}),
            json!("9007199254740993"),
        ),
        (json!({"sub": 4711.4}), json!(401)),
        (json!({"sub": -4711}), json!(401)),
        (json!({"sub": [4711]}), json!(401)),
        (json!({"sub": true}), json!(401)),
        (
            json!({"exp": text(NOW + 1), "nbf": text(NOW)}),
            json!(ADMIN),
        ),
        (
            json!({"exp": NOW as f64 + 0.5, "nbf": null, "iat": "today"}),
            json!(ADMIN),
        ),
        (json!({"exp": text(NOW)}), json!(401)),
        (json!({"exp": text((NOW - 1) * 1000)}), json!(401)),
        (json!({"exp": "inf"}), json!(401)),
        (json!({"nbf": text(NOW + 300)}), json!(401)),
        (json!({"nbf": "tomorrow"}), json!(401)),
        (json!({"iss": [issuer.url]}), json!(401)),
    ] {
        let token = issuer.token(&changes);
        assert_eq!(viewer(&app, &token).await, expected, "{changes}");
    }
}
