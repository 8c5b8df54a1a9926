//! A form that is sent again does nothing new.

use futures_util::future::join_all;
use serde_json::json;

use super::Browser;
use crate::nodes::populate;
use crate::support::sample::*;
use crate::support::{Actor, App, Database, Node};

const NEW_GROUP: &str = "groups/new?tenant=client_8";

async fn groups_called(database: &Database, name: &str) -> usize {
    let select = format!("SELECT id FROM user_groups WHERE name = '{name}'");
    database.texts(&select).await.len()
}

#[tokio::test(flavor = "multi_thread")]
async fn two_nodes_get_one_form_at_once_and_a_copy_of_the_partner_knows_it_too() {
    let (database, other) = (Database::new().await, Database::new().await);
    let secret = populate(&database);
    let nodes = [(); 2].map(|()| Node::start(&database, &[]));
    let here = Browser::of(&Actor::new(&nodes[0].url, &secret)).await;
    let at = |node: &Node| Browser {
        url: node.url.clone(),
        ..here.clone()
    };
    let browsers = [at(&nodes[0]), at(&nodes[1])];
    let once = here.get(NEW_GROUP).await.field("once");
    let form = [("once", once.as_str()), ("name", "Night")];
    let sent = (browsers.iter().cycle().take(8)).map(|it| it.post(NEW_GROUP, &form));
    let answers = join_all(sent).await;
    for answer in &answers {
        assert_eq!(answer.header("location"), answers[0].header("location"));
        assert!(here.follow(answer).await.html.contains("Created."));
    }
    assert_eq!(groups_called(&database, "Night").await, 1);

    let copy = ["copy", "--partner", PARTNER, "--to", &other.url];
    database.run(&copy).ok();
    let node = Node::start(&other, &[]);
    let again = at(&node).post(NEW_GROUP, &form).await;
    assert_eq!(again.header("location"), answers[0].header("location"));
}

#[tokio::test]
async fn each_kind_of_form_leads_where_it_led_and_writes_no_second_event() {
    let app = App::sample().await;
    let browser = Browser::of(&app.admin().await).await;
    let events = "SELECT partner_id FROM audit_events";
    let forms: [(String, &[(&str, &str)]); 7] = [
        ("people/new?tenant=client_8".into(), &[("loginName", "new")]),
        (
            "roles/new?tenant=client_8".into(),
            &[("version", "0"), ("name", "R")],
        ),
        (
            format!("groups/edit?id={LAB_STAFF}"),
            &[("version", "1"), ("name", "N")],
        ),
        (
            "permission-sets/edit?id=14".into(),
            &[("version", "1"), ("name", "N")],
        ),
        (
            format!("devices/move?id={LAB_SWITCH}&tenant={CORP}"),
            &[("version", "1")],
        ),
        (
            format!("devices/delete?id={LAB_DESKTOP}"),
            &[("version", "1")],
        ),
        (
            format!("clients/delete?id={CORP}"),
            &[("version", "1"), ("confirmation", "Example Corp")],
        ),
    ];
    for (path, fields) in forms {
        let mut fields = [fields, &[("once", "a")]].concat();
        let digest;
        let mut first = browser.post(&path, &fields).await;
        if first.status == 200 {
            digest = first.field("reviewed");
            fields.extend([("step", "save"), ("reviewed", digest.as_str())]);
            first = browser.post(&path, &fields).await;
        }
        assert_eq!(first.status, 303, "{path}: {}", first.html);
        let written = app.database.texts(events).await.len();
        let second = browser.post(&path, &fields).await;
        assert_eq!(second.status, 303, "{path}: {}", second.html);
        assert_eq!(second.header("location"), first.header("location"));
        assert_eq!(second.cookie(), first.cookie(), "{path}");
        assert_eq!(app.database.texts(events).await.len(), written, "{path}");
    }
}

#[tokio::test]
async fn a_late_repeat_of_several_writes_undoes_nothing_and_says_so() {
    let app = App::sample().await;
    let browser = Browser::of(&app.admin().await).await;
    let mut groups = Vec::new();
    for name in ["One", "Two"] {
        let created = browser.post(NEW_GROUP, &[("name", name)]).await;
        let (_, id) = created.header("location").split_once("id=").unwrap();
        groups.push(id.to_owned());
    }
    let [add, remove] = ["add", "remove"].map(|it| format!("people/{it}?id={LAB_ADMIN}"));
    let form = [
        ("once", "a"),
        ("userGroupIds", groups[0].as_str()),
        ("userGroupIds", groups[1].as_str()),
    ];
    assert_eq!(browser.post(&add, &form).await.status, 303);
    let removed = browser
        .post(&remove, &[("other", groups[1].as_str())])
        .await;
    assert_eq!(removed.status, 303);
    let before = app.export(PARTNER).await;
    let page = browser.follow(&browser.post(&add, &form).await).await;
    assert!(page.html.contains("nothing was done now"));
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn a_write_that_changed_nothing_is_not_made_later() {
    let app = App::sample().await;
    let browser = Browser::of(&app.admin().await).await;
    let path = format!("people/switch?id={LAB_OPERATOR}");
    let resume = [("once", "a"), ("to", "resumed")];
    assert_eq!(browser.post(&path, &resume).await.status, 303);
    assert_eq!(browser.post(&path, &[("to", "off")]).await.status, 303);
    let before = app.export(PARTNER).await;
    assert_eq!(browser.post(&path, &resume).await.status, 303);
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn a_receipt_is_for_one_caller_one_request_and_one_day_and_holds_no_secret() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let (path, form) = (
        format!("people/issue-key?id={LAB_OPERATOR}"),
        [("once", "a")],
    );
    let issues = async |browser: &Browser, form: &[(&str, &str)]| {
        let html = browser.post(&path, form).await.html;
        let secret = html.split_once(">rg_").map(|it| it.1.split('<').next());
        secret.flatten().map(str::to_owned)
    };
    let browser = Browser::of(&admin).await;
    let secret = issues(&browser, &form).await.unwrap();
    let stored = app.database.texts("SELECT outcome FROM receipts").await;
    let hashes = app.database.texts("SELECT secret_hash FROM api_keys").await;
    assert!(!stored[0].contains(&secret) && !hashes.iter().any(|it| stored[0].contains(it)));

    assert_eq!(issues(&Browser::of(&admin).await, &form).await, None);
    let role = json!({"name": "Own", "users": [{"id": LAB_OPERATOR}], "permissions": [{"id": 20}]});
    admin.create_role(LAB, role).await.id();
    let operator = Browser::of(&app.actor(LAB_OPERATOR).await).await;
    assert!(issues(&operator, &form).await.is_some());
    let changed = [("once", "a"), ("name", "Other")];
    assert!(issues(&browser, &changed).await.is_some());

    // The console makes the key from the request, so only this way can they differ.
    let another = "UPDATE receipts SET fingerprint = 'another'";
    app.database.execute(another).await;
    let page = browser.post(&path, &form).await;
    assert!(page.status == 409 && page.html.contains("used for another request"));

    app.set_time("2030-01-02T00:00:01Z");
    assert!(issues(&Browser::of(&admin).await, &form).await.is_some());
    let left = app.database.texts("SELECT step FROM receipts").await;
    assert_eq!(left.len(), 1);
}
