//! Forms that outlive their session.

use super::{Browser, Page};
use crate::support::App;
use crate::support::sample::*;

/// The page of `old`, in a browser that now has the session of `new`.
fn old_tab(old: &Browser, new: &Browser) -> Browser {
    Browser {
        token: old.token.clone(),
        ..new.clone()
    }
}

#[tokio::test]
async fn no_form_of_an_earlier_session_writes_and_each_comes_back_with_the_new_token() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let (old, new) = (Browser::of(&admin).await, Browser::of(&admin).await);
    let before = app.export(PARTNER).await;
    let fields = [
        ("version", "1"),
        ("step", "save"),
        ("name", "Typed"),
        ("loginName", "Typed"),
        ("reason", "Typed"),
        ("userIds", LAB_ADMIN),
        ("other", LAB_OPERATOR),
    ];
    for (path, shown) in [
        (format!("groups/new?tenant={LAB}"), "Typed"),
        (format!("roles/new?tenant={LAB}"), "Typed"),
        (format!("permission-sets/new?tenant={LAB}"), "Typed"),
        (format!("people/edit?id={LAB_OPERATOR}"), "Typed"),
        (format!("roles/edit?id={ADMIN_ROLE}"), "Typed"),
        (format!("people/issue-key?id={LAB_OPERATOR}"), "Typed"),
        (format!("people/switch?id={LAB_OPERATOR}&to=off"), "Typed"),
        (format!("provisioning/new?tenant={LAB}"), "Typed"),
        (format!("people/delete?id={LAB_OPERATOR}"), "Delete"),
        (
            format!("devices/move?id={LAB_SWITCH}&tenant={CORP}"),
            "Move",
        ),
        (format!("groups/add?id={LAB_STAFF}"), LAB_ADMIN),
        (format!("groups/remove?id={LAB_STAFF}"), LAB_OPERATOR),
    ] {
        let page = old_tab(&old, &new).post(&path, &fields).await;
        let main = page.html.split_once("<main").unwrap().1;
        for text in ["You signed in again", shown, &new.token] {
            assert!(main.contains(text), "{path} lacks {text}: {main}");
        }
        assert!(
            !main.contains("nothing was saved: send"),
            "{path} tried to write"
        );
        assert_eq!(app.export(PARTNER).await, before, "{path}");
    }
}

#[tokio::test]
async fn a_held_form_has_no_secret_and_comes_back_only_to_its_user_from_this_site() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let (old, path) = (
        Browser::of(&admin).await,
        format!("groups/new?tenant={LAB}"),
    );
    old.post("sign-out", &[]).await;
    let (before, fields) = (app.export(PARTNER).await, [("name", "\"><b>Typed")]);
    let from_elsewhere = |browser: &Browser| {
        Page::of(
            browser
                .form(&path, &fields)
                .header("sec-fetch-site", "cross-site"),
        )
    };
    assert!(!from_elsewhere(&old).await.html.contains("Typed"));

    let held = old.post(&path, &fields).await;
    assert_eq!(held.status, 401);
    assert_eq!(held.field("name"), "&quot;&gt;&lt;b&gt;Typed");
    assert!(!held.html.contains(old.token.split_once('.').unwrap().1));
    let held = Browser {
        token: held.field("token"),
        ..old
    };
    let own = old_tab(&held, &Browser::of(&admin).await);
    let other = old_tab(&held, &Browser::of(&app.actor(LAB_ADMIN).await).await);
    for refused in [other.post(&path, &fields).await, from_elsewhere(&own).await] {
        assert_eq!(refused.status, 403);
        assert!(!refused.html.contains("Typed"));
    }
    assert!(own.post(&path, &fields).await.html.contains("Typed"));
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn a_large_form_is_held_whole_up_to_the_limit_on_a_body() {
    let app = App::sample_with(|it| it.limits.max_body_bytes = 1 << 20).await;
    let browser = Browser::of(&app.admin().await).await;
    browser.post("sign-out", &[]).await;
    let fields = vec![("devices", LAB_SWITCH); 20_000];
    let held = browser.post("roles/new", &fields).await;
    assert_eq!(held.html.matches(LAB_SWITCH).count(), fields.len());
    let too_long = "x".repeat(1 << 20);
    let refused = browser.post("roles/new", &[("name", &too_long)]).await;
    assert!(refused.html.contains("<h1>Sign in</h1>"));
}

#[tokio::test]
async fn an_old_tab_signs_out_only_if_the_browser_says_that_it_is_the_consoles() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let (old, new) = (Browser::of(&admin).await, Browser::of(&admin).await);
    let sign_out = || old_tab(&old, &new).form("sign-out", &[]);
    for request in [
        sign_out(),
        sign_out().header("sec-fetch-site", "same-site"),
        sign_out().header("origin", "http://elsewhere.example"),
    ] {
        assert_eq!(Page::of(request).await.status, 403);
        assert_eq!(new.get("check").await.status, 200);
    }
    // The second time, there is no session left to end.
    for _ in 0..2 {
        let answer = Page::of(sign_out().header("sec-fetch-site", "same-origin")).await;
        assert_eq!(answer.cookie(), "rolegraph_session=");
        assert_eq!(new.get("check").await.status, 401);
    }
}

#[tokio::test]
async fn a_form_that_was_carried_out_in_an_earlier_session_is_not_offered_again() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let (old, new) = (Browser::of(&admin).await, Browser::of(&admin).await);
    let path = format!("people/issue-key?id={LAB_OPERATOR}");
    let once = old.get(&path).await.field("once");
    let fields = [("once", once.as_str()), ("name", "Laptop")];
    assert!(old.post(&path, &fields).await.html.contains("rg_"));
    let again = old_tab(&old, &new).post(&path, &fields).await;
    assert_eq!(again.status, old.post(&path, &fields).await.status);
    for text in ["it was not saved", "rg_", "Issue the key"] {
        assert!(!again.html.contains(text), "{text}");
    }
}
