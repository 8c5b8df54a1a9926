//! A mock issuer on loopback.

use std::sync::Arc;

use axum::http::header::USER_AGENT;
use axum::http::{HeaderMap, StatusCode};
use axum::routing::{get, post};
use axum::{Form, Json, Router};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD as BASE64, Engine};
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use parking_lot::Mutex;
use ring::signature::{Ed25519KeyPair, KeyPair};
use serde_json::{Value, json};

use crate::console::Browser;
use crate::support::App;
use crate::support::sample::ADMIN;

/// [`App::START`] in seconds.
pub const NOW: i64 = 1_893_456_000;

pub struct Issuer {
    pub url: String,
    pub published: Arc<Mutex<Value>>,
    pub key: (Header, EncodingKey),
}

pub fn new_key() -> (Value, (Header, EncodingKey)) {
    let secret = Ed25519KeyPair::generate_pkcs8(&ring::rand::SystemRandom::new()).unwrap();
    let pair = Ed25519KeyPair::from_pkcs8(secret.as_ref()).unwrap();
    let public = BASE64.encode(pair.public_key());
    let mut header = Header::new(Algorithm::EdDSA);
    header.kid = Some(public.clone());
    let set = json!({"keys": [{"kty": "OKP", "crv": "Ed25519", "kid": public, "x": public}]});
    (set, (header, EncodingKey::from_ed_der(secret.as_ref())))
}

pub fn changed(mut object: Value, changes: &Value) -> Value {
    let fields = object.as_object_mut().unwrap();
    fields.extend(changes.as_object().unwrap().clone());
    object
}

/// Like a firewall, it answers only those who say who they are.
fn guarded(headers: &HeaderMap, document: Value) -> Result<Json<Value>, StatusCode> {
    let agent = headers.get(USER_AGENT).map(|it| it.as_bytes());
    match agent.is_some_and(|it| it.starts_with(b"rolegraph/")) {
        true => Ok(Json(document)),
        false => Err(StatusCode::FORBIDDEN),
    }
}

impl Issuer {
    pub async fn start() -> Self {
        Self::with_discovery_at("/.well-known/openid-configuration").await
    }

    pub async fn with_discovery_at(path: &str) -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let (set, key) = new_key();
        let published = Arc::new(Mutex::new(set));
        let discovery = json!({"issuer": url, "jwks_uri": format!("{url}/keys"),
            "authorization_endpoint": format!("{url}/authorize"), "token_endpoint": format!("{url}/token")});
        // The code is the ID token itself.
        let exchange = async |Form(form): Form<Value>| {
            Json(json!({"access_token": "a", "token_type": "Bearer", "id_token": form["code"]}))
        };
        let keys = published.clone();
        let discovery = async move |headers: HeaderMap| guarded(&headers, discovery);
        let keys = async move |headers: HeaderMap| guarded(&headers, keys.lock().clone());
        let router = Router::new()
            .route(path, get(discovery))
            .route("/keys", get(keys))
            .route("/token", post(exchange));
        tokio::spawn(axum::serve(listener, router).into_future());
        Self {
            url,
            published,
            key,
        }
    }

    pub async fn with_app(settings: &str) -> (Self, App) {
        let issuer = Self::start().await;
        let app = issuer.app(settings).await;
        (issuer, app)
    }

    /// The sample partner, on a server that accepts this issuer's tokens for the audience `api`.
    pub async fn app(&self, settings: &str) -> App {
        let settings = format!("issuer={},audience=api,{settings}", self.url);
        App::sample_with(|it| it.issuers = vec![settings.parse().unwrap()]).await
    }

    pub fn claims(&self, changes: &Value) -> Value {
        let claims = json!({"iss": self.url, "aud": "api", "sub": ADMIN, "exp": NOW + 600});
        changed(claims, changes)
    }

    pub fn token(&self, changes: &Value) -> String {
        jsonwebtoken::encode(&self.key.0, &self.claims(changes), &self.key.1).unwrap()
    }

    /// Goes through the code flow of the client `console`.
    pub async fn sign_in(&self, app: &App, claims: &Value) -> Browser {
        let mut browser = Browser::at(&app.url);
        let sent = browser.post("sign-in", &[("provider", &self.url)]).await;
        browser.cookie = sent.cookie();
        let address = reqwest::Url::parse(sent.header("location")).unwrap();
        let asked = |name| address.query_pairs().find(|it| it.0 == name).unwrap().1;
        let own = json!({"aud": "console", "nonce": asked("nonce"), "iat": NOW});
        let (code, state) = (self.token(&changed(own, claims)), asked("state"));
        let back = format!("sign-in/callback?code={code}&state={state}");
        browser.cookie = browser.get(&back).await.cookie();
        browser
    }

    /// With any header at all.
    pub fn signed(&self, header: &Value, key: &EncodingKey, algorithm: Algorithm) -> String {
        let parts = [header, &self.claims(&json!({}))].map(|it| BASE64.encode(it.to_string()));
        let message = parts.join(".");
        let signature = jsonwebtoken::crypto::sign(message.as_bytes(), key, algorithm).unwrap();
        format!("{message}.{signature}")
    }
}
