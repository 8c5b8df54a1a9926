use serde_json::json;

use crate::cli::texts_of;
use crate::support::sample::*;
use crate::support::{Actor, Answer, App};

const VIEWER: &str = "{ viewer { id } }";

#[track_caller]
fn assert_refused(answer: Answer) {
    assert_eq!((answer.status, answer.code()), (401, "UNAUTHENTICATED"));
    assert!(answer.body["data"].is_null());
}

#[tokio::test]
async fn nothing_is_served_without_the_whole_secret() {
    let app = App::sample().await;
    let admin = app.admin().await;
    assert_eq!(admin.ask(VIEWER).await.id(), ADMIN);
    let secret = &admin.secret;
    for wrong in [
        "",
        "nonsense",
        &secret[..secret.len() - 1],
        &format!("{secret}0"),
    ] {
        for query in [VIEWER, "{ __schema { types { name } } }"] {
            assert_refused(Actor::new(&app.url, wrong).ask(query).await);
        }
    }
    let anonymous = reqwest::Client::builder().no_proxy().build().unwrap();
    let request = anonymous.post(format!("{}/graphql", app.url));
    assert_refused(Answer::of(request.json(&json!({"query": VIEWER}))).await);
}

#[tokio::test]
async fn a_key_ends_at_its_expiry_or_when_it_is_revoked() {
    let app = App::sample().await;
    let (operator, partner, user) = (app.service.operator(), PARTNER.into(), ADMIN.into());
    let noon = "2030-01-01T12:00:00Z";
    let expiring = operator
        .create_key(&partner, &user, None, noon.parse().ok())
        .await
        .unwrap();
    let lasting = operator
        .create_key(&partner, &user, None, None)
        .await
        .unwrap();
    let [until_noon, until_revoked] =
        [&expiring, &lasting].map(|key| Actor::new(&app.url, &key.secret));

    assert_eq!(until_noon.ask(VIEWER).await.id(), ADMIN);
    app.set_time(noon);
    assert_refused(until_noon.ask(VIEWER).await);

    assert_eq!(until_revoked.ask(VIEWER).await.id(), ADMIN);
    assert!(operator.revoke_key(&partner, &lasting.id).await.unwrap());
    assert_refused(until_revoked.ask(VIEWER).await);
}

#[tokio::test]
async fn an_inactive_user_or_client_cannot_sign_in() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (user, change) in [
        (
            DISPATCHER,
            format!(r#"updateUser(id: "{DISPATCHER}", input: {{active: false}})"#),
        ),
        (
            LAB_ADMIN,
            format!(r#"updateClient(id: "{LAB}", input: {{activated: false}})"#),
        ),
    ] {
        let actor = app.actor(user).await;
        assert_eq!(actor.ask(VIEWER).await.id(), user);
        admin
            .ask(&format!("mutation {{ {change} {{ id }} }}"))
            .await
            .data();
        assert_refused(actor.ask(VIEWER).await);
    }
}

#[tokio::test]
async fn only_a_hash_of_the_secret_is_stored() {
    let app = App::sample().await;
    let secret = app.admin().await.secret;
    let random = secret.rsplit('.').next().unwrap();
    for table in ["api_keys", "audit_events"] {
        let texts = texts_of(&app.database, table).await;
        assert!(texts.contains("key_") && !texts.contains(random), "{table}");
    }
}
