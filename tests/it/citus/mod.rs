//! What only a Citus cluster can show. `tests/citus/run` runs these, and every other test, on one.

use sea_orm::ConnectionTrait;
use serde_json::json;

use crate::faults::writers::{Writers, assert_whole};
use crate::nodes::{allowed, populate, switch_role};
use crate::released::recording::Recording;
use crate::released::releases;
use crate::support::sample::*;
use crate::support::{Actor, App, Database, Node, citus_workers};

const LOCAL_TABLES: &str = "SELECT relname::text FROM pg_class
    WHERE relnamespace = 'public'::regnamespace AND relkind = 'r'
    AND oid NOT IN (SELECT logicalrelid FROM pg_dist_partition)";

async fn blank() -> Database {
    assert!(
        !citus_workers().is_empty(),
        "use tests/citus/run, or pass --skip citus::"
    );
    Database::blank().await
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs a Citus cluster"]
async fn a_filled_database_is_distributed_and_a_shard_moved_under_load_with_nothing_lost() {
    let database = blank().await;
    let secret = populate(&database);
    let node = Node::start(&database, &["--log", "error"]);
    let admin = Actor::new(&node.url, &secret);
    let writers = Writers::start(&admin, "w");
    writers.wait_for(10).await;

    let distribute = || database.run(&["distribute", "--shards", "2"]).ok();
    assert!(
        distribute().starts_with("Distributed by partner. Shards: 2. Servers that hold them: 2")
    );
    assert_eq!(database.texts(LOCAL_TABLES).await, ["seaql_migrations"]);
    assert_eq!(
        database
            .texts("SELECT pg_relation_size('roles')::text")
            .await,
        ["0"]
    );
    writers.wait_for(10).await;

    let shard = format!("get_shard_id_for_distribution_column('partners', '{PARTNER}')");
    let place = format!("SELECT nodename || nodeport FROM citus_shards WHERE shardid = {shard}");
    let shift = format!(
        "SELECT citus_move_shard_placement(shardid, here.nodeid, there.nodeid, 'force_logical')::text
        FROM pg_dist_placement JOIN pg_dist_node here USING (groupid), pg_dist_node there
        WHERE shardid = {shard} AND there.groupid NOT IN (0, here.groupid) LIMIT 1"
    );
    for _ in 0..2 {
        let (before, acknowledged) = (database.texts(&place).await, writers.acknowledged().len());
        database.texts(&shift).await;
        assert_ne!(database.texts(&place).await, before);
        assert!(writers.acknowledged().len() > acknowledged);
        writers.wait_for(10).await;
    }
    assert_whole(&admin, &writers.stop().await).await;
    assert!(distribute().starts_with("Already distributed"));

    admin.create_role(LAB, switch_role("r")).await.id();
    assert!(allowed(&admin, LAB_SWITCH).await);
    let forgery = format!("DELETE FROM audit_events WHERE partner_id = '{PARTNER}'");
    let refusal = database.connect().await.execute_unprepared(&forgery).await;
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("cannot be changed")
    );
}

/// The release's own tables are distributed first, so every migration since runs on the cluster.
#[tokio::test]
#[ignore = "needs a Citus cluster"]
async fn migrations_run_on_distributed_tables_and_no_request_needs_a_second_worker() {
    for release in releases() {
        let database = blank().await;
        let folder = crate::released::recording::restore(&release, &database).await;
        let distribute = "SET citus.enable_unsafe_triggers = on;
            SET citus.multi_shard_modify_mode = sequential;
            SELECT create_distributed_table('partners', 'id', shard_count => 4);
            SELECT create_distributed_table(oid, 'partner_id', colocate_with => 'partners')
            FROM (SELECT oid FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind = 'r'
                AND relname NOT IN ('partners', 'seaql_migrations') AND relname !~ '_[0-9]+$'
                ORDER BY array_position(ARRAY['tenants', 'users', 'user_groups', 'devices', 'device_groups',
                    'credential_sets', 'permission_sets', 'roles', 'api_keys'], relname::text)) AS tables";
        database.execute(distribute).await;
        database.run(&["key", "list"]).ok();
        assert_eq!(database.texts(LOCAL_TABLES).await, ["seaql_migrations"]);

        let recording = Recording::on(one_worker_only(database), folder).await;
        recording.assert_same_records().await;
        recording.replay("reads.jsonl").await;
        recording.replay("writes.jsonl").await;
    }
}

#[tokio::test]
#[ignore = "needs a Citus cluster"]
async fn an_empty_database_is_distributed_and_its_workers_stop_waiting_for_a_lock() {
    let database = blank().await;
    database.run(&["distribute", "--shards", "2"]).ok();
    let timeouts = "SELECT DISTINCT result FROM run_command_on_workers('SHOW lock_timeout')";
    assert_eq!(database.texts(timeouts).await, ["10s"]);

    let app = App::on(one_worker_only(database)).await;
    app.import(&directory()).await.unwrap();
    let admin = app.admin().await;
    admin.create_role(LAB, json!({"name": "New"})).await.id();
    let refusal = app.service.operator().partners().await.unwrap_err();
    assert!(
        refusal.cause().unwrap().contains("multi-task"),
        "{refusal:?}"
    );
}

/// Citus then refuses each statement whose plan has more than one task.
fn one_worker_only(mut database: Database) -> Database {
    database.url += "?options=--citus.multi_task_query_log_level%3Derror";
    database
}
