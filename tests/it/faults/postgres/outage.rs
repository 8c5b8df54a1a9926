use std::fs::File;
use std::time::Duration;

use serde_json::json;

use super::Postgres;
use crate::faults::writers::{Writers, assert_whole};
use crate::faults::{eventually, signal, status_of};
use crate::nodes::{allowed, check};
use crate::rest::tokens::ask_for_token;
use crate::support::sample::*;
use crate::support::{Actor, Node, rolegraph};

/// Waiting until the request's own time is over would give another code.
async fn assert_unavailable(admin: &Actor) {
    let question = check(LAB_SERVER);
    let (answer, ready) = tokio::join!(admin.ask(&question), status_of(admin, "/readyz"));
    assert_eq!((answer.status, answer.code()), (503, "UNAVAILABLE"));
    assert!(answer.body["data"].is_null(), "{answer:?}");
    assert_eq!(ready, 503);
    assert_eq!(status_of(admin, "/healthz").await, 200);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL's server programs"]
async fn nothing_is_allowed_while_it_is_down_and_service_resumes_by_itself() {
    let (postgres, database, secret) = Postgres::populated();
    let node = Node::start(&database, &["--log", "off"]);
    let admin = Actor::new(&node.url, &secret);
    let mut socket = admin.socket().await;
    let subscription =
        format!(r#"subscription {{ roleChanged(tenantId: "{CORP}") {{ roleId }} }}"#);
    socket.subscribe("1", &subscription).await;
    let writers = Writers::start(&admin, "w");
    writers.wait_for(5).await;

    // An orderly stop, and a crash.
    for mode in ["fast", "immediate"] {
        assert!(allowed(&admin, LAB_SERVER).await);
        postgres.run(&format!("pg_ctl stop -D data -m {mode}"));
        assert_unavailable(&admin).await;
        postgres.start();
        writers.wait_for(20).await;
        eventually("it was ready", async || {
            status_of(&admin, "/readyz").await == 200
        })
        .await;
    }
    assert_whole(&admin, &writers.stop().await).await;
    let id = admin.create_role(CORP, json!({"name": "After"})).await.id();
    assert_eq!(socket.event().await, json!({"roleId": id}));
}

/// Processes that are paused until this is dropped.
struct Frozen(Vec<u32>);

impl Drop for Frozen {
    fn drop(&mut self) {
        self.0.iter().for_each(|process| signal("CONT", *process));
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_connection_that_hangs_counts_as_down_and_is_replaced() {
    let (postgres, database, secret) = Postgres::populated();
    let node = Node::start(&database, &["--log", "off", "--database-connections", "1"]);
    let admin = Actor::new(&node.url, &secret);
    assert_eq!(status_of(&admin, "/readyz").await, 200);
    let others = "SELECT pid FROM pg_stat_activity \
        WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()";
    let backends = postgres.ask(others);

    // A connection that was just used is taken from the pool untested.
    assert_eq!(status_of(&admin, "/readyz").await, 200);
    let frozen = Frozen(backends.lines().map(|it| it.parse().unwrap()).collect());
    frozen.0.iter().for_each(|process| signal("STOP", *process));
    let ready = tokio::time::timeout(Duration::from_secs(60), status_of(&admin, "/readyz"));
    assert_eq!(ready.await, Ok(503));
    // As after a failover: the old connection never answers, and a new one does.
    eventually("it was ready", async || {
        status_of(&admin, "/readyz").await == 200
    })
    .await;
}

/// The first two writes never get an answer. They hang before they take the partner's lock, as
/// after a failover nobody holds it.
const HANG_TWO_WRITES: &str = "
    CREATE SEQUENCE writes;
    CREATE FUNCTION hang() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF nextval('writes') <= 2 THEN PERFORM pg_sleep(600); END IF;
        RETURN NULL;
    END $$;
    CREATE TRIGGER hang BEFORE UPDATE ON partners EXECUTE FUNCTION hang()";

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_write_that_hangs_is_given_up_and_the_next_one_is_stored() {
    let (postgres, database, secret) = Postgres::populated();
    let one_connection = "--database-connections=1";
    // One node's request outlasts the hung write. On the other, as by default, it does not.
    let flags = ["--log=off", one_connection, "--request-timeout-ms=90000"];
    let log = postgres.path("node.log");
    let mut serve = rolegraph(&database);
    serve.args([
        "serve",
        "--listen=127.0.0.1:0",
        "--log=error",
        one_connection,
    ]);
    let nodes = [
        Node::start(&database, &flags),
        Node::of(serve.stderr(File::create(&log).unwrap())),
    ];
    let [patient, usual] = [0, 1].map(|n| Actor::new(&nodes[n].url, &secret));
    postgres.ask(HANG_TWO_WRITES);

    let create = || patient.create_role(CORP, json!({"name": "Once"}));
    let (role, token) = tokio::join!(create(), ask_for_token(&usual.url, &secret));
    assert_eq!(role.code(), "UNAVAILABLE");
    assert!(
        role.message()
            .contains("check whether the write was stored")
    );
    assert!(token.body["access_token"].is_null(), "{token:?}");
    eventually("the log told of it", async || {
        let log = std::fs::read_to_string(&log).unwrap();
        log.contains("gave up a write") && log.contains(PARTNER)
    })
    .await;

    // The name is free, so the first try left nothing behind.
    create().await.id();
    assert_eq!(ask_for_token(&usual.url, &secret).await.status, 200);
}
