//! SCIM takes the one write path: validation, lock-out, versions and the audit log.

use futures_util::future::join_all;
use serde_json::{Value, json};

use super::{Provider, id_of, lab, texts};
use crate::support::App;
use crate::support::sample::*;

#[tokio::test]
async fn a_refused_write_names_its_cause_and_stores_nothing() {
    let (app, provider) = lab().await;
    let before = app.export(PARTNER).await;
    let (user, group) = (
        format!("PATCH /Users/{LAB_OPERATOR}"),
        format!("PATCH /Groups/{LAB_STAFF}"),
    );
    let after_a_good_one = |operation| json!({"Operations": [{"op": "add", "path": "externalId", "value": "x"}, operation]});
    let stranger =
        |id| after_a_good_one(json!({"op": "add", "path": "members", "value": [{"value": id}]}));
    for (request, body, scim_type, words) in [
        (
            "POST /Users",
            json!({"name": {"givenName": "A"}}),
            "invalidValue",
            "userName is required",
        ),
        ("POST /Users", json!([]), "invalidSyntax", "object"),
        (
            "POST /Users",
            json!({"userName": "x".repeat(256)}),
            "invalidValue",
            "userName: must be at most 255",
        ),
        (
            "POST /Users",
            json!({"userName": "a", "externalId": "a\0"}),
            "invalidValue",
            "externalId: must not contain",
        ),
        (
            "POST /Users",
            json!({"userName": "a", "active": "off"}),
            "invalidValue",
            "active must be true or false",
        ),
        (
            "POST /Groups",
            json!({"displayName": " "}),
            "invalidValue",
            "displayName: is required",
        ),
        (&user, json!({"op": "add"}), "invalidSyntax", "Operations"),
        (
            &user,
            after_a_good_one(json!({"op": "move"})),
            "invalidSyntax",
            "op must be",
        ),
        (
            &user,
            after_a_good_one(json!({"op": "remove"})),
            "noTarget",
            "needs a path",
        ),
        (
            &user,
            after_a_good_one(json!({"op": "remove", "path": "userName"})),
            "mutability",
            "userName",
        ),
        (
            &user,
            after_a_good_one(json!({"op": "remove", "path": "emails[type"})),
            "invalidPath",
            "an operator",
        ),
        (
            &user,
            after_a_good_one(json!({"op": "replace", "path": "active", "value": null})),
            "invalidValue",
            "active must be",
        ),
        (
            &group,
            stranger("nobody"),
            "invalidValue",
            r#"members: user "nobody" was not found"#,
        ),
        (
            &group,
            stranger(CORP_OPERATOR),
            "invalidValue",
            "was not found",
        ),
        (
            &group,
            after_a_good_one(
                json!({"op": "remove", "path": "members", "value": [{"display": "x"}]}),
            ),
            "invalidValue",
            "member",
        ),
    ] {
        let error = provider.expect(400, request, body).await;
        assert_eq!(error["scimType"], scim_type, "{error}");
        assert!(error["detail"].as_str().unwrap().contains(words), "{error}");
    }
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn leaving_active_out_or_removing_it_never_switches_anyone_on() {
    let (app, provider) = lab().await;
    let user = provider.create("Users", json!({"userName": "ann"})).await;
    assert_eq!(provider.get(&user).await["active"], true);
    let removed = provider
        .patch(&user, json!([{"op": "remove", "path": "active"}]))
        .await;
    assert!(removed.get("active").is_none());
    let (admin, id) = (app.admin().await, id_of(&user));
    let is_active = async || {
        admin
            .ask(&format!("{{ user(id: {id:?}) {{ active }} }}"))
            .await
            .value()["active"]
            == true
    };
    assert!(!is_active().await);
    provider
        .expect(
            200,
            &format!("PUT {user}"),
            json!({"userName": "ann", "active": null}),
        )
        .await;
    assert!(!is_active().await);
}

#[tokio::test]
async fn the_last_full_administrator_cannot_be_removed() {
    let app = App::sample().await;
    let provider = Provider::issued_by(&app.admin().await, PARTNER).await;
    let off = json!({"Operations": [{"op": "replace", "value": {"active": false}}]});
    for (method, body) in [("PATCH", off), ("DELETE", Value::Null)] {
        let error = provider
            .expect(409, &format!("{method} /Users/{ADMIN}"), body)
            .await;
        assert!(
            error["detail"]
                .as_str()
                .unwrap()
                .contains("last full administrator")
        );
    }
}

#[tokio::test]
async fn the_audit_log_shows_the_provider_and_a_repeat_adds_nothing() {
    let (app, provider) = lab().await;
    let user = provider
        .create("Users", json!({"userName": "ann", "externalId": "one"}))
        .await;
    for _ in 0..2 {
        provider
            .patch(
                &user,
                json!([{"op": "replace", "path": "externalId", "value": "two"}]),
            )
            .await;
    }
    let query = "query($id: ID!) { user(id: $id) { version } auditEvents(filter: {objectId: $id}) { nodes { source actorId after } } }";
    let data = app
        .admin()
        .await
        .ask_with(query, json!({"id": id_of(&user)}))
        .await
        .data();
    let events = data["auditEvents"]["nodes"].as_array().unwrap().iter();
    let events = Value::from_iter(
        events.map(|it| json!([it["source"], it["actorId"], it["after"]["externalId"]])),
    );
    assert_eq!(
        events,
        json!([["PROVISIONING", null, "two"], ["PROVISIONING", null, "one"]])
    );
    assert_eq!(data["user"]["version"], 2);
}

#[tokio::test]
async fn an_external_id_outlives_other_writes_and_an_export_but_not_its_object() {
    let (app, provider) = lab().await;
    let user = provider
        .create("Users", json!({"userName": "ann", "externalId": "ext"}))
        .await;
    let (admin, id) = (app.admin().await, id_of(&user));
    admin
        .ask(&format!(
            r#"mutation {{ updateUser(id: {id:?}, input: {{firstName: "A"}}) {{ id }} }}"#
        ))
        .await
        .data();
    let record = json!({"id": id, "tenantId": LAB, "loginName": "anne"});
    app.import(&json!({"partner": {"id": PARTNER}, "users": [record]}))
        .await
        .unwrap();
    assert_eq!(provider.get(&user).await["externalId"], "ext");

    let restored = App::empty().await;
    restored.import(&app.export(PARTNER).await).await.unwrap();
    let there = Provider::issued_by(&restored.admin().await, LAB).await;
    assert_eq!(there.find("Users", r#"externalId eq "ext""#).await, [id]);

    provider
        .expect(204, &format!("DELETE {user}"), Value::Null)
        .await;
    app.import(&json!({"partner": {"id": PARTNER}, "users": [record]}))
        .await
        .unwrap();
    assert!(provider.get(&user).await.get("externalId").is_none());
}

#[tokio::test]
async fn patches_that_arrive_together_lose_no_member() {
    let (_app, provider) = lab().await;
    let group = provider
        .create("Groups", json!({"displayName": "All"}))
        .await;
    let join = async |n| {
        let user = provider
            .create("Users", json!({"userName": format!("user{n}")}))
            .await;
        let add = json!({"op": "add", "path": "members", "value": [{"value": id_of(&user)}]});
        provider
            .patch(
                &group,
                json!([add, {"op": "remove", "path": "members", "value": add["value"]}, add]),
            )
            .await;
    };
    join_all((0..12).map(join)).await;
    assert_eq!(
        texts(&provider.get(&group).await["members"], "value").len(),
        12
    );
    let all_but_none = json!([{"op": "remove", "path": "members[value sw \"USR\"]"}]);
    assert_eq!(
        provider.patch(&group, all_but_none).await["members"],
        json!([])
    );
}

#[tokio::test]
async fn a_patch_that_could_be_misread_is_carried_out_or_refused() {
    let (app, provider) = lab().await;
    let before = app.export(PARTNER).await;
    let many = |count| format!("members[{}]", vec![r#"value co "z""#; count].join(" or "));
    let swap = json!([{"value": LAB_ADMIN}]);
    for (operation, scim_type) in [
        (json!({"op": "replace", "path": "members"}), "invalidValue"),
        (
            json!({"op": "replace", "path": "members[value eq \"x\"]", "value": swap}),
            "mutability",
        ),
        (
            json!({"op": "remove", "path": "members[display eq \"x\"]"}),
            "invalidFilter",
        ),
        (json!({"op": "remove", "path": many(11)}), "tooMany"),
        (json!({"op": "remove", "path": many(51)}), "invalidPath"),
    ] {
        let (request, body) = (
            format!("PATCH /Groups/{LAB_STAFF}"),
            json!({"Operations": [operation]}),
        );
        assert_eq!(
            provider.expect(400, &request, body).await["scimType"],
            scim_type
        );
    }
    assert_eq!(app.export(PARTNER).await, before);

    let user = provider.create("Users", json!({"userName": "ann"})).await;
    let operations = json!([
        {"op": "Add", "path": "phoneNumbers[type eq \"mobile\"].value", "value": "222"},
        {"op": "replace", "value": {super::USER: {"active": false}}},
    ]);
    let user = provider.patch(&user, operations).await;
    assert_eq!(user["phoneNumbers"][0]["value"], "222");
    assert_eq!(user["active"], false);
}
