//! The default limits: above real use, and below what would take the server down.

use serde_json::json;

use super::{crowded, repeat};
use crate::support::App;
use crate::support::sample::*;

const RELATIONS: &str =
    "users { id loginName } userGroups { id name } clients { id } excludedClients { id }
    devices { id type generalInfo { hostName } } deviceGroups { id name } credentialSets { id name }
    permissions { id actions } assignments { expiresAt } effectiveUsers { totalCount }";

#[tokio::test]
async fn real_use_fits() {
    let app = App::empty().await;
    let mut directory = crowded();
    let devices = (0..10_000).map(|n| json!({"id": format!("{n:036}"), "clientUniqueId": LAB}));
    directory["devices"].as_array_mut().unwrap().extend(devices);
    app.import(&directory).await.unwrap();
    let admin = app.admin().await;

    let page = admin
        .ask(&format!(
            r#"{{ roles(tenantId: "{LAB}") {{ nodes {{ {RELATIONS} }} }} }}"#
        ))
        .await;
    assert_eq!(page.value()["nodes"].as_array().unwrap().len(), 100);

    let devices: Vec<_> = (0..10_000)
        .map(|n| json!({"id": format!("{n:036}")}))
        .collect();
    admin
        .create_role(LAB, json!({"name": "Variables", "devices": devices}))
        .await
        .id();
    let devices = repeat(10_000, |n| format!(r#"{{id: "{n:036}"}}"#));
    let inline = format!(
        r#"mutation {{ createRole(tenantId: "{LAB}", input: {{name: "Inline", devices: [{devices}]}}) {{ {RELATIONS} }} }}"#
    );
    assert_eq!(
        admin.ask(&inline).await.value()["devices"]
            .as_array()
            .unwrap()
            .len(),
        10_000
    );

    // As graphql-js writes it for GraphiQL.
    let nested = format!(
        "{}kind name{}",
        "kind name ofType { ".repeat(9),
        " }".repeat(9)
    );
    let introspection = format!(
        "{{ __schema {{ description queryType {{ name }} mutationType {{ name }} subscriptionType {{ name }}
            directives {{ name description locations args(includeDeprecated: true) {{ ...Input }} }}
            types {{ kind name description inputFields(includeDeprecated: true) {{ ...Input }}
                fields(includeDeprecated: true) {{ name description isDeprecated deprecationReason
                    args(includeDeprecated: true) {{ ...Input }} type {{ ...Ref }} }}
                enumValues(includeDeprecated: true) {{ name description isDeprecated deprecationReason }}
                interfaces {{ ...Ref }} possibleTypes {{ ...Ref }} }} }} }}
         fragment Input on __InputValue {{ name description type {{ ...Ref }} defaultValue isDeprecated }}
         fragment Ref on __Type {{ {nested} }}"
    );
    assert_eq!(
        admin.ask(&introspection).await.value()["queryType"]["name"],
        "Query"
    );
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn explosive_requests_are_refused_under_a_memory_cap_while_others_are_served() {
    use crate::support::{Actor, Database, Node};

    let database = Database::new().await;
    std::fs::write(
        database.folder().join("crowded.json"),
        crowded().to_string(),
    )
    .unwrap();
    database.run(&["import", "crowded.json"]).ok();
    // 2 GiB of data, which counts what the allocator reserves, and two minutes of processor time.
    let script = r#"ulimit -d 2097152 && ulimit -t 120 && exec "$0" serve --listen 127.0.0.1:0"#;
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", script, env!("CARGO_BIN_EXE_rolegraph")])
        .env("TOKIO_WORKER_THREADS", "2");
    let node = Node::of(
        command
            .env("ROLEGRAPH_DATABASE_URL", &database.url)
            .env("ROLEGRAPH_LOG", "warn"),
    );
    let [greedy, other] =
        [ADMIN, LAB_ADMIN].map(|user| Actor::new(&node.url, &database.key_for(user)));

    let doubling = repeat(40, |n| {
        format!("fragment F{n} on Query {{ ...F{0} ...F{0} }}", n + 1)
    });
    let cycle = format!("{}id{}", "users { roles { ".repeat(6), " } }".repeat(6));
    let queries = [
        format!("{{ ...F0 }} {doubling} fragment F40 on Query {{ __typename }}"),
        format!(r#"{{ roles(tenantId: "{LAB}") {{ nodes {{ {cycle} }} }} }}"#),
        format!(
            r#"{{ _entities(representations: [{{__typename: "Role", id: "r1"}}]) {{ ... on Role {{ {cycle} }} }} }}"#
        ),
        format!("{{ {} }}", repeat(5_000, |n| format!("a{n}: __typename"))),
        "{ a ".repeat(50_000),
        format!("{{ role(id: {}) }}", "[".repeat(50_000)),
        " ".repeat(9 << 20),
    ];
    let refusals = queries.iter().map(|query| async {
        let (refused, served) = tokio::join!(greedy.ask(query), other.ask(super::VIEWER));
        assert_eq!(refused.code(), "LIMIT_EXCEEDED", "{}", &query[..60]);
        assert_eq!(served.id(), LAB_ADMIN);
    });
    futures_util::future::join_all(refusals).await;
    assert_eq!(greedy.ask(super::VIEWER).await.id(), ADMIN);
}
