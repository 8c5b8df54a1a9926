//! Users who came by SCIM sign in with no step in between.

use serde_json::json;

use super::provider::Issuer;
use super::viewer;
use crate::scim::{Provider, give_role, id_of};
use crate::support::Actor;
use crate::support::sample::*;

const CHECK: &str = r#"query($device: ID!) {
    checkAccess(action: "devices:view", resource: {kind: DEVICE, id: $device}) { allowed } }"#;

#[tokio::test]
async fn a_person_joins_signs_in_is_checked_and_leaves() {
    let settings = "partner=msp_6,tenant=client_8,claim=oid,match=externalId";
    let (issuer, app) = Issuer::with_app(settings).await;
    let admin = app.admin().await;
    let directory = Provider::issued_by(&admin, LAB).await;
    let token = issuer.token(&json!({"oid": "0a1b-Ann"}));
    assert_eq!(viewer(&app, &token).await, 401);

    let ann = json!({"userName": "ann@lab.example", "externalId": "0a1b-Ann"});
    let ann = directory.create("Users", ann).await;
    assert_eq!(viewer(&app, &token).await, id_of(&ann));
    let other_case = issuer.token(&json!({"oid": "0a1b-ann"}));
    assert_eq!(viewer(&app, &other_case).await, 401);

    let may_view = async || {
        let ann = Actor::new(&app.url, &token);
        let answer = ann.ask_with(CHECK, json!({"device": LAB_DESKTOP})).await;
        answer.value()["allowed"] == true
    };
    let group = json!({"displayName": "Viewers"});
    let group = directory.create("Groups", group).await;
    give_role(&admin, &group).await;
    assert!(!may_view().await);
    let membership = |op| json!([{"op": op, "path": "members", "value": [{"value": id_of(&ann)}]}]);
    directory.patch(&group, membership("add")).await;
    assert!(may_view().await);
    directory.patch(&group, membership("remove")).await;
    assert!(!may_view().await);

    let leave = json!([{"op": "replace", "path": "active", "value": false}]);
    directory.patch(&ann, leave).await;
    assert_eq!(viewer(&app, &token).await, 401);
}

#[tokio::test]
async fn an_external_id_must_name_one_user_of_the_issuers_tenant() {
    let (issuer, app) = Issuer::with_app("partner=msp_6,match=externalId,tenant=client_8").await;
    let admin = app.admin().await;
    let token = issuer.token(&json!({"sub": 4711}));
    let provision = async |tenant, login| {
        let user = json!({"userName": login, "externalId": "4711"});
        let directory = Provider::issued_by(&admin, tenant).await;
        json!(id_of(&directory.create("Users", user).await))
    };
    provision(PARTNER, "first").await;
    let moved =
        json!({"id": provision(CORP, "moved").await, "tenantId": LAB, "loginName": "moved"});
    let file = json!({"partner": {"id": PARTNER}, "users": [moved]});
    app.import(&file).await.unwrap();
    assert_eq!(viewer(&app, &token).await, 401);
    let own = provision(LAB, "second").await;
    assert_eq!(viewer(&app, &token).await, own);
    provision(LAB, "third").await;
    assert_eq!(viewer(&app, &token).await, 401);

    let unconfined = "issuer=https://a.example,audience=a,partner=p,match=externalId";
    let refusal = unconfined.parse::<rolegraph::http::Issuer>().unwrap_err();
    assert!(refusal.contains("needs tenant="), "{refusal}");
}
