//! Switching several people off or on at once.

use serde_json::{Value, json};

use super::Browser;
use crate::support::sample::*;
use crate::support::{Actor, App};

async fn change(admin: &Actor, mutation: &str, arguments: &str) {
    let query = format!(r#"mutation {{ {mutation}(id: "{LAB_OPERATOR}", {arguments}) {{ id }} }}"#);
    admin.ask(&query).await.id();
}

async fn state(admin: &Actor) -> Value {
    let query = format!(r#"{{ user(id: "{LAB_OPERATOR}") {{ active suspended }} }}"#);
    admin.ask(&query).await.value()
}

#[tokio::test]
async fn off_suspends_the_inactive_too_and_on_lifts_only_a_suspension_that_was_shown() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let browser = Browser::of(&admin).await;
    let (ask, field) = (
        format!("people/selected?do=on&id={LAB_OPERATOR}"),
        format!("shown:{LAB_OPERATOR}"),
    );
    let send = async |action: &str, shown: &str| {
        let fields = [("id", LAB_OPERATOR), (field.as_str(), shown)];
        browser
            .post(&format!("people/selected?do={action}"), &fields)
            .await
            .status
    };
    change(&admin, "updateUser", "input: {active: false}").await;
    let while_inactive = browser.get(&ask).await.field(&field);
    assert_eq!(send("off", "").await, 303);
    assert_eq!(
        state(&admin).await,
        json!({"active": false, "suspended": true})
    );

    change(&admin, "updateUser", "input: {active: true}").await;
    change(&admin, "suspendUser", r#"reason: "Dismissed""#).await;
    assert_eq!(send("on", &while_inactive).await, 409);
    assert_eq!(state(&admin).await["suspended"], true);
    let page = browser.get(&ask).await;
    assert!(page.html.contains("lifts their suspension: Dismissed"));
    assert_eq!(send("on", &page.field(&field)).await, 303);
    assert_eq!(
        state(&admin).await,
        json!({"active": true, "suspended": false})
    );
}
