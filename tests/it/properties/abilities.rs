//! `viewerCan` says yes exactly when the write then succeeds.

use fastrand::Rng;
use serde_json::{Value, json};

use super::directory::directory;
use super::futures::with_futures;
use super::model::Model;
use super::state::{Object, PARTNER, id_of, instant};
use super::tally::Tally;
use super::verdict::Judge;
use super::writes::{Write, may_manage};
use crate::support::{Actor, Answer, App};

const STEPS: usize = 70;
const CAN: &str = "id viewerCan { update delete assign unassign assignUntil deactivate issueApiKey
    create { role permissionSet user userGroup device deviceGroup credentialSet client } }";
const TYPES: [&str; 9] = [
    "Client",
    "User",
    "UserGroup",
    "Device",
    "DeviceGroup",
    "CredentialSet",
    "PermissionSet",
    "Role",
    "ApiKey",
];

/// One thing that `viewerCan` has said.
struct Claim {
    type_name: &'static str,
    id: Value,
    deed: String,
    verdict: bool,
    until: Value,
}

impl Claim {
    fn case(&self) -> String {
        let subject = if self.deed.starts_with("create") {
            "Tenant"
        } else {
            self.type_name
        };
        format!("{subject} {} {}", self.deed, self.verdict)
    }
}

/// Every deed, both allowed and refused.
pub fn required() -> Vec<String> {
    let mut deeds = Vec::from_iter(TYPES.map(|it| format!("{it} update")));
    deeds.extend(TYPES[..8].iter().map(|it| format!("{it} delete")));
    deeds.extend(TYPES[..8].iter().map(|it| format!("Tenant create{it}")));
    deeds.extend(["Role", "UserGroup", "DeviceGroup"].map(|it| format!("{it} assign")));
    deeds.extend(["Role", "UserGroup", "DeviceGroup"].map(|it| format!("{it} unassign")));
    deeds.extend(["User deactivate", "Client deactivate", "User issueApiKey"].map(String::from));
    let both = |deed| [format!("{deed} true"), format!("{deed} false")];
    let mut cases = Vec::from_iter(deeds.into_iter().flat_map(both));
    cases.push("Role assign for a time".into());
    cases.extend(["UserGroup", "DeviceGroup"].map(|it| format!("{it} managed but not renamed")));
    cases
}

pub async fn play(seed: u64, tally: &Tally) {
    let (mut rng, app) = (Rng::with_seed(seed), App::empty().await);
    let mut directory = directory(&mut rng);
    // The others all manage what they view.
    let viewing =
        ["clients", "users", "devices", "credentials", "roles"].map(|it| format!("{it}:view"));
    for (section, record) in [
        (
            "permissionSets",
            json!({"id": 99, "tenantId": PARTNER, "name": "View", "actions": viewing}),
        ),
        (
            "roles",
            json!({
                "uniqueId": "viewer", "tenantId": PARTNER, "name": "Viewer", "permissions": [{"id": 99}],
                "allClients": true, "allDevices": true, "allCredentials": true, "users": [{"id": "user17"}],
            }),
        ),
    ] {
        directory[section].as_array_mut().unwrap().push(record);
    }
    app.import(&directory).await.unwrap();
    let mut model = Model::new(&directory, 0);
    for step in 0..STEPS {
        model = model.then(&app.export(PARTNER).await, 0);
        let callers = Vec::from_iter(
            model
                .all("users")
                .filter(|it| model.can_sign_in(it) && it.id.starts_with("user")),
        );
        let caller = &rng.choice(callers).unwrap().id;
        let actor = app.actor_of(PARTNER, caller).await;
        let trial = Trial {
            app: &app,
            actor: &actor,
            caller,
            model: &model,
            fresh: format!("fresh{step}"),
            suspends: step % 2 == 0,
        };
        let mut claims = trial.claims().await;
        trial.compare_renaming(&claims, tally, seed);
        rng.shuffle(&mut claims);
        // Cases that have not been seen come first. A refusal changes nothing, so several are tried.
        claims.sort_by_key(|it| tally.missing(&[&it.case()]).is_empty() && it.until.is_null());
        let (allowed, refused): (Vec<_>, Vec<_>) = claims
            .iter()
            .partition(|it| it.verdict || !it.until.is_null());
        for claim in refused
            .into_iter()
            .take(6)
            .chain(allowed.into_iter().take(1))
        {
            let context = format!(
                "seed {seed}, step {step}: {caller} on {}: {}",
                claim.id,
                claim.case()
            );
            trial.hold(claim, tally, &context).await;
        }
    }
}

struct Trial<'a> {
    app: &'a App,
    actor: &'a Actor,
    caller: &'a str,
    model: &'a Model,
    /// An id and a name that nothing has.
    fresh: String,
    /// Which of the two ways to switch a user off it takes.
    suspends: bool,
}

impl Trial<'_> {
    async fn claims(&self) -> Vec<Claim> {
        let list = |name: &str| {
            format!(
                "{name}: {}{}s(first: 1000) {{ nodes {{ {CAN} }} }}",
                name[..1].to_lowercase(),
                &name[1..]
            )
        };
        let query = format!("{{ partner {{ {CAN} }} {} }}", TYPES.map(list).join(" "));
        let data = self.actor.ask(&query).await.data();
        let of_type = |name| {
            data[name]["nodes"]
                .as_array()
                .unwrap()
                .iter()
                .map(move |it| (name, it))
        };
        let mut claims = Vec::new();
        for (type_name, object) in TYPES
            .into_iter()
            .flat_map(of_type)
            .chain([("Partner", &data["partner"])])
        {
            let can = &object["viewerCan"];
            let creations = can["create"].as_object().into_iter().flatten();
            let creations = creations.map(|(kind, it)| {
                (
                    format!("create{}{}", kind[..1].to_uppercase(), &kind[1..]),
                    it,
                )
            });
            let deeds = can
                .as_object()
                .unwrap()
                .iter()
                .map(|(deed, it)| (deed.clone(), it));
            for (deed, verdict) in deeds.chain(creations) {
                let has_no_mutation = match type_name {
                    "Partner" => !deed.starts_with("create"),
                    "ApiKey" => deed == "delete",
                    _ => deed == "createClient",
                };
                match verdict.as_bool() {
                    Some(verdict) if has_no_mutation => assert!(!verdict, "{type_name} {deed}"),
                    Some(verdict) => {
                        let until = if deed == "assign" {
                            can["assignUntil"].clone()
                        } else {
                            Value::Null
                        };
                        claims.push(Claim {
                            type_name,
                            id: object["id"].clone(),
                            deed,
                            verdict,
                            until,
                        });
                    }
                    None => {}
                }
            }
        }
        claims
    }

    /// A group's `update` follows the guard on its name.
    fn compare_renaming(&self, claims: &[Claim], tally: &Tally, seed: u64) {
        let (model, caller) = (with_futures(self.model), self.model.get(self.caller));
        let judge = Judge::new(&model, caller);
        for claim in claims.iter().filter(|it| it.deed == "update") {
            let name = match claim.type_name {
                "UserGroup" => "updateUserGroup",
                "DeviceGroup" => "updateDeviceGroup",
                _ => continue,
            };
            let group = self.model.get(&id_of(&claim.id));
            let write = Write {
                name,
                target: group.clone(),
                arguments: json!({"input": {"name": self.fresh}}),
                permitted: may_manage(self.model, caller, group, false),
                out_of_reach: Vec::new(),
            };
            let expected = write.permitted && !judge.verdict(&write).escalates;
            assert_eq!(
                claim.verdict, expected,
                "seed {seed}: {} on {}",
                caller.id, group.id
            );
            if write.permitted && !expected {
                tally.note(&format!("{} managed but not renamed", claim.type_name));
            }
        }
    }

    async fn hold(&self, claim: &Claim, tally: &Tally, context: &str) {
        let expect = |answer: Answer, succeeds: bool| {
            // The newcomer may be hidden from the caller, which is a fault of the input.
            let is_telling = answer.violations().is_empty();
            assert!(
                is_telling || claim.deed == "assign",
                "{context}: {}",
                answer.body
            );
            if is_telling {
                let outcomes: &[_] = if succeeds {
                    &["OK"]
                } else {
                    &["FORBIDDEN", "NOT_FOUND", "CONFLICT"]
                };
                assert!(
                    outcomes.contains(&answer.code()),
                    "{context}: {}",
                    answer.body
                );
            }
            is_telling
        };
        if claim.deed == "assign" && !self.import_newcomer(claim).await {
            return;
        }
        if claim.deed == "unassign" {
            let answer = self.unassign(claim).await;
            let is_last_administrator =
                |it: &Answer| claim.verdict && it.message().contains("last full");
            if answer
                .filter(|it| !is_last_administrator(it))
                .is_some_and(|it| expect(it, claim.verdict))
            {
                tally.note(&claim.case());
            }
            return;
        }
        if expect(self.write(claim, &Value::Null).await, claim.verdict) {
            tally.note(&claim.case());
        }
        if (claim.type_name, claim.deed.as_str(), claim.verdict) == ("Role", "assign", false) {
            let latest = claim.until.as_str().map_or(instant(0), str::to_owned);
            expect(
                self.write(claim, &latest.replace(":00Z", ":01Z").into())
                    .await,
                false,
            );
            if !claim.until.is_null() && expect(self.write(claim, &claim.until).await, true) {
                tally.note("Role assign for a time");
            }
        }
    }

    /// A new user or device that fits the role or group. False if no user could hold the role.
    async fn import_newcomer(&self, claim: &Claim) -> bool {
        let subject: &Object = self.model.get(&id_of(&claim.id));
        let mut clients = self
            .model
            .all("clients")
            .filter(|it| Model::has_client(subject, &it.id));
        let tenant = match (subject.kind, subject.scope.as_str()) {
            ("roles", "CLIENT") => clients.next().map(|it| &it.id),
            _ => Some(&subject.tenant),
        };
        let id = self.newcomer(claim);
        let section = if claim.type_name == "DeviceGroup" {
            "devices"
        } else {
            "users"
        };
        let record =
            json!({"id": id, "loginName": id, "tenantId": tenant, "clientUniqueId": tenant});
        let file = json!({"partner": {"id": PARTNER}, section: [record]});
        tenant.is_some() && self.app.import(&file).await.map(|_| true).unwrap()
    }

    /// None if there is nobody to take out. Leaving a group oneself is another deed.
    async fn unassign(&self, claim: &Claim) -> Option<Answer> {
        let (subject, id) = (self.model.get(&id_of(&claim.id)), &claim.id);
        let list = if claim.type_name == "DeviceGroup" {
            "devices"
        } else {
            "users"
        };
        let member = json!(subject.ids(list).find(|it| *it != self.caller)?);
        let call = match claim.type_name {
            "Role" => format!("removeFromRole(id: {id}, input: {{users: [{{id: {member}}}]}})"),
            "UserGroup" => format!("removeUsersFromGroup(groupId: {id}, userIds: [{member}])"),
            _ => format!("removeDevicesFromGroup(groupId: {id}, deviceIds: [{member}])"),
        };
        Some(
            self.actor
                .ask(&format!("mutation {{ {call} {{ id }} }}"))
                .await,
        )
    }

    fn newcomer(&self, claim: &Claim) -> String {
        format!("{}-{}", self.fresh, id_of(&claim.id))
    }

    async fn write(&self, claim: &Claim, until: &Value) -> Answer {
        let (Claim { type_name, id, .. }, fresh, new) =
            (claim, json!(self.fresh), json!(self.newcomer(claim)));
        let call = match (claim.deed.as_str(), *type_name) {
            ("update", "ApiKey") => format!("revokeApiKey(id: {id})"),
            ("update", "User") => format!("updateUser(id: {id}, input: {{firstName: {fresh}}})"),
            ("update", "Device") => format!("updateDevice(id: {id}, input: {{type: {fresh}}})"),
            ("update", _) => format!("update{type_name}(id: {id}, input: {{name: {fresh}}})"),
            ("delete", _) => {
                return self
                    .actor
                    .ask(&format!("mutation {{ delete{type_name}(id: {id}) }}"))
                    .await;
            }
            ("deactivate", "User") if self.suspends => {
                format!("suspendUser(id: {id}, reason: {fresh})")
            }
            ("deactivate", "User") => format!("updateUser(id: {id}, input: {{active: false}})"),
            ("deactivate", _) => format!("updateClient(id: {id}, input: {{activated: false}})"),
            ("issueApiKey", _) => format!("issueApiKey(userId: {id})"),
            ("assign", "Role") => format!(
                "addToRole(id: {id}, input: {{users: [{{id: {new}, expiresAt: {until}}}]}})"
            ),
            ("assign", "UserGroup") => format!("addUsersToGroup(groupId: {id}, userIds: [{new}])"),
            ("assign", _) => format!("addDevicesToGroup(groupId: {id}, deviceIds: [{new}])"),
            ("createClient", _) => format!("createClient(input: {{name: {fresh}}})"),
            ("createUser", _) => {
                format!("createUser(tenantId: {id}, input: {{loginName: {fresh}}})")
            }
            ("createDevice", _) => format!("createDevice(clientId: {id}, input: {{}})"),
            (deed @ ("createDeviceGroup" | "createCredentialSet"), _) => {
                format!("{deed}(clientId: {id}, input: {{name: {fresh}}})")
            }
            (deed, _) => format!("{deed}(tenantId: {id}, input: {{name: {fresh}}})"),
        };
        self.actor
            .ask(&format!("mutation {{ {call} {{ __typename }} }}"))
            .await
    }
}
