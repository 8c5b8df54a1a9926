//! Fields that Rolegraph does not know are ignored, unless they would narrow access.

use serde_json::json;

use super::{create, get, ok, post, refusal, with};
use crate::support::App;
use crate::support::sample::*;

#[tokio::test]
async fn requests_shaped_like_the_terraform_providers_do_what_they_mean() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let request = json!({
        "name": "Managed", "description": "", "defaultRole": false, "scope": "CLIENT",
        "allDevices": false, "allCredentials": true, "allAuthzTags": true,
        "users": null, "userGroups": null, "resources": null, "credentialSets": null,
        "devices": [{"id": LAB_SWITCH}], "deviceGroups": null, "permissions": [{"id": 6}],
    });
    let (path, role) = create(&admin, LAB, request.clone()).await;
    assert_eq!(role["description"], "");
    let held = ok(post(&admin, &path, json!({"users": [{"id": LAB_OPERATOR}]})).await);

    let narrowed =
        json!({"devices": null, "deviceGroups": [{"id": LAB_WINDOWS}], "permissions": null});
    let role = ok(post(&admin, &path, with(&request, narrowed)).await);
    assert_eq!(
        (&role["devices"], &role["permissions"]),
        (&json!([]), &json!([]))
    );
    assert_eq!(role["deviceGroups"][0]["id"], LAB_WINDOWS);
    assert_eq!(role["users"], held["users"]);
}

#[tokio::test]
async fn harmless_fields_are_ignored() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let user = ok(get(&admin, &format!("/{LAB}/users/{LAB_ADMIN}")).await);
    let sets = ok(get(&admin, &format!("/{LAB}/permissionSets")).await);
    let request = json!({
        "id": 7, "name": "Imported", "allAuthzTags": false, "authzTags": [], "resources": [],
        "colour": "red", "labels": {}, "expiry": null,
        "createdTime": "2016-10-20T07:43:48+0000", "createdBy": {"loginName": "someone"},
        "users": [user], "permissions": sets["results"],
        "userGroups": [{"id": 5, "uniqueId": LAB_STAFF, "roles": [{"name": "Other"}]}],
        "devices": [{"id": LAB_SWITCH, "generalInfo": {"aliasName": "sw"}}],
    });
    let (_, role) = create(&admin, LAB, request).await;
    let sizes = ["users", "permissions", "userGroups", "devices"]
        .map(|it| role[it].as_array().unwrap().len());
    assert_eq!(sizes, [1, 3, 1, 1]);
}

#[tokio::test]
async fn a_field_that_would_narrow_access_is_refused() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let (path, _) = create(&admin, LAB, json!({"name": "Existing"})).await;
    let before = app.export(PARTNER).await;
    let soon = "2030-02-01T00:00:00Z";
    for (fields, at) in [
        (json!({"authzTags": [{"id": 1}]}), "authzTags"),
        (
            json!({"allDevices": true, "resources": [{"id": LAB_SWITCH}]}),
            "resources",
        ),
        (
            json!({"allDevices": true, "allResources": false}),
            "allResources",
        ),
        (
            json!({"conditions": {"network": "192.0.2.0/24"}}),
            "conditions",
        ),
        (json!({"expiresAt": soon}), "expiresAt"),
        (json!({"readOnly": true}), "readOnly"),
        (json!({"enabled": false}), "enabled"),
        (json!({"all_devices": false}), "all_devices"),
        (
            json!({"users": [{"id": LAB_ADMIN, "expiry": soon}]}),
            "users.0.expiry",
        ),
        (
            json!({"users": [{"id": LAB_ADMIN, "valid_until": 1}]}),
            "users.0.valid_until",
        ),
        (
            json!({"devices": [{"id": LAB_SWITCH, "expiresAt": soon}]}),
            "devices.0.expiresAt",
        ),
        (
            json!({"permissions": [{"id": 20, "actions": ["devices:view"]}]}),
            "permissions.0.actions",
        ),
    ] {
        for path in ["/client_8/roles", &path] {
            let answer = post(&admin, path, with(&fields, json!({"name": "New"}))).await;
            assert_eq!(refusal(answer), format!("422 BAD_USER_INPUT {at} INVALID"));
        }
    }
    assert_eq!(app.export(PARTNER).await, before);
}
