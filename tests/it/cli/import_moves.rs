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

/// It names one of each kind in the lab.
fn desk() -> String {
    let role = json!({"id": "desk", "tenantId": LAB, "name": "Desk", "users": [{"id": LAB_ADMIN}],
        "userGroups": [{"id": LAB_STAFF}], "devices": [{"id": LAB_SWITCH}], "deviceGroups": [{"id": LAB_WINDOWS}],
        "credentialSets": [{"id": LAB_SSH}], "permissions": [{"id": 6}]});
    file(json!({"roles": [role]}))
}

#[tokio::test]
async fn what_moves_leaves_the_stored_roles_and_groups_that_name_it() {
    let database = sample_database().await;
    import(&database, desk()).ok();
    let moved = json!({
        "users": [{"id": LAB_ADMIN, "tenantId": CORP, "loginName": "x"}],
        "userGroups": [{"id": LAB_STAFF, "tenantId": CORP, "name": "X"}],
        "devices": [{"id": LAB_SWITCH, "clientUniqueId": CORP}],
        "credentialSets": [{"id": LAB_SSH, "clientUniqueId": CORP, "name": "X"}],
    });
    let run = import(&database, file(moved));
    let warning = format!(r#"role "desk": loses user "{LAB_ADMIN}", which moves"#);
    assert!(run.succeeded && run.stderr.contains(&warning), "{run:?}");
    let role = exported(&database, "roles", "desk");
    for list in ["users", "userGroups", "devices", "credentialSets"] {
        assert_eq!(role[list], json!([]), "{list}");
    }
    assert_eq!(role["deviceGroups"], json!([{"id": LAB_WINDOWS}]));
    assert_eq!(export(&database).matches(LAB_SWITCH).count(), 1);
}

#[tokio::test]
async fn no_parent_or_permission_set_moves_away_from_what_uses_it() {
    let database = sample_database().await;
    import(&database, desk()).ok();
    let before = export(&database);
    let desk = r#"the stored role "desk""#;
    for (moved, objectors) in [
        (
            json!({"deviceGroups": [{"id": LAB_WINDOWS, "clientUniqueId": CORP, "name": "X"}]}),
            vec![LAB_WINDOWS_SERVERS],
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
