use reqwest::{Client, Response};
use serde_json::{Value, json};

use crate::support::sample::*;
use crate::support::{Actor, App, Database, Node, rolegraph};

#[tokio::test]
async fn the_root_leads_to_a_page_that_needs_no_key_and_holds_none() {
    let database = Database::new().await;
    database.run(&["import", PATH]).ok();
    database.key_for(ADMIN);
    let node = Node::start(&database, &[]);
    let response = visit(&node.url, "/").await;
    assert_eq!(response.url().path(), "/graphiql");
    let page = response.text().await.unwrap();
    assert_eq!(config(&page)["demoKey"], Value::Null);
    assert!(!page.contains("rg_"), "{page}");
}

#[tokio::test]
async fn the_demo_page_opens_with_a_key_and_an_example_that_creates_a_role() {
    let database = Database::sqlite();
    let demo = Node::of(rolegraph(&database).env("TMPDIR", database.folder()).args([
        "serve",
        "--demo",
        "--listen",
        "127.0.0.1:0",
    ]));
    let page = visit(&demo.url, "/graphiql").await.text().await.unwrap();
    let visitor = Actor::new(&demo.url, config(&page)["demoKey"].as_str().unwrap());

    let script = visit(&demo.url, "/graphiql/example.js").await;
    let script = script.text().await.unwrap();
    let query = between(&script, "const MUTATION = `", "`");
    let variables = between(&script, "exampleVariables() {\n  return `", "`");
    let variables = variables.replace("${randomName()}", r#""Example""#);
    let variables = serde_json::from_str(&variables).unwrap();
    let role = visitor.ask_with(query, variables).await.value();

    assert_eq!(role["name"], "Example");
    for (list, id) in [
        ("users", json!(NETWORK_LEAD)),
        ("devices", json!(LAB_SWITCH)),
        ("credentialSets", json!(LAB_SSH)),
        ("permissions", json!(13)),
    ] {
        assert_eq!(role[list][0]["id"], id, "{list}");
    }
}

#[tokio::test]
async fn the_docs_and_the_client_tests_install_the_versions_that_the_page_pins() {
    let app = App::empty().await;
    let page = visit(&app.url, "/graphiql").await.text().await.unwrap();
    let install = config(&page)["install"].as_str().unwrap().to_owned();
    assert!(super::read("docs/api.md").contains(&install), "{install}");
    let tested: Value = serde_json::from_str(&super::read("tests/clients/package.json")).unwrap();
    for (package, version) in install.split(' ').filter_map(|it| it.split_once('@')) {
        assert_eq!(tested["devDependencies"][package], version, "{package}");
    }
}

async fn visit(server: &str, path: &str) -> Response {
    let browser = Client::builder().no_proxy().tls_built_in_root_certs(false);
    let request = browser.build().unwrap().get(format!("{server}{path}"));
    request.send().await.unwrap().error_for_status().unwrap()
}

fn config(page: &str) -> Value {
    serde_json::from_str(between(page, r#"id="config">"#, "</script>")).unwrap()
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text.split_once(start).expect(start);
    rest.split_once(end).expect(end).0
}
