//! Runs `table.txt`, and keeps it complete.

use serde_json::json;

use super::root_fields::{ROOT_FIELDS, document, field_of, is_mutation};
use super::routes::{self, is_route};
use super::world::World;
use crate::support::{Actor, Answer, Socket};

struct Row {
    call: &'static str,
    /// Each caller, and what they should get.
    cells: Vec<(&'static str, &'static str)>,
}

fn rows() -> Vec<Row> {
    let mut lines = include_str!("table.txt")
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(|line| line.split_once('|').unwrap());
    let callers: Vec<_> = lines.next().unwrap().0.split_whitespace().collect();
    let row = |(cells, call): (&'static str, &'static str)| {
        let cells: Vec<_> = cells.split_whitespace().collect();
        assert_eq!(cells.len(), callers.len(), "{call}");
        Row {
            call: call.trim(),
            cells: callers.iter().copied().zip(cells).collect(),
        }
    };
    lines.map(row).collect()
}

fn cell_for(answer: &Answer) -> &str {
    match answer.code() {
        "OK" if answer.value() == json!([null]) || answer.value() == json!([]) => "-",
        "OK" if answer.value() == json!({"create": {"role": false}}) => "no",
        "OK" if answer.value().is_null() || answer.value()["totalCount"] == 0 => "-",
        "OK" => "yes",
        "FORBIDDEN" => "no",
        "NOT_FOUND" => "-",
        "UNAUTHENTICATED" if answer.status == 401 => "401",
        other => other,
    }
}

async fn outsider(world: &World) -> Actor {
    let directory = json!({
        "partner": {"id": "rival", "name": "Rival"},
        "users": [{"id": "root", "tenantId": "rival", "loginName": "root"}],
        "permissionSets": [{"id": 1, "tenantId": "rival", "name": "All", "actions": ["*"]}],
        "roles": [{
            "uniqueId": "admin", "tenantId": "rival", "name": "Admin",
            "allClients": true, "allDevices": true, "allCredentials": true,
            "users": [{"id": "root"}], "permissions": [{"id": 1}],
        }],
    });
    world.app.import(&directory).await.unwrap();
    world.app.actor_of("rival", "root").await
}

async fn new_key(world: &World) -> String {
    let issued = world
        .call("root", "issueApiKey(userId: 'nora') { key { id } }")
        .await;
    issued.value()["key"]["id"].as_str().unwrap().to_owned()
}

async fn node_id(world: &World) -> String {
    let device = world.call("root", "device(id: 'n3') { nodeId }").await;
    device.value()["nodeId"].as_str().unwrap().to_owned()
}

/// What a subscriber hears of a change to `n-run`, as if it were the answer to a query.
async fn listen(world: &World, actor: &Actor, call: &str) -> Answer {
    let mut socket = Socket::open(&actor.url, &[]).await.unwrap();
    if socket.greet(&actor.secret).await["code"] == 4403 {
        let body = json!({"errors": [{"extensions": {"code": "UNAUTHENTICATED"}}]});
        return Answer { status: 401, body };
    }
    socket.subscribe("1", &document(call)).await;
    let (root, name) = (world.actor("root").await, uuid::Uuid::new_v4().to_string());
    root.update_role("n-run", json!({"name": name})).await.id();

    // Everyone hears of a role that they hold, so this one marks the end.
    let viewer = actor.ask("{ viewer { id tenantId } }").await.value();
    let tenant = viewer["tenantId"].as_str().unwrap();
    let author = if tenant == "rival" { actor } else { &root };
    let own = json!({"name": name.replace('-', " "), "users": [{"id": viewer["id"]}]});
    let sentinel = author.create_role(tenant, own).await.id();
    let heard = Some(socket.event().await).filter(|event| event["roleId"] != sentinel);
    let body = json!({"data": {"roleChanged": heard}});
    Answer { status: 200, body }
}

#[tokio::test]
async fn every_caller_gets_what_the_table_says() {
    let mut world = World::new().await;
    let outsider = outsider(&world).await;
    let mut wrong = Vec::new();
    for Row { call, mut cells } in rows() {
        let writes = match is_route(call) {
            true => !call.starts_with("GET "),
            false => is_mutation(call),
        };
        // Refusals go first, so that one comparison shows that none of them wrote.
        cells.sort_by_key(|(_, expected)| *expected == "yes");
        let mut untouched = match writes {
            true => Some(world.export().await),
            false => None,
        };
        for (caller, expected) in cells {
            if let Some(before) = untouched.take_if(|_| expected == "yes") {
                assert_eq!(world.export().await, before, "{call}");
            }
            let actor = match caller {
                "outsider" => outsider.clone(),
                "bad-key" => Actor::new(&world.app.url, "rg_bad"),
                user => world.actor(user).await,
            };
            let call = match call {
                _ if call.contains("Key") => call.replace("$key", &new_key(&world).await),
                _ if call.contains("$node") => call.replace("$node", &node_id(&world).await),
                _ => call.to_owned(),
            };
            let answer = match field_of(&call) {
                "roleChanged" => listen(&world, &actor, &call).await,
                _ if is_route(&call) => routes::call(&world, &actor, &call).await,
                _ => world.call_as(&actor, &call).await,
            };
            if cell_for(&answer) != expected {
                wrong.push(format!(
                    "{caller} {call}: not {expected} but {}",
                    answer.body
                ));
            }
            if writes && answer.code() == "OK" {
                world.start_over().await;
            }
        }
        if let Some(before) = untouched {
            assert_eq!(world.export().await, before, "{call}");
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_root_field_is_in_the_table_both_allowed_and_refused() {
    // These are open to everyone who is signed in.
    const OPEN: [&str; 3] = ["viewer", "partner", "_service"];
    let rows = rows();
    for field in ROOT_FIELDS.keys() {
        let own = rows.iter().filter(|row| field_of(row.call) == field);
        let cells: Vec<_> = own.flat_map(|row| &row.cells).collect();
        let allowed = cells.iter().any(|(_, cell)| *cell == "yes");
        assert!(allowed, "table.txt has no row that allows {field}");
        let refused = cells
            .iter()
            .any(|(caller, cell)| *caller != "outsider" && ["no", "-"].contains(cell));
        assert!(
            refused || OPEN.contains(&field.as_str()),
            "table.txt refuses {field} to no user of the partner"
        );
    }
}

#[test]
fn every_rest_route_is_in_the_table_both_allowed_and_refused() {
    let (rows, described) = (rows(), routes::described());
    assert!(!described.is_empty());
    for row in rows.iter().filter(|row| is_route(row.call)) {
        let known = routes::route_of(row.call, &described).is_some();
        assert!(known, "{} is no route", row.call);
    }
    for route in &described {
        let own = rows
            .iter()
            .filter(|row| routes::route_of(row.call, &described) == Some(route));
        let cells: Vec<_> = own.flat_map(|row| &row.cells).collect();
        let allowed = cells.iter().any(|(_, cell)| *cell == "yes");
        assert!(allowed, "table.txt has no row that allows {route}");
        let refused = cells
            .iter()
            .any(|(caller, cell)| *caller != "outsider" && ["no", "-"].contains(cell));
        assert!(
            refused,
            "table.txt refuses {route} to no user of the partner"
        );
    }
}
