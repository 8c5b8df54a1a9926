//! The cookie, and the defences against other sites.

use reqwest::Method;
use serde_json::json;

use super::{Browser, Page};
use crate::support::sample::{ADMIN, PARTNER};
use crate::support::{Actor, App, Node};

const USER: &str = "USR0000000014";

#[tokio::test]
async fn without_a_session_every_address_shows_only_the_sign_in_form() {
    let app = App::sample().await;
    let browser = Browser::at(&app.url);
    for path in [
        "",
        "roles",
        "people/view?id=USR0000000001",
        "review/report.csv",
        "demo?key=",
        "typo",
    ] {
        let page = browser.get(path).await;
        assert_eq!(page.status, 401, "{path}");
        assert!(page.html.contains("<h1>Sign in</h1>") && !page.html.contains("<nav"));
        let policy = page.header("content-security-policy");
        assert!(policy.contains("default-src 'none'") && policy.contains("frame-ancestors 'none'"));
        assert!(!policy.contains("unsafe"));
    }
    let with_key = app.admin().await.request(Method::GET, "/console/roles");
    assert_eq!(Page::of(with_key).await.status, 401);
}

#[tokio::test]
async fn the_cookie_is_guarded_holds_no_key_and_opens_only_the_console() {
    let app = App::sample().await;
    let (admin, stranger) = (app.admin().await, Browser::at(&app.url));
    let form = || {
        stranger.form(
            "sign-in",
            &[("key", &admin.secret), ("next", "//elsewhere.example")],
        )
    };
    let (plain, secure) = (
        Page::of(form()).await,
        Page::of(form().header("x-forwarded-proto", "https")).await,
    );
    let cookie = plain.header("set-cookie");
    assert!(
        cookie.contains("; HttpOnly; SameSite=Lax; Path=/console; Max-Age=28800"),
        "{cookie}"
    );
    assert!(!cookie.contains(&admin.secret[admin.secret.len() - 20..]));
    assert!(secure.header("set-cookie").contains("; Secure"));
    assert_eq!(plain.header("location"), "/console");

    let browser = Browser::of(&admin).await;
    let query = json!({"query": "{ viewer { id } }"});
    assert_eq!(
        Page::of(browser.request(Method::POST, "/graphql").json(&query))
            .await
            .status,
        401
    );
    let as_key = Actor::new(&app.url, browser.cookie.split_once('=').unwrap().1);
    assert_eq!(
        as_key.ask("{ viewer { id } }").await.code(),
        "UNAUTHENTICATED"
    );
    assert_eq!(Browser::of(&as_key).await.cookie, "");
    let cookie = format!("rolegraph_session={}", admin.secret);
    assert_eq!(Browser { cookie, ..browser }.get("roles").await.status, 401);
}

#[tokio::test]
async fn a_session_ends_with_sign_out_revocation_deactivation_or_time() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let switch = |active| {
        format!(r#"mutation {{ updateUser(id: "{USER}", input: {{active: {active}}}) {{ id }} }}"#)
    };
    for end in ["sign-out", "revocation", "deactivation", "time"] {
        let issued = admin
            .ask(&format!(
                r#"mutation {{ issueApiKey(userId: "{USER}") {{ secret key {{ id }} }} }}"#
            ))
            .await
            .value();
        let browser = Browser::of(&Actor::new(&app.url, issued["secret"].as_str().unwrap())).await;
        assert_eq!(browser.get("roles").await.status, 200, "{end}");
        match end {
            "sign-out" => assert_eq!(browser.post("sign-out", &[]).await.status, 303),
            "revocation" => {
                admin
                    .ask(&format!(
                        "mutation {{ revokeApiKey(id: {}) {{ id }} }}",
                        issued["key"]["id"]
                    ))
                    .await
                    .data();
            }
            "deactivation" => {
                admin.ask(&switch(false)).await.data();
                admin.ask(&switch(true)).await.data();
            }
            _ => app.set_time("2030-01-01T08:00:00Z"),
        }
        assert_eq!(browser.get("roles").await.status, 401, "{end}");
    }
}

/// With ROLEGRAPH_TEST_POSTGRES_URL, the nodes share PostgreSQL.
#[tokio::test]
async fn a_session_ends_at_once_on_the_other_node_in_every_way() {
    let app = App::sample().await;
    let nodes = [(); 2].map(|()| Node::start(&app.database, &[]));
    let admin = Actor::new(&nodes[0].url, &app.actor_of(PARTNER, ADMIN).await.secret);
    let change = async |call: &str| admin.ask(&format!("mutation {{ {call} }}")).await.value();
    let switch =
        |active| format!(r#"updateUser(id: "{USER}", input: {{active: {active}}}) {{ id }}"#);
    for end in [
        "sign-out",
        "revocation",
        "deactivation",
        "crowding",
        "deletion",
    ] {
        let issued = change(&format!(
            r#"issueApiKey(userId: "{USER}") {{ secret key {{ id }} }}"#
        ))
        .await;
        let user = Actor::new(&nodes[0].url, issued["secret"].as_str().unwrap());
        let here = Browser::of(&user).await;
        let there = Browser {
            url: nodes[1].url.clone(),
            ..here.clone()
        };
        // The other node now has the user and the key in its cache.
        assert_eq!(there.get("roles").await.status, 200, "{end}");
        match end {
            "sign-out" => assert_eq!(here.post("sign-out", &[]).await.status, 303),
            "revocation" => {
                change(&format!(
                    "revokeApiKey(id: {}) {{ id }}",
                    issued["key"]["id"]
                ))
                .await;
            }
            "deactivation" => {
                change(&switch(false)).await;
                assert_eq!(there.get("roles").await.status, 401);
                change(&switch(true)).await;
            }
            "crowding" => {
                for _ in 0..20 {
                    here.post("sign-in", &[("key", &user.secret)]).await;
                }
            }
            _ => {
                change(&format!(r#"deleteUser(id: "{USER}")"#)).await;
            }
        }
        assert_eq!(there.get("roles").await.status, 401, "{end}");
        let held = there.post("groups/new", &[("name", "Late")]).await;
        assert_eq!(held.status, 401, "{end}");
        assert_eq!(held.field("name"), "Late", "{end}");
    }
}

#[tokio::test]
async fn a_write_needs_this_sessions_token_from_this_site() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let (browser, other) = (
        Browser::of(&admin).await,
        Browser::of(&app.actor(USER).await).await,
    );
    let (path, before) = (
        format!("people/switch?id={USER}&to=off"),
        app.export(PARTNER).await,
    );
    let with_token = |token: &str| {
        Browser {
            token: token.to_owned(),
            ..browser.clone()
        }
        .form(&path, &[])
    };
    for request in [
        with_token(""),
        with_token(&other.token),
        with_token(&browser.token).header("sec-fetch-site", "same-site"),
        with_token(&browser.token).header("origin", "http://elsewhere.example"),
        browser
            .form("sign-in", &[("key", &admin.secret)])
            .header("sec-fetch-site", "cross-site"),
    ] {
        assert_eq!(Page::of(request).await.status, 403);
    }
    assert_eq!(
        browser
            .get(&format!("{path}&token={}", browser.token))
            .await
            .status,
        200
    );
    assert_eq!(app.export(PARTNER).await, before, "a GET only asks");
    assert_eq!(browser.post(&path, &[]).await.status, 303);
    assert_ne!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn a_setting_turns_it_off() {
    let app = App::sample().await;
    let node = Node::start(&app.database, &["--no-console"]);
    let browser = Browser::at(&node.url);
    assert_eq!(browser.get("roles").await.status, 404);
    assert_eq!(browser.post("sign-in", &[]).await.status, 404);
}
