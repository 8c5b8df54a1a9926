//! A directory that is exported whole, and imported with `--prune` by the real command.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use super::company::{Company, Group, Person, Status};
use super::installation::Installation;
use crate::properties::tally::Tally;
use crate::support::sample::PARTNER;

pub const JSON_CASES: [&str; 4] = [
    "a retry",
    "an import that needs no force",
    "a stale member",
    "is resumed after being pruned",
];

pub const SHEET_CASES: [&str; 8] = [
    "a retry",
    "an import that needs no force",
    "an import that is forced",
    "a stale member",
    "a member who is not found",
    "a nested group",
    "a dry run names a reused login",
    "is resumed after being pruned",
];

pub struct Files<'a> {
    installation: &'a Installation,
    rng: Rng,
    tally: &'a Tally,
    /// The external ids of the leavers whose users were deleted.
    deleted: BTreeSet<String>,
}

impl<'a> Files<'a> {
    pub fn new(installation: &'a Installation, rng: Rng, tally: &'a Tally) -> Self {
        Self {
            installation,
            rng,
            tally,
            deleted: BTreeSet::new(),
        }
    }

    /// The login is the id too, so a newcomer arrives in a leaver's record.
    pub fn sync_json(&mut self, company: &Company) {
        let user = |it: &Person| {
            json!({
                "id": it.login, "tenantId": it.tenant, "loginName": it.login,
                "externalId": it.external_id, "active": it.is_employed(),
            })
        };
        let group = |group: Group| {
            // A JSON file that names another tenant's user is refused.
            let members = company
                .members(group)
                .filter(|it| it.tenant == group.tenant);
            let users = members.map(|it| json!({"id": self.member(it, group)}));
            json!({"uniqueId": group.id(), "tenantId": group.tenant, "name": group.team, "users": Value::from_iter(users)})
        };
        let file = json!({
            "partner": {"id": PARTNER},
            "users": Value::from_iter(company.listed().map(user)),
            "userGroups": Value::from_iter(Group::all().map(group)),
        });
        self.import("directory.json", &file.to_string(), &[]);
    }

    pub async fn sync_sheets(&mut self, company: &Company) {
        let mut users = vec!["userPrincipalName,accountEnabled,tenant".to_owned()];
        users.extend(
            company
                .listed()
                .map(|it| format!("{},{},{}", it.login, it.is_employed(), it.tenant)),
        );
        let (users, flags) = (users.join("\n"), ["--partner", PARTNER, "--kind", "users"]);
        self.delete_replaced(company, &users, &flags).await;
        self.import("users.csv", &users, &flags);

        let mut rows = Vec::new();
        for group @ Group { tenant, team } in Group::all() {
            let row = |member: &str, kind: &str| format!("{tenant},{team},{member},{kind}");
            rows.extend(
                company
                    .members(group)
                    .map(|it| row(self.member(it, group), "user")),
            );
            if company.members(group).any(|it| it.tenant != tenant) {
                self.tally.note("a member who is not found");
            }
            if company.members(group).next().is_none() {
                rows.push(row("", ""));
            }
            if let Some(nested) = group.nested() {
                rows.push(row(nested.team, "group"));
                self.tally.note("a nested group");
            }
        }
        self.rng.shuffle(&mut rows);
        let members = format!("tenant,group,member,objectType\n{}", rows.join("\n"));
        self.import(
            "members.csv",
            &members,
            &["--partner", PARTNER, "--kind", "group-members"],
        );
    }

    fn member<'p>(&self, person: &'p Person, group: Group) -> &'p str {
        if person.is_stale_in(group) {
            self.tally.note("a stale member");
        }
        &person.login
    }

    /// A spreadsheet cannot tell a newcomer from the leaver whose login they have. Its dry run
    /// names whom it would switch on again, and the administrator deletes that user first.
    async fn delete_replaced(&mut self, company: &Company, users: &str, flags: &[&str]) {
        for leaver in company
            .people
            .iter()
            .filter(|it| it.status == Status::Replaced)
        {
            if !self.deleted.insert(leaver.external_id.clone()) {
                continue;
            }
            let id = &self.installation.accounts().await[&leaver.login];
            let query = format!("{{ user(id: {id:?}) {{ suspended }} }}");
            if self.installation.admin.ask(&query).await.value()["suspended"] == false {
                let flags = [flags, &["--dry-run"]].concat();
                let output = self.installation.import("users.csv", users, &flags).ok();
                assert!(
                    output.contains(&format!("on again: {:?}", leaver.login)),
                    "{output}"
                );
                self.tally.note("a dry run names a reused login");
            }
            self.installation
                .by_hand(&format!("deleteUser(id: {id:?})"))
                .await;
        }
    }

    /// The company is so small that a few leavers are more than a fifth.
    fn import(&mut self, name: &str, text: &str, flags: &[&str]) {
        println!("  {name}: {text}");
        let run = |more: &[&str]| {
            self.installation
                .import(name, text, &[flags, &["--prune"], more].concat())
        };
        let first = run(&[]);
        if first.succeeded {
            self.tally.note("an import that needs no force");
        } else {
            assert!(first.stderr.contains("--force"), "{first:?}");
            run(&["--force"]).ok();
            self.tally.note("an import that is forced");
        }
        if self.rng.u32(..4) == 0 {
            let again = run(&["--force"]).ok();
            assert!(again.contains(" 0 created, 0 replaced"), "{again}");
            self.tally.note("a retry");
        }
    }
}
