//! A directory that provisions each tenant through SCIM, and mostly sends only what has changed.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

use super::company::{Company, Group, Person, Status, TENANTS};
use crate::properties::tally::Tally;
use crate::scim::Provider;
use crate::support::Actor;

pub const CASES: [&str; 9] = [
    "a retry",
    "a suspended user is sent as active",
    "a refused request switches a leaver off",
    "a refused request takes a member out",
    "a removal beside a stale member",
    "a removal beside a nested group",
    "a whole group with a stale member",
    "a stale member holds an addition back",
    "an addition beside a nested group",
];

pub struct ScimClient<'a> {
    providers: BTreeMap<&'static str, Provider>,
    rng: Rng,
    tally: &'a Tally,
    /// Everyone as they were at the last sync.
    sent: Vec<Person>,
    /// Rolegraph's ids by external id, also of users that are gone.
    ids: BTreeMap<String, String>,
}

impl<'a> ScimClient<'a> {
    pub async fn new(admin: &Actor, rng: Rng, tally: &'a Tally) -> Self {
        let mut providers = BTreeMap::new();
        for tenant in TENANTS {
            providers.insert(tenant, Provider::issued_by(admin, tenant).await);
        }
        Self {
            providers,
            rng,
            tally,
            sent: Vec::new(),
            ids: BTreeMap::new(),
        }
    }

    pub async fn sync(&mut self, company: &Company) {
        for (number, person) in company.people.iter().enumerate() {
            let sent = self.sent.get(number).map(|it| (it.status, it.tenant));
            let changed = sent != Some((person.status, person.tenant));
            if person.status == Status::Removed && changed {
                let request = format!("DELETE /Users/{}", self.ids[&person.external_id]);
                self.send(person.tenant, &request, Value::Null, [204, 404])
                    .await;
            } else if person.is_listed() && (changed || person.suspended || self.rng.u32(..10) == 0)
            {
                self.send_user(person, &company.people[0].login).await;
            }
        }
        for group in Group::all() {
            if self.rng.u32(..4) == 0 {
                self.replace_group(company, group).await;
            } else {
                self.patch_group(company, group).await;
            }
        }
        self.sent.clone_from(&company.people);
    }

    /// Now and then the answer is lost, and the request is sent again. Each time has its status.
    async fn send(
        &mut self,
        tenant: &str,
        request: &str,
        body: Value,
        [first, again]: [u16; 2],
    ) -> Value {
        println!("  {tenant}: {request} {body}");
        let provider = &self.providers[tenant];
        let answer = provider.expect(first, request, body.clone()).await;
        if self.rng.u32(..4) == 0 {
            provider.expect(again, request, body).await;
            self.tally.note("a retry");
        }
        answer
    }

    /// It matches on the login, as Entra ID does, so a newcomer finds a leaver's user.
    async fn send_user(&mut self, person: &Person, taken_login: &str) {
        let (tenant, active) = (person.tenant, person.is_employed());
        let search = format!("/Users?filter=userName%20eq%20%22{}%22", person.login);
        let found = self.providers[tenant].get(&search).await;
        let user =
            json!({"userName": person.login, "externalId": person.external_id, "active": active});
        let Some(id) = found["Resources"][0]["id"].as_str() else {
            let created = self.send(tenant, "POST /Users", user, [201, 409]).await;
            let id = created["id"].as_str().unwrap();
            self.ids.insert(person.external_id.clone(), id.to_owned());
            return;
        };
        self.ids.insert(person.external_id.clone(), id.to_owned());
        if person.suspended && active {
            self.tally.note("a suspended user is sent as active");
        }
        let replace = |path, value: Value| json!({"op": "Replace", "path": path, "value": value});
        let mut operations = vec![
            replace("active", active.into()),
            replace("externalId", user["externalId"].clone()),
        ];
        self.rng.shuffle(&mut operations);
        let (method, body, status) = match self.rng.u32(..3) {
            0 => ("PUT", user, 200),
            1 if !active => {
                if found["Resources"][0]["active"] == true {
                    self.tally.note("a refused request switches a leaver off");
                }
                operations.push(replace("userName", taken_login.into()));
                ("PATCH", patch(&operations), 409)
            }
            _ => ("PATCH", patch(&operations), 200),
        };
        self.send(tenant, &format!("{method} /Users/{id}"), body, [status; 2])
            .await;
    }

    fn member(&self, person: &Person) -> Value {
        json!({"value": self.ids[&person.external_id]})
    }

    async fn replace_group(&mut self, company: &Company, group: Group) {
        let people = company.members(group).map(|it| self.member(it));
        let members = Value::from_iter(people.chain(nested_member(group)));
        if company.members(group).any(|it| it.is_stale_in(group)) {
            self.tally.note("a whole group with a stale member");
        }
        let body = json!({"displayName": group.team, "members": members});
        self.send(
            group.tenant,
            &format!("PUT /Groups/{}", group.id()),
            body,
            [200; 2],
        )
        .await;
    }

    async fn patch_group(&mut self, company: &Company, group: Group) {
        let (mut removals, mut added, mut stale) = (Vec::new(), Vec::new(), Vec::new());
        for (number, person) in company.people.iter().enumerate() {
            let was_in = self
                .sent
                .get(number)
                .is_some_and(|it| it.groups.contains(&group));
            match (was_in, person.groups.contains(&group)) {
                // Rolegraph alone must keep the leaver's groups from the newcomer.
                _ if person.status == Status::Replaced => {}
                (_, true) if person.is_stale_in(group) => stale.push(self.member(person)),
                (false, true) => added.push(self.member(person)),
                (true, false) => removals.push(self.removal(person)),
                _ => {}
            }
        }
        let request = format!("PATCH /Groups/{}", group.id());
        let nested = Vec::from_iter(nested_member(group));
        let add = |members: &[&[Value]]| json!({"op": "Add", "path": "members", "value": members.concat()});
        let with_stale = add(&[&added, &stale, &nested]);
        let mut requests = Vec::new();
        if !removals.is_empty() && self.rng.u32(..4) > 0 {
            for (beside, what) in [(&stale, "a stale member"), (&nested, "a nested group")] {
                if !beside.is_empty() {
                    self.tally.note(&format!("a removal beside {what}"));
                }
            }
            removals.insert(self.rng.usize(..=removals.len()), with_stale);
            self.send(group.tenant, &request, patch(&removals), [204; 2])
                .await;
            return;
        }
        if !removals.is_empty() {
            removals.insert(0, json!({"op": "Merge", "path": "members"}));
            requests.push((removals, 400, "a refused request takes a member out"));
        }
        if !added.is_empty() {
            if !stale.is_empty() {
                requests.push((
                    vec![with_stale],
                    400,
                    "a stale member holds an addition back",
                ));
            }
            let case = if nested.is_empty() {
                "an addition"
            } else {
                "an addition beside a nested group"
            };
            requests.push((vec![add(&[&added, &nested])], 204, case));
        }
        for (operations, status, case) in requests {
            self.send(group.tenant, &request, patch(&operations), [status; 2])
                .await;
            self.tally.note(case);
        }
    }

    /// In Entra ID's form or in Okta's.
    fn removal(&mut self, person: &Person) -> Value {
        let member = self.member(person);
        if self.rng.bool() {
            json!({"op": "Remove", "path": "members", "value": [member]})
        } else {
            json!({"op": "remove", "path": format!("members[value eq {}]", member["value"])})
        }
    }
}

/// Nothing but its id says that it is a group.
fn nested_member(group: Group) -> Option<Value> {
    group.nested().map(|it| json!({"value": it.id()}))
}

fn patch(operations: &[Value]) -> Value {
    json!({"schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": operations})
}
