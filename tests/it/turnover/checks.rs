//! What every user holds and whose keys work, against the directory.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::company::{Company, ON_CALL, Person, Status, TEAMS, TENANTS};
use super::installation::Installation;
use crate::properties::tally::Tally;
use crate::support::Actor;

pub const CASES: [&str; 6] = [
    "access through a group",
    "access given by hand",
    "a key that works",
    "a dead key of someone suspended",
    "a dead key of a leaver",
    "a dead key of a reused login",
];

pub struct Checker<'a> {
    installation: &'a Installation,
    tally: &'a Tally,
    /// By external id. People keep the first key that they got, also when they leave.
    keys: BTreeMap<String, Actor>,
}

impl<'a> Checker<'a> {
    pub fn new(installation: &'a Installation, tally: &'a Tally) -> Self {
        Self {
            installation,
            tally,
            keys: BTreeMap::new(),
        }
    }

    pub async fn compare(&mut self, company: &Company) {
        let accounts = self.installation.accounts().await;
        for person in company.listed() {
            assert!(
                accounts.contains_key(&person.login),
                "{person:?} has no user"
            );
        }
        self.compare_access(company, &accounts).await;
        for person in &company.people {
            if person.may_sign_in() && !self.keys.contains_key(&person.external_id) {
                let call = format!(
                    "issueApiKey(userId: {:?}) {{ secret }}",
                    accounts[&person.login]
                );
                let issued = self.installation.by_hand(&call).await;
                let key = Actor::new(
                    &self.installation.admin.url,
                    issued["secret"].as_str().unwrap(),
                );
                self.keys.insert(person.external_id.clone(), key);
            }
            if let Some(key) = self.keys.get(&person.external_id) {
                self.compare_key(person, key).await;
            }
        }
    }

    async fn compare_access(&self, company: &Company, accounts: &BTreeMap<String, String>) {
        let work = TEAMS.into_iter().chain([ON_CALL]);
        let asked = Vec::from_iter(work.flat_map(|work| TENANTS.map(|tenant| (work, tenant))));
        let checks = accounts.values().flat_map(|id| {
            asked.iter().map(move |(work, tenant)| {
                json!({"userId": id, "action": format!("{work}:work"), "resource": {"kind": "TENANT", "id": tenant}})
            })
        });
        let query =
            "query($checks: [AccessCheckInput!]!) { checkAccessMany(checks: $checks) { allowed } }";
        let variables = json!({"checks": Value::from_iter(checks)});
        let decisions = self
            .installation
            .admin
            .ask_with(query, variables)
            .await
            .value();
        let decisions = decisions.as_array().unwrap();
        assert_eq!(decisions.len(), accounts.len() * asked.len());
        for (login, decisions) in accounts.keys().zip(decisions.chunks(asked.len())) {
            let allowed = asked
                .iter()
                .zip(decisions)
                .filter(|(_, it)| it["allowed"] == true);
            let held = BTreeSet::from_iter(allowed.map(|(access, _)| *access));
            let person = company.owner(login);
            assert!(
                held.is_subset(&person.access()),
                "a wrong grant: {held:?} for {person:?}"
            );
            assert_eq!(held, person.access(), "{person:?} lacks access");
            for (work, _) in held {
                self.tally.note(match work {
                    ON_CALL => "access given by hand",
                    _ => "access through a group",
                });
            }
        }
    }

    async fn compare_key(&self, person: &Person, key: &Actor) {
        let answer = key.ask("{ viewer { loginName tenantId } }").await;
        if person.may_sign_in() {
            let viewer = json!({"loginName": person.login, "tenantId": person.tenant});
            assert_eq!(
                answer.body["data"]["viewer"], viewer,
                "the key of {person:?}"
            );
        } else {
            assert_eq!(answer.code(), "UNAUTHENTICATED", "the key of {person:?}");
        }
        self.tally.note(match person.status {
            Status::Employed if person.suspended => "a dead key of someone suspended",
            Status::Employed => "a key that works",
            Status::Disabled | Status::Removed => "a dead key of a leaver",
            Status::Replaced => "a dead key of a reused login",
        });
    }
}
