//! A PATCH with one operation for each member.

use serde_json::{Value, json};

use super::{lab, patch_of};
use crate::support::sample::*;

#[tokio::test]
async fn every_member_of_a_large_group_joins_and_leaves_by_an_operation_of_their_own() {
    let (app, provider) = lab().await;
    let ids = Vec::from_iter((0..12_000).map(|n| format!("u{n:05}")));
    let users = ids
        .iter()
        .map(|id| json!({"id": id, "tenantId": LAB, "loginName": id}));
    let directory = json!({"partner": {"id": PARTNER}, "users": Value::from_iter(users)});
    app.import(&directory).await.unwrap();
    let group = provider
        .create("Groups", json!({"displayName": "All"}))
        .await;
    let request = format!("PATCH {group}");

    let add = |id| json!({"op": "Add", "path": "members", "value": [{"value": id}]});
    provider
        .expect(204, &request, patch_of(ids.iter().map(add).collect()))
        .await;
    assert!(provider.members_of(&group).await == ids);
    let remove = |id| json!({"op": "remove", "path": format!("members[value eq {id:?}]")});
    provider
        .expect(
            204,
            &request,
            patch_of(ids[1..].iter().map(remove).collect()),
        )
        .await;
    assert_eq!(provider.members_of(&group).await, ids[..1]);
}

#[tokio::test]
async fn only_the_size_of_the_body_limits_operations_on_members() {
    let (_app, provider) = lab().await;
    let group = format!("/Groups/{LAB_STAFF}");
    let request = format!("PATCH {group}");
    let remove = |id: String| json!({"op": "Remove", "path": "members", "value": [{"$ref": null, "value": id}]});
    let ids = (0..100_000).map(|n| format!("USR1{n:09}"));
    let operations = ids.chain([LAB_OPERATOR.to_owned()]).map(remove);
    provider
        .expect(204, &request, patch_of(operations.collect()))
        .await;
    assert_eq!(provider.members_of(&group).await, [LAB_ADMIN]);

    let names = vec![format!("value eq {LAB_ADMIN:?}"); 50].join(" or ");
    let by_filter = json!([{"op": "remove", "path": format!("members[{names}]")}]);
    assert_eq!(
        provider.patch(&group, by_filter).await["members"],
        json!([])
    );

    let rename = json!({"op": "replace", "path": "displayName", "value": "New"});
    let renames = patch_of(vec![rename; 10_001].into());
    assert_eq!(
        provider.expect(400, &request, renames).await["scimType"],
        "tooMany"
    );
    let dense = json!({"Operations": vec![0; 1_100_000]});
    provider.expect(413, &request, dense).await;
}
