//! A real primary and standby, and what a node does when they change places.

use std::sync::Arc;

use reqwest::Method;
use serde_json::json;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::task::JoinSet;

use super::Postgres;
use crate::faults::writers::{Writers, assert_whole};
use crate::faults::{eventually, status_of};
use crate::nodes::{allowed, check, switch_role};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node};

const VIEWER: &str = "{ viewer { id } }";

/// One address that leads to one server at a time, as a load balancer's or a DNS name does.
struct Address {
    port: u16,
    server: Arc<watch::Sender<u16>>,
    _accepting: JoinSet<()>,
}

impl Address {
    async fn of(server: &Postgres) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (port, server) = (
            listener.local_addr().unwrap().port(),
            Arc::new(watch::Sender::new(server.port)),
        );
        let target = server.clone();
        let accepting = async move {
            while let Ok((mut near, _)) = listener.accept().await {
                let mut target = target.subscribe();
                tokio::spawn(async move {
                    let port = *target.borrow_and_update();
                    let mut far = TcpStream::connect(("127.0.0.1", port)).await?;
                    tokio::select! {
                        copied = tokio::io::copy_bidirectional(&mut near, &mut far) => copied.map(drop),
                        _ = target.changed() => Ok(()),
                    }
                });
            }
        };
        Self {
            port,
            server,
            _accepting: JoinSet::from_iter([accepting]),
        }
    }

    /// It cuts the open connections.
    fn lead_to(&self, server: &Postgres) {
        self.server.send_replace(server.port);
    }
}

fn at(servers: &[u16], like: &Postgres) -> Database {
    let hosts = Vec::from_iter(servers.iter().map(|port| format!("127.0.0.1:{port}")));
    Database::at(
        like.url()
            .replace(&format!("127.0.0.1:{}", like.port), &hosts.join(",")),
    )
}

async fn readiness(actor: &Actor) -> String {
    let response = actor.request(Method::GET, "/readyz").send().await.unwrap();
    format!(
        "{} {}",
        response.status().as_u16(),
        response.text().await.unwrap()
    )
}

async fn becomes_ready(actor: &Actor) {
    eventually("it was ready", async || {
        status_of(actor, "/readyz").await == 200
    })
    .await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_standby_behind_the_address_answers_nothing_and_service_resumes_with_the_primary() {
    let (primary, database, secret) = Postgres::populated();
    let leaked = database.key_for(DISPATCHER);
    let standby = primary.standby();
    standby.ask("SELECT pg_wal_replay_pause()");
    let address = Address::of(&primary).await;
    let node = Node::start(&at(&[address.port], &primary), &["--log", "off"]);
    let (admin, thief) = (
        Actor::new(&node.url, &secret),
        Actor::new(&node.url, &leaked),
    );
    assert_eq!(thief.ask(VIEWER).await.status, 200);
    let leave = format!(
        r#"mutation {{ updateUser(id: "{DISPATCHER}", input: {{active: false}}) {{ id }} }}"#
    );
    admin.ask(&leave).await.id();

    address.lead_to(&standby);
    for _ in 0..2 {
        let (answer, write) = tokio::join!(
            thief.ask(VIEWER),
            admin.create_role(CORP, json!({"name": "Lost"}))
        );
        assert_eq!([answer.code(), write.code()], ["UNAVAILABLE"; 2]);
    }
    let ready = readiness(&admin).await;
    assert!(
        ready.starts_with("503") && ready.contains("recovery"),
        "{ready}"
    );

    address.lead_to(&primary);
    becomes_ready(&admin).await;
    assert_eq!(thief.ask(VIEWER).await.status, 401);
    admin.create_role(CORP, json!({"name": "Lost"})).await.id();

    let run = standby.database().run(&["key", "list"]);
    assert!(
        !run.succeeded && run.stderr.contains("in recovery"),
        "{run:?}"
    );
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_promotion_under_load_loses_no_acknowledged_write() {
    let (primary, _, secret) = Postgres::populated();
    let standby = primary.standby();
    primary.ask("ALTER SYSTEM SET synchronous_standby_names = '*'");
    // Rolegraph must not go along with this.
    primary.ask("ALTER SYSTEM SET synchronous_commit = local");
    primary.ask("SELECT pg_reload_conf()");
    let is_synchronous =
        async || primary.ask("SELECT sync_state FROM pg_stat_replication") == "sync";
    eventually("the standby was synchronous", is_synchronous).await;
    let both = at(&[standby.port, primary.port], &primary);
    let nodes = [(); 2].map(|()| Node::start(&both, &["--log", "off"]));
    let [here, there] = [0, 1].map(|n| Actor::new(&nodes[n].url, &secret));
    let writers = [Writers::start(&here, "a"), Writers::start(&there, "b")];
    for writers in &writers {
        writers.wait_for(20).await;
    }

    // The old primary runs on, where commits now wait for ever for their standby.
    standby.promote();
    for writers in &writers {
        writers.wait_for(20).await;
    }
    primary.run("pg_ctl stop -D data -m immediate");
    let mut acknowledged = Vec::new();
    for writers in writers {
        writers.wait_for(5).await;
        acknowledged.extend(writers.stop().await);
    }
    let stored = assert_whole(&here, &acknowledged).await;
    assert_eq!(assert_whole(&there, &acknowledged).await, stored);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL's server programs"]
async fn no_cache_outlives_its_history_and_a_former_primary_is_never_used_again() {
    let (primary, database, secret) = Postgres::populated();
    let standby = primary.standby();
    standby.run("pg_ctl stop -D data");
    let both = at(&[primary.port, standby.port], &primary);
    let node = Node::start(&both, &["--log", "off"]);
    let admin = Actor::new(&node.url, &secret);
    admin.create_role(LAB, switch_role("r")).await.id();
    let future = Actor::new(&node.url, &database.key_for(ADMIN));
    assert!(allowed(&future, LAB_SWITCH).await);

    // The standby has missed both writes, and gets two others with their revisions.
    primary.run("pg_ctl stop -D data -m immediate");
    standby.start();
    standby.promote();
    for _ in 0..2 {
        standby.database().key_for(DISPATCHER);
    }
    becomes_ready(&admin).await;
    assert!(!allowed(&admin, LAB_SWITCH).await);
    assert_eq!(future.ask(VIEWER).await.status, 401);

    primary.start();
    let fresh = Node::start(&both, &[]);
    assert!(!allowed(&Actor::new(&fresh.url, &secret), LAB_SWITCH).await);
    standby.run("pg_ctl stop -D data -m immediate");
    for _ in 0..2 {
        assert_eq!(admin.ask(&check(LAB_SWITCH)).await.code(), "UNAVAILABLE");
    }
    standby.start();
    becomes_ready(&admin).await;
    assert!(!allowed(&admin, LAB_SWITCH).await);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL's server programs"]
async fn one_address_that_leads_back_to_a_former_primary_gets_no_answer_from_it() {
    let (primary, _, secret) = Postgres::populated();
    let standby = primary.standby();
    let address = Address::of(&primary).await;
    let node = Node::start(&at(&[address.port], &primary), &["--log", "off"]);
    let admin = Actor::new(&node.url, &secret);
    standby.promote();
    address.lead_to(&standby);
    becomes_ready(&admin).await;
    address.lead_to(&primary);
    for _ in 0..2 {
        assert_eq!(admin.ask(VIEWER).await.code(), "UNAVAILABLE");
    }
    address.lead_to(&standby);
    becomes_ready(&admin).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_snapshot_that_hangs_on_the_former_primary_is_given_up() {
    let (primary, database, secret) = Postgres::populated();
    let standby = primary.standby();
    standby.run("pg_ctl stop -D data");
    let both = at(&[primary.port, standby.port], &primary);
    let node = Node::start(&both, &["--log=off", "--database-connections=1"]);
    let admin = Actor::new(&node.url, &secret);
    admin.ask(VIEWER).await.data();
    // Unlike a lock, this is waited for without a limit. The standby may get the view too.
    let hang = format!(
        "ALTER TABLE devices RENAME TO hidden;
        CREATE VIEW devices AS SELECT hidden.* FROM hidden
        WHERE (SELECT pg_sleep(600 * (inet_server_port() = {})::int)::text) = ''",
        primary.port
    );
    database.execute(&hang).await;
    let list = r#"{ accessibleDevices(action: "a:b") { totalCount } }"#;
    let promote = async {
        let sleepers = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'";
        eventually("it hung", async || primary.ask(sleepers) == "1").await;
        standby.start();
        standby.promote();
    };
    let (answer, ()) = tokio::join!(admin.ask(list), promote);
    assert_eq!(answer.code(), "UNAVAILABLE");
    assert_eq!(admin.ask(list).await.value()["totalCount"], 6);
}

#[test]
#[ignore = "needs PostgreSQL's server programs"]
fn several_hosts_can_be_written_in_each_of_libpqs_ways() {
    let (server, ..) = Postgres::populated();
    let (port, closed, password) = (server.port, super::free_port(), &server.password);
    let login = format!("postgres://postgres:{password}@");
    for url in [
        format!(
            "{login}127.0.0.1:{closed},localhost:{port}/postgres?target_session_attrs=read-write"
        ),
        format!("{login}[::1]:{closed},127.0.0.1:{port}/postgres"),
        format!("{login}/postgres?host=127.0.0.1,127.0.0.1&port={closed},{port}"),
        format!(
            "postgresql:///?hostaddr=127.0.0.1,127.0.0.1&port={port}&user=postgres&password={password}"
        ),
    ] {
        assert!(Database::at(url).run(&["key", "list"]).ok().contains(ADMIN));
    }
    let run = at(&[closed, closed], &server).run(&["key", "list"]);
    assert!(
        run.stderr.contains(&format!("127.0.0.1:{closed}: ")),
        "{run:?}"
    );
    assert!(!run.stderr.contains(password));
}
