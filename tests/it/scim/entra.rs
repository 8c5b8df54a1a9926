//! Each habit of Microsoft Entra ID, as its documentation shows it.

use serde_json::{Value, json};

use super::{GROUP, USER, give_role, id_of, lab, may_view, texts};
use crate::support::{Actor, Node};

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

fn new_user(login: &str) -> Value {
    json!({
        "schemas": [USER, ENTERPRISE], "externalId": "shared", "userName": login, "active": true,
        "displayName": "A B", "title": null, "roles": [], "meta": {"resourceType": "User"}, "phoneNumbers": null,
        "name": {"formatted": "A B", "givenName": "First", "familyName": "Last", "middleName": null},
        ENTERPRISE: {"department": "Sales", "manager": {"value": "nobody"}},
    })
}

#[tokio::test]
async fn it_tests_the_connection_and_looks_users_up() {
    let (_app, entra) = lab().await;
    let nobody = entra
        .get(
            "/Users?aadOptscim062020&filter=userName+eq+%22c3a1f9d0-0000-4000-8000-000000000000%22",
        )
        .await;
    assert_eq!(
        (&nobody["totalResults"], &nobody["Resources"]),
        (&json!(0), &json!([]))
    );

    let (ann, bob) = (
        entra.create("Users", new_user("Ann@b.example")).await,
        entra.create("Users", new_user("bob@b.example")).await,
    );
    let email = json!([{"op": "Add", "path": "emails[type eq \"work\"].value", "value": "ann@mail.example"}]);
    entra.patch(&ann, email).await;
    let (ann_id, bob_id) = (id_of(&ann), id_of(&bob));
    for (filter, found) in [
        (r#"userName eq "ann@B.example""#, vec![ann_id]),
        (r#"externalId eq "shared""#, vec![ann_id, bob_id]),
        (r#"externalId eq "SHARED""#, vec![]),
        (
            r#"externalId eq "shared" and userName eq "bob@b.example""#,
            vec![bob_id],
        ),
        (
            r#"emails[type eq "work"].value eq "ann@mail.example""#,
            vec![ann_id],
        ),
        (
            r#"emails[type eq "home"].value eq "ann@mail.example""#,
            vec![],
        ),
    ] {
        assert_eq!(entra.find("Users", filter).await, found, "{filter}");
    }
    entra
        .patch(
            &bob,
            json!([{"op": "Replace", "path": "externalId", "value": "own"}]),
        )
        .await;
    assert_eq!(
        entra.find("Users", r#"externalId eq "shared""#).await,
        [ann_id]
    );
    assert_eq!(
        entra.find("Users", r#"externalId eq "own""#).await,
        [bob_id]
    );
}

#[tokio::test]
async fn it_leaves_the_quotes_off_a_value() {
    let (_app, entra) = lab().await;
    let guid = "0a21f0f2-8D2A-4f8e-bf98-7363c4aed4ef";
    for text in [
        "jYoung",
        "007",
        "4711",
        "1e3",
        "true",
        guid,
        "o'neil+x_b.example#EXT#@c.example",
    ] {
        let user = json!({"userName": text, "externalId": text});
        let user = entra.create("Users", user).await;
        for filter in [
            format!("externalId eq {text}"),
            format!("(userName eq {text}) and active eq True"),
        ] {
            assert_eq!(
                entra.find("Users", &filter).await,
                [id_of(&user)],
                "{filter}"
            );
        }
        let group = json!({"displayName": text, "members": [{"value": id_of(&user)}]});
        let group = entra.create("Groups", group).await;
        let remove =
            json!([{"op": "remove", "path": format!("members[value eq {}]", id_of(&user))}]);
        assert_eq!(entra.patch(&group, remove).await["members"], json!([]));
    }
    assert_eq!(entra.find("Users", "externalId eq jyoung").await, [""; 0]);
}

#[tokio::test]
async fn it_patches_users_in_its_older_and_newer_forms() {
    let (app, entra) = lab().await;
    let user = entra.create("Users", new_user("ann")).await;
    let older = json!([
        {"op": "Replace", "path": "userName", "value": "anne"},
        {"op": "Add", "path": "name.familyName", "value": "Baker"},
        {"op": "Add", "path": "emails[type eq \"work\"].value", "value": "a@b.example"},
        {"op": "Add", "path": "emails[type eq \"other\"].value", "value": "private@b.example"},
        {"op": "Add", "path": "phoneNumbers[type eq \"work\"].value", "value": "555"},
        {"op": "Replace", "path": "phoneNumbers[type eq \"mobile\"].value", "value": "777"},
        {"op": "Remove", "path": "phoneNumbers[type eq \"fax\"].value"},
        {"op": "Add", "path": "manager", "value": [{"$ref": "http://localhost/Users/x", "value": "x"}]},
        {"op": "Add", "path": format!("{ENTERPRISE}:manager"), "value": "x"},
        {"op": "Add", "path": "addresses[type eq \"work\"].locality", "value": "Town"},
        {"op": "Remove", "path": "title"},
    ]);
    entra.patch(&user, older).await;
    let newer = json!([{"op": "replace", "value": {"name.givenName": "A", format!("{ENTERPRISE}:department"): "B", "roles": []}}]);
    let location = format!("{}/scim/v2/client_8{user}", app.url);
    assert_eq!(
        entra.patch(&user, newer).await,
        json!({
            "schemas": [USER], "id": id_of(&user), "externalId": "shared", "userName": "anne", "active": true,
            "name": {"givenName": "A", "familyName": "Baker"},
            "emails": [{"value": "a@b.example", "type": "work", "primary": true}],
            "phoneNumbers": [{"value": "555", "type": "work", "primary": true}],
            "meta": {"resourceType": "User", "location": location},
        })
    );
    let removed = entra
        .patch(
            &user,
            json!([{"op": "Remove", "path": "emails[type eq \"work\"].value"}]),
        )
        .await;
    assert!(removed["emails"].is_null());
}

#[tokio::test]
async fn joining_and_leaving_show_in_the_next_check_on_another_node() {
    let (app, entra) = lab().await;
    let node = Node::start(&app.database, &[]);
    let admin = Actor::new(&node.url, &app.admin().await.secret);
    let (ann, bob) = (
        entra.create("Users", new_user("ann")).await,
        entra.create("Users", new_user("bob")).await,
    );
    let group = json!({
        "schemas": [GROUP, "http://schemas.microsoft.com/2006/11/ResourceManagement/ADSCIM/2.0/Group"],
        "externalId": "g", "displayName": "Ops", "meta": {"resourceType": "Group"}, "members": [],
    });
    let group = entra.create("Groups", group).await;
    give_role(&admin, &group).await;
    assert!(!may_view(&admin, &ann).await);

    let member = |user| json!({"$ref": null, "value": id_of(user)});
    let add = json!([{"op": "Add", "path": "members", "value": [member(&ann), member(&bob)]}]);
    entra.patch(&group, add.clone()).await;
    assert!(may_view(&admin, &ann).await && may_view(&admin, &bob).await);
    let found = entra
        .get("/Groups?excludedAttributes=members&filter=displayName+eq+%22Ops%22")
        .await;
    assert_eq!(found["Resources"][0]["externalId"], "g");
    assert!(found["Resources"][0].get("members").is_none());
    assert!(
        entra
            .get(&format!("{group}?excludedAttributes=members"))
            .await
            .get("members")
            .is_none()
    );
    let has_ann = format!(
        r#"id eq "{}" and members eq "{}""#,
        id_of(&group),
        id_of(&ann)
    );
    assert_eq!(entra.find("Groups", &has_ann).await, [id_of(&group)]);

    for remove in [
        json!({"op": "Remove", "path": "members", "value": [member(&ann)]}),
        json!({"op": "remove", "path": format!(r#"members[value eq "{}"]"#, id_of(&ann))}),
    ] {
        entra.patch(&group, add.clone()).await;
        let after = entra
            .patch(
                &group,
                json!([remove, {"op": "Remove", "path": "members", "value": []}]),
            )
            .await;
        assert_eq!(texts(&after["members"], "value"), [id_of(&bob)]);
        assert!(!may_view(&admin, &ann).await && may_view(&admin, &bob).await);
    }
    assert_eq!(entra.find("Groups", &has_ann).await, [""; 0]);

    let left = entra
        .patch(
            &bob,
            json!([{"op": "Replace", "path": "active", "value": "False"}]),
        )
        .await;
    assert_eq!(left["active"], false);
    assert!(!may_view(&admin, &bob).await);
    assert_eq!(
        entra.find("Users", r#"userName eq "bob""#).await,
        [id_of(&bob)]
    );
    assert_eq!(
        texts(&entra.get(&group).await["members"], "value"),
        [id_of(&bob)]
    );
    entra
        .patch(
            &bob,
            json!([{"op": "Replace", "path": "active", "value": "True"}]),
        )
        .await;
    assert!(may_view(&admin, &bob).await);

    entra
        .expect(204, &format!("DELETE {bob}"), Value::Null)
        .await;
    entra.expect(404, &format!("GET {bob}"), Value::Null).await;
    let group = entra.get(&group).await;
    assert_eq!(
        (&group["members"], &group["externalId"]),
        (&json!([]), &json!("g"))
    );
}
