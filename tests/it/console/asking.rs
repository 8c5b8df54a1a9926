//! What the server asks before it writes, whatever button sent the form.

use serde_json::json;

use super::Browser;
use crate::support::App;
use crate::support::sample::*;

#[tokio::test]
async fn giving_up_ones_own_access_writes_nothing_until_it_is_confirmed() {
    let app = App::sample().await;
    let role = json!({
        "name": "Local", "allDevices": true, "allCredentials": true,
        "userGroups": [{"uniqueId": LAB_STAFF}], "permissions": [{"id": 20}],
    });
    app.admin().await.create_role(LAB, role).await.id();
    let actor = app.actor(LAB_OPERATOR).await;
    let (browser, key) = (Browser::of(&actor).await, actor.secret.split('.').nth(1));
    let before = app.export(PARTNER).await;
    for path in [
        format!("people/switch?id={LAB_OPERATOR}&to=off"),
        format!("clients/switch?id={LAB}&to=off"),
        format!("groups/remove?id={LAB_STAFF}&other={LAB_OPERATOR}"),
        format!("people/remove?id={LAB_OPERATOR}&other={LAB_STAFF}"),
        format!("people/revoke-key?id={LAB_OPERATOR}&key={}", key.unwrap()),
    ] {
        let page = browser.post(&path, &[]).await;
        assert_eq!(page.status, 200, "{path}");
        assert_eq!(page.field("reviewed"), "yes");
    }
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn an_effect_holds_nothing_hidden_and_a_visible_change_stops_the_write() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let role = json!({
        "name": "Local", "allDevices": true, "allCredentials": true,
        "users": [{"id": LAB_ADMIN}], "permissions": [{"id": 20}],
    });
    admin.create_role(LAB, role).await.id();
    let browser = Browser::of(&app.actor(LAB_ADMIN).await).await;
    let path = format!("devices/delete?id={LAB_SWITCH}");
    let shown = browser.get(&path).await.field("reviewed");
    let naming = json!({"name": "Names it", "clients": [{"uniqueId": LAB}], "devices": [{"id": LAB_SWITCH}]});
    admin.create_role(PARTNER, naming.clone()).await.id();
    let page = browser.get(&path).await;
    assert_eq!(page.field("reviewed"), shown);
    assert!(page.html.contains("view all roles at the provider"));

    admin.create_role(LAB, naming).await.id();
    let form = [("version", "1"), ("reviewed", shown.as_str())];
    let page = browser.post(&path, &form).await;
    assert!(page.status == 409 && page.html.contains("Names it"));
    assert_eq!(browser.save(&path, &form[..1]).await.status, 303);
}
