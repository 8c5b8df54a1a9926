//! `checkAccess` and `checkAccessMany`, against the model.

use serde_json::{Value, json};

use super::model::{Grant, Model};
use super::state::{Object, end_of, id_of};
use super::writes::arguments;
use crate::support::Actor;

const DECISION: &str = "{ allowed denial { reason } grants { roleId permissionSetId viaUserGroupId viaDeviceGroupId expiresAt } }";

/// The code that a question about this user's access gets.
pub fn expected_code(model: &Model, caller: &Object, user: &str) -> &'static str {
    match model.find(user) {
        Some(user) if model.may_check(caller, user) => "OK",
        Some(user) if model.may_view(caller, user) => "FORBIDDEN",
        _ => "NOT_FOUND",
    }
}

/// The user and the resource may have been deleted.
pub async fn compare_one(
    actor: &Actor,
    model: &Model,
    caller: &Object,
    user: &str,
    action: &str,
    resource: &Object,
) {
    let check = json!({"userId": user, "action": action, "resource": resource.as_resource()});
    let answer = actor
        .ask(&format!(
            "{{ checkAccess({}) {DECISION} }}",
            arguments(&check)
        ))
        .await;
    assert_eq!(
        answer.code(),
        expected_code(model, caller, user),
        "{} checks {check}",
        caller.id
    );
    if answer.code() == "OK" {
        compare(model, caller, &check, &answer.value());
    }
}

/// Everyone whom the caller may check, on every resource.
pub async fn compare_all(actor: &Actor, model: &Model, caller: &Object, action: &str) {
    let mut checks = Vec::new();
    for user in model
        .all("users")
        .filter(|user| model.may_check(caller, user))
    {
        for resource in model.resources() {
            checks.push(
                json!({"userId": user.id, "action": action, "resource": resource.as_resource()}),
            );
        }
    }
    let query = format!(
        "query($checks: [AccessCheckInput!]!) {{ checkAccessMany(checks: $checks) {DECISION} }}"
    );
    let decisions = actor
        .ask_with(&query, json!({"checks": checks}))
        .await
        .value();
    let decisions = decisions.as_array().unwrap();
    assert_eq!(decisions.len(), checks.len());
    for (check, decision) in checks.iter().zip(decisions) {
        compare(model, caller, check, decision);
    }
}

fn compare(model: &Model, caller: &Object, check: &Value, decision: &Value) {
    let user = model.get(&id_of(&check["userId"]));
    let resource = model.find(&id_of(&check["resource"]));
    let expected = resource.map_or(Vec::new(), |resource| {
        model.grants(user, &id_of(&check["action"]), resource)
    });
    let grant = |grant: &Value| Grant {
        role: id_of(&grant["roleId"]),
        permission_set: id_of(&grant["permissionSetId"]),
        user_group: grant["viaUserGroupId"].as_str().map(str::to_owned),
        device_group: grant["viaDeviceGroupId"].as_str().map(str::to_owned),
        until: end_of(grant),
    };
    let mut grants: Vec<_> = decision["grants"]
        .as_array()
        .unwrap()
        .iter()
        .map(grant)
        .collect();
    grants.sort();
    assert_eq!(grants, expected, "{check}");
    assert_eq!(decision["allowed"], !expected.is_empty(), "{check}");
    let reason = decision["denial"]["reason"].as_str();
    assert_eq!(
        reason.filter(|reason| reason.starts_with("USER_")),
        why_switched_off(user).filter(|_| model.may_view(caller, user)),
        "{} checks {check}",
        caller.id
    );
}

/// These reasons come before every other.
fn why_switched_off(user: &Object) -> Option<&'static str> {
    if user.is_suspended() {
        Some("USER_SUSPENDED")
    } else {
        (!user.active).then_some("USER_INACTIVE")
    }
}
