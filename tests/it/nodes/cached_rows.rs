//! Each kind of row that a cached answer is made from, changed on another node.

use serde_json::json;

use super::{Pair, allowed, switch_role};
use crate::support::sample::*;

#[tokio::test]
async fn every_link_of_a_grant_can_be_cut_and_mended() {
    let Pair { here, there, .. } = &Pair::start().await;
    // Operator, staff, role, Windows, Windows servers, server.
    let role = json!({
        "uniqueId": "r", "name": "Windows", "permissions": [{"id": 6}],
        "userGroups": [{"uniqueId": LAB_STAFF}], "deviceGroups": [{"id": LAB_WINDOWS}],
    });
    here.create_role(LAB, role).await.data();
    let member = format!(r#"(groupId: "{LAB_STAFF}", userIds: ["{LAB_OPERATOR}"])"#);
    let device = format!(r#"(groupId: "{LAB_WINDOWS_SERVERS}", deviceIds: ["{LAB_SERVER}"])"#);
    let staff = format!(r#"(id: "r", input: {{userGroups: [{{uniqueId: "{LAB_STAFF}"}}]}})"#);
    let reach = format!(r#"(id: "r", input: {{deviceGroups: [{{id: "{LAB_WINDOWS}"}}]}})"#);
    let parent = format!(r#"{{id: "{LAB_WINDOWS}"}}"#);
    let cuts_and_mends = [
        ["clients:view", "devices:view"]
            .map(|it| format!(r#"updatePermissionSet(id: 6, input: {{actions: ["{it}"]}})"#)),
        ["removeUsersFromGroup", "addUsersToGroup"].map(|it| format!("{it}{member}")),
        ["removeDevicesFromGroup", "addDevicesToGroup"].map(|it| format!("{it}{device}")),
        ["removeFromRole", "addToRole"].map(|it| format!("{it}{staff}")),
        ["removeFromRole", "addToRole"].map(|it| format!("{it}{reach}")),
        ["null", &parent]
            .map(|it| format!(r#"moveDeviceGroup(id: "{LAB_WINDOWS_SERVERS}", parent: {it})"#)),
        [false, true]
            .map(|it| format!(r#"updateUser(id: "{LAB_OPERATOR}", input: {{active: {it}}})"#)),
        [false, true].map(|it| format!(r#"updateClient(id: "{LAB}", input: {{activated: {it}}})"#)),
    ];
    assert!(allowed(there, LAB_SERVER).await);
    for writes in cuts_and_mends {
        for (write, expected) in writes.iter().zip([false, true]) {
            let mutation = format!("mutation {{ {write} {{ id }} }}");
            here.ask(&mutation).await.data();
            assert_eq!(allowed(there, LAB_SERVER).await, expected, "{write}");
            assert_eq!(allowed(here, LAB_SERVER).await, expected, "{write}");
        }
    }
    let delete = format!(r#"mutation {{ deleteUserGroup(id: "{LAB_STAFF}") }}"#);
    here.ask(&delete).await.data();
    assert!(!allowed(there, LAB_SERVER).await);
}

#[tokio::test]
async fn a_roles_list_follows_its_devices() {
    let Pair { here, there, .. } = &Pair::start().await;
    let read = r#"{ role(id: "r") { devices { generalInfo { hostName } } } }"#;
    let named = |name| json!({"devices": [{"generalInfo": {"hostName": name}}]});
    assert_eq!(there.ask(read).await.value(), json!(null));
    here.create_role(LAB, switch_role("r")).await.data();
    assert_eq!(there.ask(read).await.value(), named("lab-switch-1"));

    let rename = format!(
        r#"mutation {{ updateDevice(id: "{LAB_SWITCH}", input: {{generalInfo: {{hostName: "core"}}}}) {{ id }} }}"#
    );
    here.ask(&rename).await.data();
    assert_eq!(there.ask(read).await.value(), named("core"));

    let delete = format!(r#"mutation {{ deleteDevice(id: "{LAB_SWITCH}") }}"#);
    here.ask(&delete).await.data();
    assert_eq!(there.ask(read).await.value(), json!({"devices": []}));
}

/// A caller who sent such a list back with that `expectedVersion` would undo a change unseen.
#[tokio::test]
async fn a_write_during_a_request_never_puts_a_new_version_beside_an_old_list() {
    let Pair { here, there, .. } = &Pair::start().await;
    for (id, root) in [("listed", None), ("by-id", Some(r#"role(id: "by-id")"#))] {
        here.create_role(LAB, switch_role(id)).await.data();
        // This caches the role's list, and not its row.
        let page = format!(
            r#"{{ roles(tenantId: "{LAB}", search: "{id}") {{ nodes {{ version users {{ id }} }} }} }}"#
        );
        there.ask(&page).await.data();

        let by_id = |root| format!("{{ {root} {{ version users {{ id }} }} }}");
        let request = there.hold(&root.map_or(page, by_id), json!({})).await;
        here.update_role(id, json!({"users": []})).await.data();
        let answer = request.finish().await.value();
        let role = answer.pointer("/nodes/0").unwrap_or(&answer);
        let states = [
            json!({"version": 1, "users": [{"id": LAB_OPERATOR}]}),
            json!({"version": 2, "users": []}),
        ];
        assert!(states.contains(role), "{id}: {role}");
    }
}
