//! Each habit of Okta, as its documentation shows it.

use std::io::Read;
use std::process::Stdio;

use reqwest::Method;
use serde_json::{Value, json};

use super::{GROUP, Provider, USER, give_role, id_of, lab, may_view, texts};
use crate::cli::texts_of;
use crate::support::{Actor, Answer, Node, rolegraph};

const PASSWORD: &str = "c0rrect-h0rse";

fn new_user(login: &str) -> Value {
    json!({
        "schemas": [USER], "userName": login, "name": {"givenName": "Test", "familyName": "User"},
        "emails": [{"value": "home@b.example", "type": "home"}, {"primary": true, "value": login, "type": "work"}],
        "displayName": "Test User", "locale": "en-US", "externalId": "00u1", "groups": [], "password": PASSWORD, "active": true,
    })
}

#[tokio::test]
async fn it_looks_up_creates_replaces_and_switches_off() {
    let (_app, okta) = lab().await;
    let look_up = "/Users?filter=userName%20eq%20%22t%40b.example%22&startIndex=1&count=100";
    assert_eq!(okta.get(look_up).await["totalResults"], 0);
    let user = okta.create("Users", new_user("t@b.example")).await;
    let list = okta.get(look_up).await;
    assert_eq!(
        [
            &list["totalResults"],
            &list["startIndex"],
            &list["itemsPerPage"]
        ],
        [1, 1, 1]
    );
    let duplicate = okta
        .expect(409, "POST /Users", new_user("T@b.example"))
        .await;
    assert_eq!(
        (&duplicate["scimType"], &duplicate["status"]),
        (&json!("uniqueness"), &json!("409"))
    );

    let mut whole = list["Resources"][0].clone();
    assert_eq!(whole["emails"][0]["value"], "t@b.example");
    whole["name"] = json!({"givenName": "Another"});
    let mut sent = whole.clone();
    sent["groups"] = json!([{"value": "no such group"}]);
    let put = okta
        .actor
        .request(Method::PUT, &format!("/scim/v2/client_8{user}"))
        .json(&sent);
    assert_eq!(Answer::of(put).await.body, whole);

    let left = okta
        .patch(
            &user,
            json!([{"op": "replace", "value": {"active": false}}]),
        )
        .await;
    whole["active"] = false.into();
    assert_eq!(left, whole);
}

#[tokio::test]
async fn it_renames_a_group_with_every_change_of_members() {
    let (app, okta) = lab().await;
    let (ann, bob) = (
        okta.create("Users", new_user("ann")).await,
        okta.create("Users", new_user("bob")).await,
    );
    let member = |user| json!({"value": id_of(user), "display": "someone"});
    let group = okta
        .create(
            "Groups",
            json!({"schemas": [GROUP], "displayName": "Old", "members": [member(&ann)]}),
        )
        .await;
    let admin = app.admin().await;
    give_role(&admin, &group).await;
    let rename = json!({"op": "replace", "value": {"id": id_of(&group), "displayName": "Ops"}});
    let renamed = okta.patch(&group, json!([rename])).await;
    assert_eq!(
        (&renamed["displayName"], texts(&renamed["members"], "value")),
        (&json!("Ops"), vec![id_of(&ann).to_owned()])
    );
    for (change, members) in [
        (
            json!({"op": "add", "path": "members", "value": [member(&bob)]}),
            vec![id_of(&ann), id_of(&bob)],
        ),
        (
            json!({"op": "replace", "path": "members", "value": [member(&bob)]}),
            vec![id_of(&bob)],
        ),
    ] {
        assert_eq!(
            texts(
                &okta.patch(&group, json!([rename, change])).await["members"],
                "value"
            ),
            members
        );
    }
    let whole = json!({"schemas": [GROUP], "id": id_of(&group), "displayName": "Ops", "members": [member(&ann)]});
    let replaced = okta.expect(200, &format!("PUT {group}"), whole).await;
    assert_eq!(texts(&replaced["members"], "value"), [id_of(&ann)]);
    assert!(may_view(&admin, &ann).await && !may_view(&admin, &bob).await);
    okta.expect(204, &format!("DELETE {group}"), Value::Null)
        .await;
    assert!(!may_view(&admin, &ann).await);
}

#[tokio::test]
async fn a_password_is_neither_stored_nor_returned_nor_logged() {
    let (app, okta) = lab().await;
    let mut serve = rolegraph(&app.database);
    serve
        .args(["serve", "--listen", "127.0.0.1:0", "--log", "trace"])
        .stderr(Stdio::piped());
    let mut node = Node::of(&mut serve);
    let mut log = node.process.stderr.take().unwrap();
    let log = std::thread::spawn(move || {
        let mut text = String::new();
        log.read_to_string(&mut text).map(|_| text).unwrap()
    });
    let okta = Provider {
        actor: Actor::new(&node.url, &okta.actor.secret),
        ..okta
    };
    let user = okta.create("Users", new_user("ann")).await;
    let changes = json!([{"op": "replace", "value": {"password": PASSWORD}}, {"op": "add", "path": "password", "value": PASSWORD}]);
    let mut seen = okta.patch(&user, changes).await.to_string();
    seen += &okta
        .expect(409, "POST /Users", new_user("ann"))
        .await
        .to_string();
    for table in ["users", "provisioned", "audit_events"] {
        seen += &texts_of(&app.database, table).await;
    }
    let pid = node.process.id().to_string();
    assert!(
        std::process::Command::new("kill")
            .arg(pid)
            .status()
            .unwrap()
            .success()
    );
    seen += &log.join().unwrap();
    assert!(seen.contains("00u1") && seen.contains("/scim/v2/{tenant}"));
    assert!(!seen.contains(PASSWORD) && !seen.contains(&okta.actor.secret));
}
