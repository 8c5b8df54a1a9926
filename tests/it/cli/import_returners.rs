//! An import says whom it switches on again, and what they get back.

use serde_json::json;

use super::{file, import, sample_database};
use crate::support::sample::*;

fn lines(stdout: &str) -> Vec<&str> {
    Vec::from_iter(stdout.lines().filter(|it| it.contains("on again")))
}

#[tokio::test]
async fn each_person_is_named_with_the_roles_that_they_regain() {
    let database = sample_database().await;
    let users = |active: bool| {
        let user = |n| json!({"id": format!("u{n}"), "tenantId": LAB, "loginName": format!("p{n}"), "active": active});
        Vec::from_iter((0..12).map(user))
    };
    let role = |id: &str, list: &str, holder| json!({"id": id, "tenantId": LAB, "name": id.to_uppercase(), list: [holder]});
    let stored = json!({
        "users": users(false),
        "userGroups": [{"id": "g", "tenantId": LAB, "name": "G", "users": [{"id": "u0"}, {"id": "u1"}]}],
        "roles": [
            role("direct", "users", json!({"id": "u0"})),
            role("shared", "userGroups", json!({"id": "g"})),
            role("ended", "users", json!({"id": "u0", "expiresAt": "2001-01-01T00:00:00Z"})),
        ],
    });
    import(&database, file(stored)).ok();
    let without_u1 = json!({"id": "g", "tenantId": LAB, "name": "G", "users": [{"id": "u0"}]});
    let back = file(json!({"users": users(true), "userGroups": [without_u1]}));
    std::fs::write(database.folder().join("back.json"), back).unwrap();

    let rehearsed = database.run(&["import", "back.json", "--dry-run"]).ok();
    let done = database.run(&["import", "back.json"]).ok();
    assert_eq!(
        lines(&rehearsed.replace("To switch", "Switched")),
        lines(&done)
    );
    assert_eq!(lines(&done).len(), 12);
    assert_eq!(
        lines(&done)[..2],
        [
            r#"Switched on again: "p0" (id "u0"), who regains the roles "DIRECT" (id "direct"), "SHARED" (id "shared")."#,
            r#"Switched on again: "p1" (id "u1"), who regains no role."#,
        ]
    );
    assert!(lines(&database.run(&["import", "back.json"]).ok()).is_empty());

    let sheet = |active: &str| {
        let text = format!("loginName,active\np0,{active}\n");
        std::fs::write(database.folder().join("in.csv"), text).unwrap();
        let place = ["--partner", PARTNER, "--tenant", LAB];
        database
            .run(&[&["import", "in.csv", "--kind", "users"], &place[..]].concat())
            .ok()
    };
    assert!(lines(&sheet("no")).is_empty());
    assert_eq!(lines(&sheet("yes")), lines(&done)[..1]);

    let lab =
        |on: bool| file(json!({"clients": [{"uniqueId": LAB, "name": "Lab", "activated": on}]}));
    import(&database, lab(false)).ok();
    assert!(lines(&import(&database, lab(true)).ok()).contains(&lines(&done)[0]));
}
