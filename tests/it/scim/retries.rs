//! A directory that does not know whether its write was stored sends it again.

use std::time::Duration;

use futures_util::future::join_all;
use sea_orm::{ConnectionTrait, TransactionTrait};
use serde_json::{Value, json};

use super::{Provider, id_of, lab, members, patch_of};
use crate::support::sample::*;
use crate::support::{App, Node};

#[tokio::test]
async fn a_group_that_is_posted_again_is_a_conflict() {
    let (app, provider) = lab().await;
    let group = |name, id| json!({"displayName": name, "externalId": id});
    let first = provider.create("Groups", group("Ops", "g1")).await;
    let before = app.export(PARTNER).await;
    let mut stale = group("Ops", "g1");
    stale["members"] = members(&["gone"]);
    for again in [group("Ops", "g1"), group(" oPS\u{200b}", "g1"), stale] {
        let error = provider.expect(409, "POST /Groups", again).await;
        assert_eq!(error["scimType"], "uniqueness");
        assert!(error["detail"].as_str().unwrap().contains(id_of(&first)));
    }
    assert_eq!(app.export(PARTNER).await, before);

    for other in [
        group("Ops", "G1"),
        group("Sales", "g1"),
        group("Ops", ""),
        group("Ops", ""),
    ] {
        provider.create("Groups", other).await;
    }
    let corp = Provider::issued_by(&app.admin().await, CORP).await;
    corp.create("Groups", group("Ops", "g1")).await;
    provider
        .expect(200, &format!("PUT {first}"), group("Ops", "g1"))
        .await;
    provider
        .expect(204, &format!("DELETE {first}"), Value::Null)
        .await;
    provider.create("Groups", group("Ops", "g1")).await;
}

#[tokio::test]
async fn of_posts_that_race_on_two_nodes_one_creates_the_group() {
    let (app, provider) = lab().await;
    let node = Node::start(&app.database, &[]);
    let elsewhere = provider.at(&node);
    for round in 0..5 {
        let group = json!({"displayName": "Ops", "externalId": format!("g{round}")});
        let posts = [&provider, &elsewhere].repeat(3).into_iter();
        let answers = join_all(posts.map(|it| it.send("POST /Groups", group.clone()))).await;
        let mut statuses = Vec::from_iter(answers.iter().map(|it| it.status));
        statuses.sort();
        assert_eq!(statuses, [201, 409, 409, 409, 409, 409]);
    }
    assert_eq!(
        provider
            .find("Groups", r#"displayName eq "Ops""#)
            .await
            .len(),
        5
    );
}

#[tokio::test]
async fn a_write_that_runs_out_of_time_is_a_503_and_may_yet_be_stored() {
    let (app, provider) = lab().await;
    let node = Node::start(&app.database, &["--request-timeout-ms", "1000"]);
    let other_program = app.database.connect().await;
    let lock = other_program.begin().await.unwrap();
    let write = "UPDATE partners SET revision = revision";
    lock.execute_unprepared(write).await.unwrap();

    let user = format!("/Users/{LAB_OPERATOR}");
    let off = json!([{"op": "replace", "value": {"active": false, "userName": "lab.admin"}}]);
    let request = format!("PATCH {user}");
    let error = provider
        .at(&node)
        .expect(503, &request, patch_of(off))
        .await;
    lock.rollback().await.unwrap();
    assert_eq!(
        (&error["status"], error.get("scimType")),
        (&json!("503"), None)
    );
    assert!(
        error["detail"]
            .as_str()
            .unwrap()
            .contains("may still be stored")
    );

    let stored = async {
        while provider.get(&user).await["active"] == true {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    };
    tokio::time::timeout(Duration::from_secs(20), stored)
        .await
        .unwrap();
}

#[tokio::test]
async fn a_stored_write_whose_answer_is_too_large_is_a_success() {
    let app = App::sample_with(|it| it.limits.query.max_answer_values = 15).await;
    let provider = Provider::issued_by(&app.admin().await, LAB).await;
    let group = json!({"displayName": "Ops", "members": members(&[LAB_OPERATOR, LAB_ADMIN])});
    let created = provider.expect(201, "POST /Groups", group).await;
    assert_eq!(
        (&created["displayName"], created.get("members")),
        (&json!("Ops"), None)
    );
    let read = format!("GET /Groups/{}", created["id"].as_str().unwrap());
    assert_eq!(
        provider.expect(400, &read, Value::Null).await["scimType"],
        "tooMany"
    );
}
