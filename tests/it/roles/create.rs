use serde_json::json;

use crate::support::App;
use crate::support::sample::*;

#[tokio::test]
async fn a_new_role_starts_at_version_one_with_a_generated_id() {
    let app = App::sample().await;
    let role = app
        .admin()
        .await
        .create_role(LAB, json!({"name": " Support "}))
        .await
        .value();
    assert_eq!(
        (&role["name"], &role["version"]),
        (&json!("Support"), &json!(1))
    );
    assert!(role["id"].as_str().unwrap().starts_with("ROLE-"));
}
