//! A console session lasts only while what its provider matched stays.

use serde_json::{Value, json};

use super::provider::Issuer;
use crate::console::Browser;
use crate::scim::{Provider, id_of};
use crate::support::Actor;
use crate::support::sample::*;

#[tokio::test]
async fn a_session_ends_when_what_its_provider_matched_changes() {
    // What it is matched by, and whether it outlasts another login and another external id.
    for (matched, outlasts) in [
        ("login", [false, true]),
        ("externalId", [true, false]),
        ("id", [true, true]),
    ] {
        let settings = format!("partner=msp_6,tenant={LAB},console-client=console,match={matched}");
        let (issuer, app) = Issuer::with_app(&settings).await;
        let directory = Provider::issued_by(&app.admin().await, LAB).await;
        let stored = json!({"userName": "ann", "externalId": "ann"});
        let ann = directory.create("Users", stored.clone()).await;
        let subject = if matched == "id" { id_of(&ann) } else { "ann" };
        let replace = async |value: &Value| {
            directory
                .patch(&ann, json!([{"op": "replace", "value": value}]))
                .await;
        };
        for (change, outlasts) in [
            (json!({"userName": "ANN", "name.givenName": "Ann"}), true),
            (json!({"userName": "other"}), outlasts[0]),
            (json!({"externalId": "other"}), outlasts[1]),
        ] {
            let browser = issuer.sign_in(&app, &json!({"sub": subject})).await;
            assert_eq!(browser.get("check").await.status, 200);
            replace(&change).await;
            replace(&stored).await;
            let status = browser.get("check").await.status;
            assert_eq!(status == 200, outlasts, "{matched} {change}");
        }
    }
}

#[tokio::test]
async fn a_session_that_does_not_say_what_was_matched_ends_with_a_new_login() {
    let (issuer, app) = Issuer::with_app("partner=msp_6,console-client=console").await;
    let browser = issuer.sign_in(&app, &json!({"sub": LAB_ADMIN})).await;
    let as_released = "UPDATE console_sessions SET matched_by = NULL";
    app.database.execute(as_released).await;
    assert_eq!(browser.get("check").await.status, 200);
    let renamed = json!({"id": LAB_ADMIN, "tenantId": LAB, "loginName": "other"});
    let file = json!({"partner": {"id": PARTNER}, "users": [renamed]});
    app.import(&file).await.unwrap();
    assert_eq!(browser.get("check").await.status, 401);
}

#[tokio::test]
async fn a_login_that_a_limited_user_gave_issues_no_key() {
    let (issuer, app) = Issuer::with_app("partner=msp_6,console-client=console,match=login").await;
    let holders = [LAB_ADMIN, LAB_OPERATOR].map(|id| json!({"id": id}));
    let people = json!({"id": 90, "tenantId": LAB, "name": "People", "actions": ["users:manage"]});
    let role = json!({"id": "r", "tenantId": LAB, "name": "R", "users": holders, "permissions": [{"id": 90}]});
    let file = json!({"partner": {"id": PARTNER}, "permissionSets": [people], "roles": [role]});
    app.import(&file).await.unwrap();
    for (renamer, login, outcome) in [(LAB_ADMIN, "friend", "FORBIDDEN"), (ADMIN, "married", "OK")]
    {
        let rename = format!(
            r#"mutation {{ updateUser(id: "{LAB_OPERATOR}", input: {{loginName: "{login}"}}) {{ id }} }}"#
        );
        app.actor(renamer).await.ask(&rename).await.data();
        let claims = json!({"sub": login});
        let by_token = Actor::new(&app.url, &issuer.token(&claims));
        let answer = by_token.ask("mutation { issueApiKey { secret } }").await;
        assert_eq!(answer.code(), outcome, "{}", answer.body);
        let mut browser = issuer.sign_in(&app, &claims).await;
        browser.token = browser.get("check").await.field("token");
        let page = browser
            .post(&format!("people/issue-key?id={LAB_OPERATOR}"), &[])
            .await;
        assert_eq!(page.status == 403, outcome == "FORBIDDEN");
    }
}

#[tokio::test]
async fn abandoned_sign_ins_make_room_oldest_first() {
    let (issuer, app) = Issuer::with_app("partner=msp_6,console-client=console").await;
    let (mut browser, mut kept) = (Browser::at(&app.url), Vec::new());
    for _ in 0..40 {
        let sent = browser.post("sign-in", &[("provider", &issuer.url)]).await;
        kept.push(sent.cookie());
        for dropped in sent.headers.get_all("set-cookie").iter().skip(1) {
            let (name, _) = dropped.to_str().unwrap().split_once(';').unwrap();
            assert!(kept.remove(0).starts_with(name));
        }
        browser.cookie = kept.join("; ");
        assert!(browser.cookie.len() < 7_000);
    }
    assert!(kept.len() >= 10, "{}", kept.len());
}
