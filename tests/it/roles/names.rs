use futures_util::future::join_all;
use serde_json::json;

use super::assert_role;
use crate::support::App;
use crate::support::sample::*;

#[tokio::test]
async fn a_name_is_taken_in_any_case_or_normal_form_but_only_in_its_tenant() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (first, second) in [
        ("Support", " SUPPORT "),
        ("Caf\u{e9}", "CAFE\u{301}"),
        ("Straße", "STRASSE"),
        ("ΟΔΟΣ", "οδο\u{3c2}"),
        ("Админ", "аДМИН"),
        ("\u{212a}iosk", "kiosk"),
        ("\u{d55c}", "\u{1112}\u{1161}\u{11ab}"),
    ] {
        admin.create_role(LAB, json!({"name": first})).await.data();
        let again = admin.create_role(LAB, json!({"name": second})).await;
        assert_eq!(again.code(), "CONFLICT", "{second}");
        assert_eq!(again.violations(), ["name TAKEN"]);
        admin
            .create_role(CORP, json!({"name": second}))
            .await
            .data();
    }
    let plain = admin.create_role(LAB, json!({"name": "Cafe"})).await.id();
    let renamed = admin.update_role(&plain, json!({"name": "café"})).await;
    assert_eq!(renamed.violations(), ["name TAKEN"]);
}

#[tokio::test]
async fn a_renamed_role_frees_its_name_and_an_id_is_taken_across_tenants() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let id = admin.create_role(LAB, json!({"name": "Old"})).await.id();
    admin.update_role(&id, json!({"name": "New"})).await.data();
    admin.create_role(LAB, json!({"name": "Old"})).await.data();
    let again = admin
        .create_role(CORP, json!({"uniqueId": id, "name": "Other"}))
        .await;
    assert_eq!(again.code(), "CONFLICT");
    assert_eq!(again.violations(), ["uniqueId TAKEN"]);
}

#[tokio::test]
async fn text_is_stored_as_given() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for text in [
        "Cafe\u{301}",
        "O'Brien \"100%\" \\ $1 ?",
        "<b>🦀</b>",
        "a\r\n\tb",
    ] {
        let input = json!({"name": text, "description": format!(" {text} ")});
        let id = admin.create_role(LAB, input.clone()).await.id();
        assert_role(&admin, &id, input).await;
    }
}

#[tokio::test]
async fn writers_racing_for_one_name_get_one_role() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let names = ["Race", "race", "RACE", " Race"];
    let answers = join_all(names.map(|name| admin.create_role(LAB, json!({"name": name})))).await;
    let mut codes: Vec<_> = answers.iter().map(|it| it.code()).collect();
    codes.sort();
    assert_eq!(codes, ["CONFLICT", "CONFLICT", "CONFLICT", "OK"]);
    let roles = admin
        .ask(r#"{ roles(tenantId: "client_8") { totalCount } }"#)
        .await;
    assert_eq!(roles.value()["totalCount"], 1);
}

#[tokio::test]
async fn invisible_characters_do_not_make_another_name() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (first, second) in [
        ("Desk", "Desk\u{200b}"),
        ("Ni\u{ad}ght", "NIGHT"),
        ("\u{feff} Day", "Day \u{2060}"),
        ("Caf\u{e9}", "Cafe\u{34f}\u{301}"),
        ("Bell", "Be\u{7}ll"),
        ("Cell", "Cell\u{2800}"),
        ("Tag", "Tag\u{e0041}\u{fe0f}\u{202e}\u{3164}"),
    ] {
        admin.create_role(LAB, json!({"name": first})).await.data();
        let again = admin.create_role(LAB, json!({"name": second})).await;
        assert_eq!(again.violations(), ["name TAKEN"], "{second:?}");
        let elsewhere = admin.create_role(CORP, json!({"name": second})).await;
        assert_eq!(elsewhere.value()["name"], second);
    }
    let twin = r#"mutation {
        createUser(tenantId: "client_8", input: {loginName: "admin\u200b"}) { id }
    }"#;
    assert_eq!(admin.ask(twin).await.violations(), ["loginName TAKEN"]);

    let id = admin
        .create_role(LAB, json!({"name": "O\u{200b}ld"}))
        .await
        .id();
    admin.update_role(&id, json!({"name": "New"})).await.data();
    admin.create_role(LAB, json!({"name": "Old"})).await.data();
}

#[tokio::test]
async fn a_name_needs_a_visible_character_and_keeps_its_joiners() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for name in ["\u{200b}", "\u{3164} \u{200d}", "\u{1b}"] {
        let answer = admin.create_role(LAB, json!({"name": name})).await;
        assert_eq!(answer.violations(), ["name REQUIRED"], "{name:?}");
    }
    for name in ["👩\u{200d}💻", "می\u{200c}خواهم", "❤\u{fe0f}"] {
        let id = admin.create_role(LAB, json!({"name": name})).await.id();
        assert_role(&admin, &id, json!({"name": name})).await;
    }
}
