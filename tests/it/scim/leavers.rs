//! Nothing in a request holds back the removal in it.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use super::{Provider, give_role, id_of, lab, may_view, members, patch_of};
use crate::support::sample::*;
use crate::support::{App, Node, rolegraph};

const LAB_ESCALATION: &str = "USRGRP-13cfc012-bb01-bbe3-6ed9-c46a192d0567";
const STORED: &str = "Only what the request takes away was stored";

fn staff() -> String {
    format!("/Groups/{LAB_STAFF}")
}

fn on_members(op: &str, ids: &[&str]) -> Value {
    json!({"op": op, "path": "members", "value": members(ids)})
}

async fn restore_staff(provider: &Provider) {
    let both = on_members("replace", &[LAB_OPERATOR, LAB_ADMIN]);
    provider.patch(&staff(), json!([both])).await;
}

/// The ways to take the operator out of the staff while naming `other` too.
fn removals_naming(other: &str) -> Vec<(&'static str, u16, Value)> {
    let by_filter = json!({"op": "remove", "path": format!("members[value eq {LAB_OPERATOR:?}]")});
    let patches = [
        json!([on_members("Remove", &[other, LAB_OPERATOR])]),
        json!([
            on_members("Add", &[other]),
            on_members("Remove", &[LAB_OPERATOR])
        ]),
        json!([by_filter, on_members("add", &[other])]),
        json!([on_members("replace", &[other, LAB_ADMIN])]),
        json!([{"op": "replace", "value": {"members": members(&[LAB_ADMIN, other])}}]),
        json!([{"op": "remove", "path": "members"}, on_members("add", &[other, LAB_ADMIN])]),
    ];
    let whole = json!({"displayName": "Lab staff", "members": members(&[other, LAB_ADMIN])});
    let patches = patches.into_iter().map(|it| ("PATCH", 204, patch_of(it)));
    patches.chain([("PUT", 200, whole)]).collect()
}

#[tokio::test]
async fn a_leaver_goes_whoever_else_is_named_and_a_retry_succeeds_too() {
    let (app, provider) = lab().await;
    let admin = app.admin().await;
    give_role(&admin, LAB_STAFF).await;
    let deleted = provider.create("Users", json!({"userName": "gone"})).await;
    let delete = format!("DELETE {deleted}");
    provider.expect(204, &delete, Value::Null).await;
    let others = [
        id_of(&deleted),
        LAB_ESCALATION,
        LAB_STAFF,
        CORP_OPERATOR,
        PARTNER_STAFF,
    ];
    for (method, status, body) in others.into_iter().flat_map(removals_naming) {
        restore_staff(&provider).await;
        assert!(may_view(&admin, LAB_OPERATOR).await);
        for _ in 0..2 {
            let request = format!("{method} {}", staff());
            provider.expect(status, &request, body.clone()).await;
            assert_eq!(provider.members_of(&staff()).await, [LAB_ADMIN], "{body}");
        }
        assert!(!may_view(&admin, LAB_OPERATOR).await);
    }
}

#[tokio::test]
async fn a_member_that_is_a_group_is_always_skipped() {
    let (app, provider) = lab().await;
    let namesake = json!({"id": LAB_OPERATOR, "tenantId": LAB, "name": "Has a user's id"});
    let directory = json!({"partner": {"id": PARTNER}, "userGroups": [namesake]});
    app.import(&directory).await.unwrap();
    for nested in [
        json!({"value": LAB_ESCALATION}),
        json!({"value": "never sent", "type": "Group"}),
        json!({"value": LAB_OPERATOR, "type": "group"}),
        json!({"value": LAB_OPERATOR, "$ref": format!("../Groups/{LAB_OPERATOR}")}),
    ] {
        let list = json!([nested, {"value": LAB_ADMIN}]);
        let whole = json!({"displayName": "Outer", "members": list});
        let posted = provider.create("Groups", whole.clone()).await;
        let empty = json!({"displayName": "Empty"});
        let put = provider.create("Groups", empty.clone()).await;
        provider.expect(200, &format!("PUT {put}"), whole).await;
        let patched = provider.create("Groups", empty).await;
        let add = json!([{"op": "Add", "path": "members", "value": list}]);
        provider.patch(&patched, add).await;
        for group in [posted, put, patched] {
            assert_eq!(provider.members_of(&group).await, [LAB_ADMIN], "{nested}");
        }
        let remove = json!([{"op": "Remove", "path": "members", "value": list}]);
        restore_staff(&provider).await;
        provider.patch(&staff(), remove).await;
        assert_eq!(provider.members_of(&staff()).await, [LAB_OPERATOR]);
    }
}

#[tokio::test]
async fn only_adding_an_unknown_member_is_refused_and_another_tenants_looks_the_same() {
    let (app, provider) = lab().await;
    let before = app.export(PARTNER).await;
    let mut answers = Vec::new();
    for id in ["nobody", CORP_OPERATOR, DISPATCHER, PARTNER_STAFF] {
        let add = on_members("add", &[LAB_OPERATOR, LAB_STAFF, id]);
        let rename = json!({"op": "replace", "path": "displayName", "value": "New"});
        let patch = format!("PATCH /Groups/{LAB_ESCALATION}");
        for (request, body) in [
            (
                "POST /Groups",
                json!({"displayName": "New", "members": add["value"]}),
            ),
            (&patch, patch_of(json!([add]))),
            (
                &patch,
                patch_of(json!([rename, on_members("remove", &[]), add])),
            ),
        ] {
            let error = provider.expect(400, request, body).await;
            answers.push(error["detail"].as_str().unwrap().replace(id, "ID"));
        }
    }
    answers.dedup();
    assert_eq!(answers, [r#"members: user "ID" was not found"#]);
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn a_member_whom_another_node_deletes_meanwhile_holds_nothing_back() {
    let (app, provider) = lab().await;
    let node = Node::start(&app.database, &[]);
    let elsewhere = provider.at(&node);
    for round in 0..10 {
        restore_staff(&provider).await;
        let user = json!({"userName": format!("user{round}")});
        let user = provider.create("Users", user).await;
        let swap = json!([on_members("replace", &[LAB_ADMIN, id_of(&user)])]);
        let (delete, patch) = (format!("DELETE {user}"), format!("PATCH {}", staff()));
        tokio::join!(
            elsewhere.expect(204, &delete, Value::Null),
            provider.expect(204, &patch, patch_of(swap)),
        );
        assert_eq!(provider.members_of(&staff()).await, [LAB_ADMIN]);
    }
}

#[tokio::test]
async fn a_group_request_that_is_refused_still_takes_its_leaver_out_and_nothing_else() {
    let (_app, provider) = lab().await;
    let joiner = provider.create("Users", json!({"userName": "new"})).await;
    let (joiner, long) = (id_of(&joiner), "x".repeat(256));
    let scan = format!("members[{}]", [r#"value co "z""#; 11].join(" or "));
    let rest = [
        on_members("add", &[joiner]),
        json!({"op": "add", "path": "externalId", "value": "new"}),
        // Whoever is put back stays.
        on_members("remove", &[LAB_OPERATOR, LAB_ADMIN]),
        on_members("add", &[LAB_ADMIN]),
    ];
    let patches = [
        json!({"op": "replace", "path": "displayName", "value": long}),
        json!({"op": "remove", "path": "displayName"}),
        json!({"op": "move"}),
        json!({"op": "add", "path": "members[", "value": []}),
        json!({"op": "add", "path": "members", "value": [{"display": "x"}]}),
        json!({"op": "remove", "path": "members[display eq \"x\"]"}),
        json!({"op": "remove", "path": scan}),
    ];
    let after = |fault: Value| patch_of(Value::from_iter([fault].into_iter().chain(rest.clone())));
    let patches = patches.into_iter().map(|it| ("PATCH", after(it)));
    let stay = members(&[LAB_ADMIN, joiner]);
    let swap = json!({"op": "replace", "path": format!("members[value eq {LAB_OPERATOR:?}]"), "value": stay});
    let others = [
        ("PATCH", patch_of(json!([swap]))),
        ("PUT", json!({"members": stay})),
        ("PUT", json!({"displayName": long, "members": stay})),
        (
            "PUT",
            json!({"displayName": "New", "members": [{"value": null}, stay[0], stay[1]]}),
        ),
    ];
    let mut expected = provider.get(&staff()).await;
    expected["members"].as_array_mut().unwrap().remove(0);
    for (method, body) in patches.chain(others) {
        restore_staff(&provider).await;
        let request = format!("{method} {}", staff());
        let error = provider.expect(400, &request, body.clone()).await;
        assert_eq!(provider.get(&staff()).await, expected, "{body}");
        assert!(error["detail"].as_str().unwrap().ends_with(STORED));
    }

    // Neither a list that is left out nor one that cannot be read says who leaves.
    for body in [
        json!({}),
        json!({"displayName": long}),
        json!({"displayName": "New", "members": [{"display": "x"}]}),
    ] {
        let error = provider
            .expect(400, &format!("PUT {}", staff()), body)
            .await;
        assert_eq!(provider.get(&staff()).await, expected);
        assert!(!error["detail"].as_str().unwrap().contains(STORED));
    }
}

#[tokio::test]
async fn a_user_request_that_is_refused_still_switches_off_and_never_on() {
    let (app, provider) = lab().await;
    let admin = app.admin().await;
    give_role(&admin, LAB_STAFF).await;
    let user = format!("/Users/{LAB_OPERATOR}");
    let (patch, put) = (format!("PATCH {user}"), format!("PUT {user}"));
    let set = |path: &str, value: Value| json!({"op": "Replace", "path": path, "value": value});
    let requests = |active: bool| {
        let with = |fault| {
            patch_of(json!([
                set("name.givenName", "New".into()),
                fault,
                set("active", active.into())
            ]))
        };
        [
            (
                409,
                patch.clone(),
                with(set("userName", "dispatcher".into())),
            ),
            (
                400,
                patch.clone(),
                with(set("userName", "x".repeat(256).into())),
            ),
            (400, patch.clone(), with(set("externalId", "a\0".into()))),
            (400, patch.clone(), with(set("name", 5.into()))),
            (400, patch.clone(), with(set("emails[type", "a".into()))),
            (
                400,
                patch.clone(),
                with(json!({"op": "remove", "path": "userName"})),
            ),
            (
                400,
                format!("{patch}?attributes=a%5B"),
                with(set("title", "T".into())),
            ),
            (
                409,
                put.clone(),
                json!({"userName": "lab.admin", "active": active}),
            ),
            (400, put.clone(), json!({"active": active})),
        ]
    };
    let mut expected = provider.get(&user).await;
    expected["active"] = false.into();
    for (off, on) in requests(false).into_iter().zip(requests(true)) {
        provider
            .patch(&user, json!([set("active", true.into())]))
            .await;
        assert!(may_view(&admin, &user).await);
        for ((status, request, body), switches_off) in [(off, true), (on, false)] {
            let error = provider.expect(status, &request, body.clone()).await;
            assert_eq!(provider.get(&user).await, expected, "{body}");
            assert_eq!(
                error["detail"].as_str().unwrap().ends_with(STORED),
                switches_off
            );
            assert!(!may_view(&admin, &user).await);
        }
    }
}

#[tokio::test]
async fn a_refused_request_is_no_way_past_the_tenant_or_the_last_administrator() {
    let app = App::sample().await;
    let provider = Provider::issued_by(&app.admin().await, PARTNER).await;
    let before = app.export(PARTNER).await;
    for (status, user) in [(400, ADMIN), (404, LAB_ADMIN), (404, "nobody")] {
        let request = format!("PUT /Users/{user}");
        let error = provider
            .expect(status, &request, json!({"active": false}))
            .await;
        assert!(!error["detail"].as_str().unwrap().contains(STORED));
    }
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn each_skip_is_logged_and_an_id_cannot_forge_a_line() {
    let (app, provider) = lab().await;
    let mut node = Node::of(
        rolegraph(&app.database)
            .args([
                "serve",
                "--listen",
                "127.0.0.1:0",
                "--log",
                "rolegraph=info",
            ])
            .env("NO_COLOR", "1")
            .stderr(Stdio::piped()),
    );
    let provider = provider.at(&node);
    let log = BufReader::new(node.process.stderr.take().unwrap());
    let mut lines = log.lines().map(Result::unwrap);
    let mut logged_for = async |status, operations| {
        let request = format!("PATCH {}", staff());
        provider
            .expect(status, &request, patch_of(operations))
            .await;
        let own = lines.by_ref().take_while(|it| !it.contains("route="));
        Vec::from_iter(own.filter(|it| it.contains("WARN")))
    };

    let (forged, long) = ("a\nWARN forged\u{1b}[0m", "y".repeat(5_000));
    let logged = logged_for(
        204,
        json!([
            {"op": "add", "path": "members", "value": [{"value": "far", "type": "Group"}]},
            on_members("add", &[LAB_ESCALATION, CORP_OPERATOR, forged, &long]),
            on_members("remove", &[LAB_OPERATOR, "gone"]),
        ]),
    )
    .await;
    let expected = [
        ("far", "group"),
        (CORP_OPERATOR, "unknown"),
        (LAB_ESCALATION, "group"),
        (forged, "unknown"),
        (&long[..128], "unknown"),
        ("gone", "unknown"),
    ];
    assert_eq!(logged.len(), expected.len(), "{logged:#?}");
    for (line, (member, reason)) in logged.iter().zip(expected) {
        let fields = format!(
            "tenant={LAB:?} group={LAB_STAFF:?} member={member:?} reason={reason:?} total=6"
        );
        assert!(
            line.contains("member skipped request_id=") && line.ends_with(&fields),
            "{line}"
        );
    }

    let again = json!([on_members("remove", &[LAB_OPERATOR])]);
    assert_eq!(logged_for(204, again).await, [""; 0]);
    let faulty = json!([on_members("remove", &[LAB_ADMIN]), {"op": "move"}]);
    let logged = logged_for(400, faulty).await;
    assert!(
        logged.len() == 1 && logged[0].contains("only the removal"),
        "{logged:?}"
    );
    let many = Vec::from_iter((0..150).map(|n| json!({"value": format!("gone{n}")})));
    let replace = json!([{"op": "replace", "path": "members", "value": many}]);
    let logged = logged_for(204, replace).await;
    assert!(
        logged.len() == 100 && logged[0].ends_with("total=150"),
        "{logged:?}"
    );
}
