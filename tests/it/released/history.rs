//! The past can be asked about in the history that format 1 wrote. That release had no `at`, so
//! its transcripts hold no past answers, as those of later releases do.

use std::collections::BTreeMap;

use rolegraph::model::Timestamp;
use sea_orm::{ConnectionTrait, DbBackend, Statement};
use serde_json::{Value, json};

use super::recording::restore;
use super::root;
use crate::support::{App, Database};

const FORMAT_1: &str = "tests/fixtures/released/27b8e75";
const SECTIONS: [(&str, &str); 8] = [
    ("client", "clients"),
    ("user", "users"),
    ("user group", "userGroups"),
    ("device", "devices"),
    ("device group", "deviceGroups"),
    ("credential set", "credentialSets"),
    ("permission set", "permissionSets"),
    ("role", "roles"),
];
const REPORT: &str = r#"query($at: DateTime) {
    accessReport(at: $at) { nodes { user { id } viaUserGroupId actions expiresAt role { name assignments { expiresAt } }
        reach { clients { name } excludedClients { id } devices { id } deviceGroups { id devices { id } } credentialSets { id } } } }
    accessibleDevices(action: "a:b", at: $at) { nodes { id type groups { nodes { id } } } }
    accessReview(at: $at, kind: ROLE_WITHOUT_HOLDERS) { nodes { role { id devices { id } } } }
}"#;

/// The release's database before it is migrated, and the directory after each of its writes.
async fn states() -> (Database, Vec<(i64, Value)>) {
    let database = Database::blank().await;
    restore(&root().join(FORMAT_1), &database).await;
    let connection = database.connect().await;
    let events = "SELECT happened_at, kind, object_id, after_json FROM audit_events WHERE partner_id = 'acme' ORDER BY revision";
    let events = connection.query_all_raw(Statement::from_string(
        connection.get_database_backend(),
        events,
    ));
    let (mut records, mut states) = (BTreeMap::new(), BTreeMap::new());
    for event in events.await.unwrap() {
        let (at, kind, id, after): (i64, String, String, Option<String>) =
            event.try_get_many_by_index().unwrap();
        records.insert((kind, id), after.map(|it| it.parse::<Value>().unwrap()));
        let mut directory = json!({"partner": {"id": "acme"}});
        for (kind, section) in SECTIONS {
            let own = records.iter().filter(|((it, _), _)| it == kind);
            directory[section] = own.filter_map(|(_, it)| it.clone()).collect();
        }
        states.insert(at, directory);
    }
    let mut states = Vec::from_iter(states);
    states.dedup_by(|later, earlier| later.1 == earlier.1);
    (database, states)
}

fn instant(micros: i64) -> String {
    Timestamp::from_micros(micros).to_string()
}

#[tokio::test]
async fn each_past_state_answers_as_a_database_that_holds_it_today() {
    let (database, states) = states().await;
    assert!(states.len() > 20);
    let migrated = App::on(database).await;
    let asker = migrated.actor_of("acme", "USR0000000001").await;
    for (at, directory) in states {
        let fresh = App::empty().await;
        fresh.set_time(&instant(at));
        fresh.import(&directory).await.unwrap();
        let then = fresh
            .actor_of("acme", "USR0000000001")
            .await
            .ask(REPORT)
            .await;
        let again = asker.ask_with(REPORT, json!({"at": instant(at)})).await;
        assert_eq!(again.data(), then.data(), "{}", instant(at));
    }
}

#[tokio::test]
async fn an_event_from_a_clock_that_was_ahead_holds_back_those_that_follow_it() {
    let (database, states) = states().await;
    let connection = database.connect().await;
    let ahead = states.last().unwrap().0 + 1_000_000;
    let unlock = match connection.get_database_backend() {
        DbBackend::Postgres => "DROP TRIGGER audit_events_refuse_change ON audit_events",
        _ => "DROP TRIGGER audit_events_refuse_update",
    };
    let redate = format!(
        "{unlock}; UPDATE audit_events SET happened_at = {ahead}
        WHERE operation = 'create' AND kind = 'role' AND object_id = 'past'"
    );
    connection.execute_unprepared(&redate).await.unwrap();
    let has_role = |it: &&(i64, Value)| it.1["roles"].to_string().contains(r#""uniqueId":"past""#);
    let created = states.iter().find(has_role).unwrap().0;

    let app = App::on(database).await;
    let asker = app.actor_of("acme", "USR0000000001").await;
    let at = async |micros| {
        asker
            .ask_with(REPORT, json!({"at": instant(micros)}))
            .await
            .data()
    };
    let before = at(created - 1).await;
    for (micros, _) in states.iter().filter(|it| it.0 >= created) {
        assert_eq!(at(*micros).await, before);
    }
    assert_ne!(at(ahead).await, before);

    // The log's own filters go by each event's time, in whatever order those are.
    let times = "SELECT '' || happened_at FROM audit_events WHERE partner_id = 'acme'";
    let times = app.database.texts(times).await;
    let times = Vec::from_iter(times.iter().map(|it| it.parse::<i64>().unwrap()));
    let counts = "query($at: DateTime) {
        earlier: auditEvents(filter: {until: $at}) { totalCount }
        rest: auditEvents(filter: {since: $at}) { totalCount }
    }";
    for cut in states.iter().map(|it| it.0).chain([ahead, ahead + 1]) {
        let counted = asker.ask_with(counts, json!({"at": instant(cut)})).await;
        let earlier = times.iter().filter(|it| **it < cut).count();
        let expected = json!({"earlier": {"totalCount": earlier}, "rest": {"totalCount": times.len() - earlier}});
        assert_eq!(counted.data(), expected);
    }
}
