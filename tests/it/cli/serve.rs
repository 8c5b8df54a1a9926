use std::io::BufRead;

use reqwest::Method;
use serde_json::json;

use super::{assert_fails, parse, sample_database};
use crate::support::sample::*;
use crate::support::{Actor, Answer, Database, Node};

#[tokio::test]
async fn the_demo_prints_a_request_that_works_and_leaves_the_real_database_alone() {
    let database = Database::sqlite();
    let mut demo = Node::start(&database, &["--demo"]);
    let mut lines = (&mut demo.stdout).lines().map(Result::unwrap);
    let key = lines.find(|line| line.starts_with("Key:")).unwrap();
    let curl = lines.find(|line| line.starts_with("curl ")).unwrap();

    let parts: Vec<_> = curl.split('\'').map(str::trim).collect();
    let [command, authorization, "-H", content_type, "-d", body, ""] = parts[..] else {
        panic!("{curl}");
    };
    let url = format!("{}/graphql", demo.url);
    assert_eq!(command, format!("curl {url} -H"));
    assert!(authorization.ends_with(key.trim_start_matches("Key:").trim()));
    let client = reqwest::Client::builder().no_proxy().build().unwrap();
    let mut request = client.post(url).body(body.to_owned());
    for header in [authorization, content_type] {
        let (name, value) = header.split_once(": ").unwrap();
        request = request.header(name, value);
    }
    let role = Answer::of(request).await.value();
    assert_eq!(role["users"], json!([{"loginName": "lab.operator"}]));
    assert_eq!(database.folder().read_dir().unwrap().count(), 0);
}

#[test]
fn the_demo_refuses_an_address_beyond_loopback() {
    // An address reserved for documentation, which nothing could bind even without the guard.
    let run = Database::sqlite().run(&["serve", "--demo", "--listen", "192.0.2.1:0"]);
    assert_fails(&run, &["loopback only"]);
}

#[tokio::test]
async fn health_needs_no_key_and_a_taken_port_is_explained() {
    let database = Database::new().await;
    let node = Node::start(&database, &[]);
    for path in ["/healthz", "/readyz"] {
        let request = Actor::new(&node.url, "none").request(Method::GET, path);
        assert_eq!(request.send().await.unwrap().status(), 200, "{path}");
    }
    let address = node.url.trim_start_matches("http://");
    assert_fails(
        &database.run(&["serve", "--listen", address]),
        &[address, "--listen"],
    );
}

#[tokio::test]
async fn acknowledged_roles_survive_a_kill_and_a_restart() {
    let database = sample_database().await;
    let secret = database.key_for(ADMIN);
    let selection = "id version users { id } userGroups { id } clients { id } devices { id }
        deviceGroups { id } credentialSets { id } permissions { id }";
    let create = format!(
        "mutation($tenantId: ID!, $request: CreateRoleInput!) {{
            createRole(tenantId: $tenantId, input: $request) {{ {selection} }}
        }}"
    );
    let node = Node::start(&database, &[]);
    let mut roles = Vec::new();
    for case in documented_roles() {
        let variables = json!({"tenantId": case["tenantId"], "request": case["request"]});
        roles.push(
            Actor::new(&node.url, &secret)
                .ask_with(&create, variables)
                .await
                .value(),
        );
    }
    drop(node);

    let node = Node::start(&database, &[]);
    for role in roles {
        let query = format!("{{ role(id: {}) {{ {selection} }} }}", role["id"]);
        assert_eq!(
            Actor::new(&node.url, &secret).ask(&query).await.value(),
            role
        );
    }
}

#[tokio::test]
async fn init_is_all_that_a_new_partner_needs() {
    let database = Database::new().await;
    let init = ["init", "--partner", "acme", "--admin", "ada", "--json"];
    let founded = parse(&database.run(&init).ok());
    assert_fails(&database.run(&init), &["acme", "already exists"]);
    assert_fails(&database.run(&["init", "--admin", " "]), &["loginName"]);
    assert_fails(&database.run(&["export", "--partner", "msp_1"]), &["msp_1"]);

    let node = Node::start(&database, &[]);
    let ada = Actor::new(&node.url, founded["secret"].as_str().unwrap());
    assert_eq!(
        ada.ask("{ viewer { loginName } }").await.value()["loginName"],
        "ada"
    );
    let client = ada
        .ask(r#"mutation { createClient(input: {name: "First"}) { id } }"#)
        .await
        .id();
    let sets = ada
        .ask("{ permissionSets(scope: CLIENT) { nodes { id } } }")
        .await
        .value();
    assert_ne!(sets["nodes"], json!([]));
    let input = json!({"name": "Staff", "allDevices": true, "permissions": sets["nodes"]});
    ada.create_role(&client, input).await.data();
}
