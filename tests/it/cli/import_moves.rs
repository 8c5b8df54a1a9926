//! An import is judged by the state that it leaves, stored records included.

use serde_json::json;

use super::{assert_fails, export, exported, file, import, sample_database};
use crate::support::sample::*;
use crate::support::{Actor, Node};

#[tokio::test]
async fn two_records_may_swap_their_names() {
    let database = sample_database().await;
    let named = |a: &str, b: &str| {
        file(json!({
            "users": [{"id": "a", "tenantId": LAB, "loginName": a}, {"id": "b", "tenantId": CORP, "loginName": b}],
            "roles": [{"id": "a", "tenantId": LAB, "name": a}, {"id": "b", "tenantId": LAB, "name": b}],
        }))
    };
    import(&database, named("day", "night")).ok();
    import(&database, named("night", "day")).ok();
    assert_eq!(exported(&database, "roles", "a")["name"], "night");
    assert_eq!(exported(&database, "users", "b")["loginName"], "day");
    assert_fails(
        &import(&database, named("day", "DAY")),
        &["users[0]", "roles[0]", "already used"],
    );
}

#[tokio::test]
async fn nothing_moves_away_from_under_a_stored_role_or_group() {
    let database = sample_database().await;
    let role = json!({"id": "desk", "tenantId": LAB, "name": "Desk", "users": [{"id": LAB_ADMIN}],
        "userGroups": [{"id": LAB_STAFF}], "devices": [{"id": LAB_SWITCH}], "deviceGroups": [{"id": LAB_WINDOWS}],
        "credentialSets": [{"id": LAB_SSH}], "permissions": [{"id": 6}]});
    import(&database, file(json!({"roles": [role]}))).ok();
    let before = export(&database);
    let desk = r#"the stored role "desk""#;
    for (moved, objectors) in [
        (
            json!({"users": [{"id": LAB_ADMIN, "tenantId": CORP, "loginName": "x"}]}),
            vec![desk, LAB_STAFF],
        ),
        (
            json!({"userGroups": [{"id": LAB_STAFF, "tenantId": CORP, "name": "X"}]}),
            vec![desk],
        ),
        (
            json!({"devices": [{"id": LAB_SWITCH, "clientUniqueId": CORP}]}),
            vec![desk, "the stored device group"],
        ),
        (
            json!({"deviceGroups": [{"id": LAB_WINDOWS, "clientUniqueId": CORP, "name": "X"}]}),
            vec![desk, LAB_WINDOWS_SERVERS],
        ),
        (
            json!({"credentialSets": [{"id": LAB_SSH, "clientUniqueId": CORP, "name": "X"}]}),
            vec![desk],
        ),
        (
            json!({"permissionSets": [{"id": 6, "tenantId": CORP, "name": "X"}]}),
            vec![desk],
        ),
        (
            json!({"permissionSets": [{"id": 6, "tenantId": PARTNER, "scope": "MSP", "name": "X"}]}),
            vec![desk],
        ),
        (
            json!({"roles": [{"id": "desk", "tenantId": PARTNER, "scope": "MSP", "name": "X"}]}),
            vec!["never changes"],
        ),
    ] {
        assert_fails(&import(&database, file(moved)), &objectors);
    }
    assert_eq!(export(&database), before);
}

#[tokio::test]
async fn a_move_is_taken_when_what_names_it_moves_too_and_a_key_follows_its_user() {
    let database = sample_database().await;
    let placed = |client: &str| {
        file(json!({
            "users": [{"id": "u", "tenantId": client, "loginName": "u"}],
            "userGroups": [{"id": "g", "tenantId": client, "name": "G", "users": [{"id": "u"}]}],
            "devices": [{"id": "d", "clientUniqueId": client}],
            "deviceGroups": [
                {"id": "child", "clientUniqueId": client, "name": "C", "parent": {"id": "top"}, "devices": [{"id": "d"}]},
                {"id": "top", "clientUniqueId": client, "name": "T"},
            ],
            "roles": [{"id": "r", "tenantId": client, "name": "R", "userGroups": [{"id": "g"}],
                "deviceGroups": [{"id": "top"}], "permissions": [{"id": 14}]}],
        }))
    };
    import(&database, placed(LAB)).ok();
    let secret = database.key_for("u");
    let node = Node::start(&database, &[]);
    let user = Actor::new(&node.url, &secret);
    let query = "{ viewer { tenantId } clients { nodes { id } } devices { nodes { id clientUniqueId } } apiKeys { totalCount } }";
    for client in [LAB, CORP] {
        import(&database, placed(client)).ok();
        assert_eq!(
            user.ask(query).await.data(),
            json!({
                "viewer": {"tenantId": client},
                "clients": {"nodes": [{"id": client}]},
                "devices": {"nodes": [{"id": "d", "clientUniqueId": client}]},
                "apiKeys": {"totalCount": 1},
            })
        );
    }
}
