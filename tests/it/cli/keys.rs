use serde_json::json;

use super::{assert_fails, parse, sample_database};
use crate::support::sample::*;
use crate::support::{Actor, Node};

#[tokio::test]
async fn a_key_is_created_listed_and_revoked_while_the_server_runs() {
    let database = sample_database().await;
    let node = Node::start(&database, &[]);
    database.key_for(ADMIN);
    let key = parse(
        &database
            .run(&[
                "key",
                "create",
                "--partner",
                PARTNER,
                "--user",
                DISPATCHER,
                "--json",
                "--name",
                "Pager",
                "--expires-at",
                "2999-01-01T01:00:00+0100",
            ])
            .ok(),
    );
    let [id, secret] = ["keyId", "secret"].map(|field| key[field].as_str().unwrap());
    let dispatcher = Actor::new(&node.url, secret);
    assert_eq!(dispatcher.ask("{ viewer { id } }").await.id(), DISPATCHER);

    let table = database.run(&["key", "list"]).ok();
    assert_eq!(table.lines().count(), 3, "{table}");
    assert!(table.contains(id) && !table.contains(secret));

    let mistake = database.run(&["key", "revoke", secret]);
    assert_fails(&mistake, &["key list"]);
    assert!(!mistake.stderr.contains(secret));

    database.run(&["key", "revoke", id]).ok();
    assert_eq!(dispatcher.ask("{ viewer { id } }").await.status, 401);
    let list = || {
        parse(
            &database
                .run(&["key", "list", "--user", DISPATCHER, "--json"])
                .ok(),
        )
    };
    let listed = list();
    assert_eq!(listed.as_array().unwrap().len(), 1);
    assert_eq!(
        json!(["keyId", "name", "status", "expiresAt"].map(|field| &listed[0][field])),
        json!([id, "Pager", "revoked", "2999-01-01T00:00:00Z"])
    );
    database.run(&["key", "revoke", id]).ok();
    assert_eq!(list(), listed);
}

#[tokio::test]
async fn a_refused_key_names_the_cause_and_is_not_stored() {
    let database = sample_database().await;
    for (partner, user, expiry, cause) in [
        ("msp_0", ADMIN, "2999-01-01T00:00:00Z", "msp_0"),
        (PARTNER, "nobody", "2999-01-01T00:00:00Z", "nobody"),
        (PARTNER, ADMIN, "2001-01-01T00:00:00Z", "future"),
        (PARTNER, ADMIN, "tomorrow", "not a date"),
    ] {
        let run = database.run(&[
            "key",
            "create",
            "--partner",
            partner,
            "--user",
            user,
            "--expires-at",
            expiry,
        ]);
        assert_fails(&run, &[cause]);
    }
    assert_eq!(database.run(&["key", "list", "--json"]).ok().trim(), "[]");
}
