//! A large file is checked and written in batches, and still judged and stored as a whole.

use serde_json::{Value, json};

use super::{assert_fails, export, exported, file, import, sample_database};
use crate::support::sample::*;
use crate::support::{Database, Run, rolegraph};

/// A batch ends at a megabyte, which an ignored field fills.
fn padded(mut record: Value) -> Value {
    record["padding"] = "x".repeat(1 << 20).into();
    record
}

fn user(id: &str, login: &str) -> Value {
    padded(json!({"id": id, "tenantId": LAB, "loginName": login}))
}

fn role(id: &str, name: &str) -> Value {
    padded(json!({"id": id, "tenantId": LAB, "name": name}))
}

fn named(a: &str, b: &str) -> String {
    file(json!({"users": [user("a", a), user("b", b)], "roles": [role("a", a), role("b", b)]}))
}

async fn event_count(database: &Database) -> String {
    let count =
        "SELECT count(*) || ' ' || max(revision) || ' ' || count(DISTINCT stamp) FROM audit_events";
    database.texts(count).await.remove(0)
}

#[tokio::test]
async fn names_and_ids_are_compared_across_batches() {
    let database = sample_database().await;
    import(&database, named("day", "night")).ok();
    import(&database, named("night", "day")).ok();
    assert_eq!(exported(&database, "roles", "a")["name"], "night");
    assert_eq!(exported(&database, "users", "b")["loginName"], "day");

    let before = export(&database);
    let taken = |place| {
        [
            format!("users[{place}]"),
            format!("roles[{place}]"),
            "2 problems".to_owned(),
        ]
    };
    for (a, b, place) in [("DAY", "day", 0), ("night", "NIGHT", 1), ("new", "New", 1)] {
        let words = taken(place);
        assert_fails(
            &import(&database, named(a, b)),
            &words.each_ref().map(String::as_str),
        );
    }
    let twice = file(json!({"users": [user("c", "one"), user("c", "two")]}));
    assert_fails(
        &import(&database, twice),
        &["1 problem", "users[1]", "an earlier record"],
    );
    assert_eq!(export(&database), before);
}

#[tokio::test]
async fn a_fault_in_the_last_batch_stores_nothing_and_a_right_file_has_one_unbroken_log() {
    let database = sample_database().await;
    let (before, events) = (export(&database), event_count(&database).await);
    let sections = |holder: &str| {
        let mut last = role("last", "Last");
        last["users"] = json!([{"id": "a"}, {"id": holder}]);
        last["deviceGroups"] = json!([{"id": "child"}]);
        // Sections and parents may come in any order.
        file(json!({
            "roles": [role("first", "First"), last],
            "deviceGroups": [
                padded(json!({"id": "child", "clientUniqueId": LAB, "name": "Child", "parent": {"id": "top"}})),
                {"id": "top", "clientUniqueId": LAB, "name": "Top"},
            ],
            "users": [user("a", "a"), user("b", "b")],
        }))
    };
    assert_fails(
        &import(&database, sections("nobody")),
        &["1 problem", "roles[1]"],
    );
    assert_eq!(
        (export(&database), event_count(&database).await),
        (before, events.clone())
    );

    assert!(import(&database, sections("b")).ok().contains("6 created"));
    let total = events.split(' ').next().unwrap().parse::<usize>().unwrap() + 6;
    assert_eq!(
        event_count(&database).await,
        format!("{total} {total} {total}")
    );
    assert_eq!(
        exported(&database, "roles", "last")["users"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[tokio::test]
async fn a_user_may_move_if_a_later_batch_takes_them_out_of_their_role() {
    let database = sample_database().await;
    let desk =
        |users: Value| json!({"id": "desk", "tenantId": LAB, "name": "Desk", "users": users});
    import(
        &database,
        file(json!({"users": [user("a", "a")], "roles": [desk(json!([{"id": "a"}]))]})),
    )
    .ok();
    let moved = padded(json!({"id": "a", "tenantId": CORP, "loginName": "a"}));
    let with =
        |desk: Value| file(json!({"users": [moved], "roles": [role("other", "Other"), desk]}));
    assert_fails(
        &import(&database, with(desk(json!([{"id": "a"}])))),
        &["1 problem", "roles[1]"],
    );
    import(&database, with(desk(json!([])))).ok();
    assert_eq!(exported(&database, "users", "a")["tenantId"], CORP);
}

#[test]
fn a_long_file_is_decoded_to_its_end_even_without_a_temporary_folder() {
    // A connection to PostgreSQL may need that folder itself.
    let database = Database::sqlite();
    database.run(&["import", PATH]).ok();
    let users = (0..3).map(|n| {
        let mut user = user(&format!("u{n}"), &format!("😀 {n}"));
        user["padding"] = "é😀".repeat(200_000).into();
        user
    });
    let text = file(json!({"users": Vec::from_iter(users)}));
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    assert!(import(&database, utf16).ok().contains("3 created"));

    std::fs::write(database.folder().join("in.json"), &text).unwrap();
    let mut homeless = rolegraph(&database);
    homeless.env("TMPDIR", database.folder().join("missing"));
    assert!(
        Run::of(homeless.args(["import", "in.json"]))
            .ok()
            .contains("0 created, 0 replaced")
    );

    let damaged = [b"\n\n", &text.as_bytes()[..text.len() - 1], b"\n\xff}"].concat();
    assert_fails(&import(&database, damaged), &["line 4 is not valid UTF-8"]);
}
