//! Answers that are recorded between writes, and asked for again with `at`.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

use super::generate::ACTIONS;
use super::model::Model;
use super::state::{Object, PARTNER};
use super::tally::Tally;
use crate::support::{Actor, App};

const QUESTIONS: &str = "query($at: DateTime, $checks: [AccessCheckInput!]!, $user: ID, $action: String!, $resource: ResourceInput!) {
    checkAccessMany(checks: $checks, at: $at) {
        allowed
        grants { roleId permissionSetId viaUserGroupId viaDeviceGroupId expiresAt }
        denial { reason expiredAt nearestRoles { role { id name } lacks } }
    }
    usersWithAccess(action: $action, resource: $resource, at: $at, orderBy: {field: NAME}) {
        totalCount nodes { id tenantId loginName active suspended roles { id } groups { nodes { id } } }
    }
    accessibleDevices(userId: $user, action: $action, at: $at) { nodes { id type client { name } groups { nodes { id parent { id } } } } }
    accessibleCredentialSets(userId: $user, action: $action, at: $at) { nodes { id name } }
    accessibleClients(userId: $user, action: $action, at: $at) { nodes { id activated } }
    accessReport(at: $at, first: 1000) { nodes {
        user { id } role { name } viaUserGroup { name } actions expiresAt
        reach { partner allClients clients { id } excludedClients { id } devices { id } deviceGroups { id } credentialSets { id } }
    } }
    covering: accessReport(resource: $resource, at: $at) { edges { cursor } }
    accessReview(at: $at) { edges { cursor } }
}";

pub struct Recorded {
    variables: Value,
    named: Vec<Object>,
    answer: Value,
}

pub async fn record(administrator: &Actor, model: &Model, rng: &mut Rng, now: String) -> Recorded {
    let (users, resources) = (
        Vec::from_iter(model.all("users")),
        Vec::from_iter(model.resources()),
    );
    let mut named = Vec::new();
    let mut check = || {
        let (user, resource) = (rng.choice(&users).unwrap(), rng.choice(&resources).unwrap());
        named.extend([(*user).clone(), (*resource).clone()]);
        json!({"userId": user.id, "action": rng.choice(ACTIONS), "resource": resource.as_resource()})
    };
    let (one, checks) = (check(), Value::from_iter((0..40).map(|_| check())));
    let mut variables = json!({"checks": checks, "user": one["userId"], "action": one["action"], "resource": one["resource"]});
    let answer = administrator
        .ask_with(QUESTIONS, variables.clone())
        .await
        .data();
    variables["at"] = now.into();
    Recorded {
        variables,
        named,
        answer,
    }
}

impl Recorded {
    pub async fn ask_again(self, auditor: &Actor, today: &Model, tally: &Tally) {
        let again = auditor
            .ask_with(QUESTIONS, self.variables.clone())
            .await
            .data();
        for (field, then) in self.answer.as_object().unwrap() {
            assert_eq!(&again[field], then, "{field} with {}", self.variables);
        }
        for then in &self.named {
            let fate = match today.find(&then.id) {
                None => "something deleted",
                Some(now) if now.tenant != then.tenant => "something moved",
                Some(now) if now.is_suspended() && !then.is_suspended() => "someone suspended",
                Some(now) if then.is_suspended() && !now.is_suspended() => "someone resumed",
                Some(_) => continue,
            };
            tally.note(&format!("a past answer about {fate} since"));
        }
    }
}

/// Their role is new, so it excluded none of the clients that were deleted.
pub async fn new_auditor(app: &App) -> Actor {
    let file = json!({
        "partner": {"id": PARTNER},
        "users": [{"id": "auditor", "tenantId": PARTNER, "loginName": "The auditor"}],
        "permissionSets": [{"id": 99_999, "tenantId": PARTNER, "name": "Audit", "actions": ["*"]}],
        "roles": [{"uniqueId": "audit", "tenantId": PARTNER, "name": "The audit", "allClients": true, "allDevices": true,
            "allCredentials": true, "users": [{"id": "auditor"}], "permissions": [{"id": 99_999}]}],
    });
    app.import(&file).await.unwrap();
    app.actor_of(PARTNER, "auditor").await
}

/// Each event starts where the object's last one ended, and the last ends as the export has it.
pub async fn assert_unbroken_log(auditor: &Actor, export: &Value) {
    let events = "{ auditEvents(first: 1000) { pageInfo { hasNextPage } nodes { objectKind objectId before after } } }";
    let events = auditor.ask(events).await.value();
    assert_eq!(events["pageInfo"]["hasNextPage"], false);
    let mut states = BTreeMap::new();
    for event in events["nodes"].as_array().unwrap().iter().rev() {
        let object = (
            event["objectKind"].as_str().unwrap(),
            event["objectId"].as_str().unwrap(),
        );
        let last = states.insert(object, &event["after"]);
        assert_eq!(&event["before"], last.unwrap_or(&Value::Null), "{object:?}");
    }
    for (kind, section, id) in [
        ("USER_GROUP", "userGroups", "uniqueId"),
        ("DEVICE_GROUP", "deviceGroups", "id"),
        ("ROLE", "roles", "uniqueId"),
    ] {
        for record in export[section].as_array().unwrap() {
            let logged = states[&(kind, record[id].as_str().unwrap())]
                .as_object()
                .unwrap();
            assert!(
                logged.iter().all(|(field, value)| record[field] == *value),
                "{record}"
            );
        }
    }
}
