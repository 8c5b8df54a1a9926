//! What one node has acknowledged, the very next request on another sees. Each round's check warms
//! the cache with the answer that the next round makes wrong.

use serde_json::json;

use super::{Pair, allowed, import, switch_role};
use crate::support::Actor;
use crate::support::sample::*;

#[tokio::test]
async fn grants_and_revocations() {
    grant_and_revoke(Pair::start().await, 1_500).await;
}

#[tokio::test]
async fn grants_and_revocations_without_a_cache() {
    grant_and_revoke(Pair::with(&["--cache-mb", "0"]).await, 300).await;
}

async fn grant_and_revoke(pair: Pair, count: usize) {
    pair.here.create_role(LAB, switch_role("r")).await.data();
    let rounds = async {
        for round in 0..count {
            let (writer, reader) = match round / 50 % 2 {
                0 => (&pair.here, &pair.there),
                _ => (&pair.there, &pair.here),
            };
            let granted = round % 2 == 1;
            let users = Vec::from_iter(granted.then(|| json!({"id": LAB_OPERATOR})));
            let input = json!({"users": users});
            writer.update_role("r", input).await.data();
            assert_eq!(allowed(reader, LAB_SWITCH).await, granted, "round {round}");
        }
    };
    // Its reads are under way during the writes, and must not be shared with later requests.
    let bystander = async {
        for _ in 0..count {
            allowed(&pair.there, LAB_SWITCH).await;
        }
    };
    tokio::join!(rounds, bystander);
}

#[tokio::test]
async fn issued_and_revoked_keys() {
    let pair = Pair::start().await;
    for round in 0..250 {
        let issue = "mutation { issueApiKey { secret key { id } } }";
        let issued = pair.here.ask(issue).await.value();
        let holder = Actor::new(&pair.there.url, issued["secret"].as_str().unwrap());
        assert_eq!(holder.ask("{ viewer { id } }").await.id(), ADMIN);

        let revoke = "mutation($id: ID!) { revokeApiKey(id: $id) { id } }";
        let variables = json!({"id": issued["key"]["id"]});
        pair.here.ask_with(revoke, variables).await.data();
        let refused = holder.ask("{ viewer { id } }").await;
        assert_eq!(refused.code(), "UNAUTHENTICATED", "round {round}");
    }
}

#[tokio::test]
async fn imports_from_the_command_line() {
    let pair = Pair::start().await;
    // Beside the role: nothing, more than a node keeps heads for, and more than it reads back.
    let sizes = [0; 16].into_iter().chain([300, 300, 2_100, 0]);
    for (round, size) in sizes.enumerate() {
        let granted = round % 2 == 1;
        let mut role = switch_role("r");
        role["tenantId"] = LAB.into();
        if !granted {
            role["users"] = json!([]);
        }
        let device = |n| json!({"id": format!("d{round}-{n}"), "clientUniqueId": LAB});
        let devices: Vec<_> = (0..size).map(device).collect();
        import(&pair.database, json!({"roles": [role], "devices": devices}));
        for node in [&pair.here, &pair.there] {
            assert_eq!(allowed(node, LAB_SWITCH).await, granted, "round {round}");
        }
    }
}
