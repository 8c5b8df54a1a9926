use serde_json::{Value, json};

use super::{assert_role, each, ids, read_role};
use crate::support::sample::*;
use crate::support::{Actor, App};

const NOON: &str = "2030-01-01T12:00:00Z";

async fn cover_until_noon(admin: &Actor) -> String {
    let input = json!({
        "name": "Cover", "allDevices": true, "permissions": [{"id": 6}],
        "users": [{"id": LAB_OPERATOR, "expiresAt": "2030-01-01T14:00:00+0200"}],
        "userGroups": [{"uniqueId": LAB_STAFF, "expiresAt": NOON}],
    });
    admin.create_role(LAB, input).await.id()
}

async fn expiries(admin: &Actor, id: &str) -> Value {
    let role = read_role(admin, id, "assignments { expiresAt }").await;
    each(&role["assignments"], "expiresAt")
}

#[tokio::test]
async fn an_assignment_grants_nothing_from_its_instant_but_stays_listed() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let id = cover_until_noon(&admin).await;
    let holders = [app.actor(LAB_OPERATOR).await, app.actor(LAB_ADMIN).await];
    for (now, devices) in [("2030-01-01T11:59:59.999999Z", 4), (NOON, 0)] {
        app.set_time(now);
        for holder in &holders {
            let seen = holder.ask("{ devices { totalCount } }").await.value();
            assert_eq!(seen["totalCount"], devices, "{now}");
        }
    }
    let listed = json!({"users": ids(&[LAB_OPERATOR]), "userGroups": ids(&[LAB_STAFF])});
    assert_role(&admin, &id, listed).await;
}

#[tokio::test]
async fn a_holder_sent_again_keeps_the_expiry_until_null_clears_it() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let id = cover_until_noon(&admin).await;
    app.set_time("2031-01-01T00:00:00Z");
    for (holder, expected) in [
        (json!({"id": LAB_OPERATOR}), json!([NOON, NOON])),
        (
            json!({"id": LAB_OPERATOR, "expiresAt": NOON}),
            json!([NOON, NOON]),
        ),
        (
            json!({"id": LAB_OPERATOR, "expiresAt": null}),
            json!([null, NOON]),
        ),
    ] {
        admin
            .update_role(&id, json!({"users": [holder]}))
            .await
            .data();
        assert_eq!(expiries(&admin, &id).await, expected);
    }
}

#[tokio::test]
async fn a_new_expiry_lies_in_the_future_and_is_sent_once() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let id = cover_until_noon(&admin).await;
    let until = |instant: Value| json!({"id": LAB_OPERATOR, "expiresAt": instant});
    let twice = vec!["users.1.expiresAt CONTRADICTORY"];
    for (users, violations) in [
        (
            json!([until(json!(App::START))]),
            vec!["users.0.expiresAt IN_THE_PAST"],
        ),
        (
            json!([until(json!(NOON)), until(json!("2040-01-01T00:00:00Z"))]),
            twice.clone(),
        ),
        (json!([until(json!(NOON)), until(Value::Null)]), twice),
        (
            json!([
                until(json!(NOON)),
                until(json!("2030-01-01T13:00:00+01:00"))
            ]),
            vec![],
        ),
    ] {
        let answer = admin.update_role(&id, json!({"users": users})).await;
        assert_eq!(answer.violations(), violations, "{users}");
        assert_eq!(expiries(&admin, &id).await, json!([NOON, NOON]));
    }
}
