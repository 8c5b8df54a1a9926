//! The OpenAPI description.

use reqwest::Method;
use serde_json::Value;

use crate::support::{Actor, Answer, App};

#[tokio::test]
async fn the_committed_description_is_the_one_that_is_served() {
    let app = App::empty().await;
    let request = Actor::new(&app.url, "none").request(Method::GET, "/api/v2/openapi.json");
    let committed: Value =
        serde_json::from_str(include_str!("../../../docs/openapi.json")).unwrap();
    assert!(
        Answer::of(request).await.body == committed,
        "docs/openapi.json is out of date: save /api/v2/openapi.json over it"
    );
    let text = committed.to_string();
    for after in text.split(r##""$ref":"#"##).skip(1) {
        let (pointer, _) = after.split_once('"').unwrap();
        assert!(
            committed.pointer(pointer).is_some(),
            "{pointer} is not described"
        );
    }
}
