//! The caller table for the console, which reads like `table.txt`, and a walk through all its links.

use std::collections::BTreeSet;

use super::world::{World, directory};
use crate::console::Browser;
use crate::support::Actor;

/// A row with fields after the address is a `POST`.
const TABLE: &str = "
    root ada tess nina sam noah bad-key | call
    yes  yes yes  yes  yes yes  401     | signed-in
    yes  yes -    yes  -   -    401     | roles/view?id=n-run
    yes  yes -    yes  -   -    401     | roles/related?id=n-run&list=Devices
    yes  no  -    yes  -   -    401     | roles/edit?id=n-run
    yes  no  no   yes  no  no   401     | roles/new?tenant=north
    yes  no  no   yes  -   no   401     | roles/new?tenant=north version=0&name=New
    yes  no  -    yes  -   -    401     | roles/edit?id=n-run version=1&name=New
    yes  no  -    yes  yes -    401     | roles/edit?id=owner&holders=only version=1
    yes  no  -    no   no  -    401     | roles/edit?id=owner version=1&name=New
    yes  yes -    yes  -   -    401     | roles/holders?id=n-run
    yes  no  -    yes  -   -    401     | roles/end?id=n-run&group=n-staff
    yes  no  -    yes  -   -    401     | roles/end?id=n-run&group=n-staff step=review
    yes  no  -    -    yes -    401     | roles/end?id=owner&person=sam step=review
    yes  no  -    yes  -   -    401     | roles/delete?id=n-run version=1
    yes  yes yes  yes  yes yes  401     | my-access
    yes  yes yes  yes  yes yes  401     | overview
    yes  yes yes  yes  -   yes  401     | provisioning?tenant=north
    yes  no  no   no   no  no   401     | provisioning/new
    yes  no  no   no   no  no   401     | provisioning/new?tenant=north name=Entra
    yes  no  -    yes  -   -    401     | provisioning/revoke id=$provisioning
    yes  yes -    yes  -   -    401     | people/view?id=nora
    yes  no  no   yes  -   no   401     | people/new?tenant=north loginName=new
    yes  no  -    yes  -   -    401     | people/edit?id=nora version=1&loginName=new
    yes  no  -    yes  -   -    401     | people/switch?id=nora to=off
    yes  no  -    yes  -   -    401     | people/switch?id=nora
    yes  no  -    yes  -   -    401     | people/switch?id=nora to=resumed
    yes  no  -    no   -   -    401     | people/move?id=nora
    yes  no  -    -    -   -    401     | people/move?id=nora&tenant=south
    yes  no  -    -    -   -    401     | people/move?id=nora&tenant=south version=1
    yes  no  no   no   -   -    401     | devices/move?id=n1
    yes  no  -    -    -   -    401     | devices/move?id=n1&tenant=south version=1
    yes  no  -    yes  -   -    401     | people/delete?id=nora version=1
    yes  yes -    yes  -   -    401     | people/keys?id=nora
    yes  no  -    no   -   -    401     | people/issue-key?id=nora name=Laptop
    yes  no  -    yes  -   -    401     | people/revoke-key?id=nora key=$key
    yes  no  -    yes  -   -    401     | people/selected?do=delete&id=nora
    yes  no  -    yes  -   -    401     | people/selected?do=off id=nora
    yes  no  -    yes  -   -    401     | roles/selected?do=delete&id=n-run
    yes  yes yes  yes  yes yes  401     | find-client?for=people
    yes  no  -    yes  -   -    401     | groups/add?id=n-staff userIds=noah
    yes  no  -    yes  -   -    401     | groups/remove?id=n-staff other=nora
    yes  yes yes  yes  -   -    401     | devices/view?id=n1
    yes  no  yes  yes  -   -    401     | devices/edit?id=n1 version=1&type=SERVER
    yes  no  -    yes  -   -    401     | device-groups/add?id=n-side deviceIds=n1
    yes  no  -    yes  -   -    401     | credential-sets/edit?id=n-ssh version=1&name=New
    yes  no  -    yes  -   -    401     | permission-sets/edit?id=7 version=1&name=New&actions=a:b
    yes  no  no   yes  -   no   401     | clients/edit?id=north version=1&name=New
    yes  no  -    -    -   -    401     | clients/delete?id=spare version=1
    yes  yes -    yes  -   -    401     | check?step=check&person=nora&action=a:b&resource=device:n1
    yes  yes -    yes  -   -    401     | check?step=check&person=nora&action=scripts:run&resource=client:north
    yes  yes yes  yes  yes yes  401     | history?tenant=north&by=root
    yes  yes yes  yes  yes yes  401     | history?name=host
    -    -   -    -    -   -    401     | history?event=0
    yes  yes yes  yes  -   -    401     | review?resource=device:n1
    yes  yes -    yes  -   -    401     | review?person=nora
    yes  yes -    yes  -   -    401     | review/report.csv?person=nora";

#[tokio::test]
async fn every_caller_gets_what_the_table_says() {
    let mut rows = TABLE.trim().lines().map(|it| it.split_once('|').unwrap());
    let callers = Vec::from_iter(rows.next().unwrap().0.split_whitespace());
    let (mut world, mut wrong) = (World::new().await, Vec::new());
    for (cells, call) in rows {
        let (path, form) = call.trim().split_once(' ').unwrap_or((call.trim(), ""));
        let mut cells = Vec::from_iter(callers.iter().zip(cells.split_whitespace()));
        // Refusals go first, so that one comparison shows that none of them wrote.
        cells.sort_by_key(|(_, expected)| *expected == "yes");
        let mut untouched = Some(world.export().await);
        for (caller, expected) in cells {
            if let Some(before) = untouched.take_if(|_| expected == "yes") {
                assert_eq!(world.export().await, before, "{call}");
            }
            let actor = match *caller {
                "bad-key" => Actor::new(&world.app.url, "rg_bad"),
                user => world.actor(user).await,
            };
            let (browser, mut form) = (Browser::of(&actor).await, form.to_owned());
            if form.contains("$provisioning") {
                let issue = "issueProvisioningKey(tenantId: 'north') { key { id } }";
                let issued = world.call("root", issue).await.value();
                form = form.replace("$provisioning", issued["key"]["id"].as_str().unwrap());
            }
            if form.contains("$key") {
                let issued = world
                    .call("root", "issueApiKey(userId: 'nora') { key { id } }")
                    .await;
                form = form.replace("$key", issued.value()["key"]["id"].as_str().unwrap());
            }
            let fields = Vec::from_iter(form.split('&').filter_map(|it| it.split_once('=')));
            let page = match fields.is_empty() {
                true => browser.get(path).await,
                false => browser.save(path, &fields).await,
            };
            let cell = match page.status {
                200 | 303 => "yes".to_owned(),
                403 => "no".to_owned(),
                404 => "-".to_owned(),
                other => other.to_string(),
            };
            if cell != expected {
                wrong.push(format!("{caller} {call}: not {expected} but {cell}"));
            }
            if cell == "yes" && !fields.is_empty() {
                world.start_over().await;
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[tokio::test]
async fn every_link_opens_and_no_page_shows_a_hidden_name_or_runs_one_as_markup() {
    let marked = directory("msp")
        .to_string()
        .replace(r#"ame":""#, r#"ame":"<hostile a=\">"#);
    let world = World::of(&marked.parse().unwrap()).await;
    for (caller, hidden, least) in [
        ("ada", &[][..], 50),
        ("nina", &["South", "host-s1", "Technician", "Auditor"], 50),
        ("tess", &["South", "host-n3", "Staff", "Runner", "SSH"], 15),
        ("noah", &["South", "host-", "Staff", "Runner"], 3),
    ] {
        let browser = Browser::of(&world.actor(caller).await).await;
        let (mut seen, mut open) = (BTreeSet::new(), vec!["roles".to_owned()]);
        while let Some(path) = open.pop() {
            let page = browser.get(&path).await;
            assert_eq!(page.status, 200, "{caller} {path}");
            let is_html = page.header("content-type").starts_with("text/html");
            assert!(
                !is_html || !page.html.contains("<hostile"),
                "{caller} {path}"
            );
            for name in hidden {
                assert!(!page.html.contains(name), "{caller} sees {name} on {path}");
            }
            open.extend(
                page.links()
                    .into_iter()
                    .filter(|it| seen.insert(it.clone())),
            );
        }
        assert!(seen.len() >= least, "{caller} found only {seen:?}");
    }
}
