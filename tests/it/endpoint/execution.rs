//! Where async-graphql alone would differ from the specification.

use sea_orm::ConnectionTrait;
use serde_json::json;

use crate::support::App;
use crate::support::sample::*;

#[tokio::test]
async fn fields_are_collected_as_specified() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (query, expected) in [
        (
            "{ b: viewer { roles { version } active } a: __typename }",
            r#"{"b":{"roles":[{"version":1}],"active":true},"a":"Query"}"#,
        ),
        (
            "{ viewer { active } ...F } fragment F on Query { viewer { loginName active } }",
            r#"{"viewer":{"active":true,"loginName":"admin"}}"#,
        ),
        (
            "query($no: Boolean = true) { viewer { id @skip(if: $no) active @include(if: $no) } }",
            r#"{"viewer":{"active":true}}"#,
        ),
        ("{ viewer { id @skip(if: true) } }", r#"{"viewer":{}}"#),
        (
            r#"query($id: ID = "client_8") { client(id: $id) { id } }"#,
            r#"{"client":{"id":"client_8"}}"#,
        ),
    ] {
        assert_eq!(admin.ask(query).await.data().to_string(), expected);
    }
    let query = "query($on: Boolean!) { viewer { active @include(if: $on) } }";
    for (on, expected) in [(true, json!({"active": true})), (false, json!({}))] {
        assert_eq!(
            admin.ask_with(query, json!({"on": on})).await.value(),
            expected
        );
    }
}

#[tokio::test]
async fn a_wrong_variable_is_refused_with_its_path_before_anything_runs() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (input, expected) in [
        (json!({"name": 5}), "name INVALID"),
        (json!({"name": "A", "colour": "red"}), "colour INVALID"),
        (
            json!({"name": "A", "users": [{"id": true}]}),
            "users.0.id INVALID",
        ),
        (json!(null), "input REQUIRED"),
    ] {
        let answer = admin.create_role(LAB, input).await;
        assert_eq!(answer.violations(), [expected]);
        assert_eq!(answer.body.get("data"), None);
    }
    let mistyped = admin.ask_with(
        "query($n: String) { clients(first: $n) { totalCount } }",
        json!({"n": "1"}),
    );
    assert_eq!(mistyped.await.code(), "BAD_USER_INPUT");
}

#[tokio::test]
async fn a_repeated_mutation_writes_once_and_an_absent_variable_changes_nothing() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let create = r#"createRole(tenantId: "client_8", input: {name: "A", description: "Kept"})"#;
    let id = admin
        .ask(&format!(
            "mutation {{ {create} {{ id }} {create} {{ name }} }}"
        ))
        .await
        .id();
    let update = "mutation($id: ID!, $text: String) { updateRole(id: $id, input: {description: $text}) { description } }";
    let kept = admin.ask_with(update, json!({"id": id})).await;
    assert_eq!(kept.value(), json!({"description": "Kept"}));
    let cleared = admin
        .ask_with(update, json!({"id": id, "text": null}))
        .await;
    assert_eq!(cleared.value(), json!({"description": null}));
}

#[tokio::test]
async fn an_error_nulls_the_nearest_nullable_field_and_spares_other_loads() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let query = format!(
        r#"{{ bad: role(id: "{ADMIN_ROLE}") {{ users {{ roles {{ permissions {{ id }} effectiveUsers(first: -1) {{ totalCount }} }} }} }}
              good: role(id: "{ADMIN_ROLE}") {{ users {{ roles {{ permissions {{ __typename }} }} }} }} }}"#
    );
    let body = admin.ask(&query).await.body;
    assert_eq!(body["data"].get("bad"), Some(&json!(null)));
    assert_eq!(
        body["data"]["good"]["users"][0]["roles"][0]["permissions"][0]["__typename"],
        "PermissionSet"
    );
    assert_eq!(
        body["errors"][0]["path"],
        json!(["bad", "users", 0, "roles", 0, "effectiveUsers"])
    );
    assert_eq!(body["errors"].as_array().unwrap().len(), 1);

    let database = app.database.connect().await;
    database
        .execute_unprepared("ALTER TABLE credential_sets RENAME TO gone")
        .await
        .unwrap();
    let answer = admin
        .ask(r#"{ credentialSet(id: "x") { id } viewer { active } }"#)
        .await;
    assert_eq!(answer.code(), "INTERNAL");
    assert_eq!(
        answer.body["data"],
        json!({"credentialSet": null, "viewer": {"active": true}})
    );
}

#[tokio::test]
async fn a_fault_inside_a_written_input_is_refused_with_its_path_before_anything_runs() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (variable, input, violation) in [
        (
            "$v: ID",
            r#"name: "A", users: [{id: $v}]"#,
            "users.0.id INVALID",
        ),
        ("$v: [String]", "name: $v", "name INVALID"),
        (
            r#"$v: String = "A""#,
            r#"name: $v, users: [{id: "USR0000000014", expiresAt: "soon"}]"#,
            "users.0.expiresAt INVALID",
        ),
        (
            r#"$v: String = "A""#,
            r#"name: $v, name: "B""#,
            "name CONTRADICTORY",
        ),
    ] {
        let query = format!(
            r#"mutation({variable}) {{
                createClient(input: {{name: "First"}}) {{ id }}
                createRole(tenantId: "{LAB}", input: {{{input}}}) {{ id }} }}"#
        );
        assert_eq!(admin.ask(&query).await.violations(), [violation], "{query}");
    }
    let clients = admin.ask("{ clients { totalCount } }").await;
    assert_eq!(clients.value()["totalCount"], 2);
}
