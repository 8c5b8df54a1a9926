//! What happens between two syncs: in the directory, and by an administrator's hand.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::Door;
use super::company::{Company, Group, ON_CALL, Person, Status, TENANTS};
use super::installation::Installation;
use crate::properties::tally::Tally;

pub const CASES: [&str; 14] = [
    "joins",
    "changes teams",
    "goes on call",
    "moves to another tenant",
    "moves while on call",
    "leaves as Disabled",
    "leaves as Removed",
    "leaves while suspended",
    "returns",
    "hands on their login",
    "hands on a login that was on call",
    "is suspended",
    "is resumed",
    "is resumed after leaving",
];

pub struct Events<'a> {
    door: Door,
    installation: &'a Installation,
    company: &'a mut Company,
    tally: &'a Tally,
    accounts: BTreeMap<String, String>,
    /// One thing happens to each at most, so a leaver is synced before their login is reused.
    untouched: BTreeSet<usize>,
}

impl<'a> Events<'a> {
    pub async fn new(
        door: Door,
        installation: &'a Installation,
        company: &'a mut Company,
        tally: &'a Tally,
    ) -> Self {
        Self {
            door,
            installation,
            tally,
            accounts: installation.accounts().await,
            untouched: (TENANTS.len()..company.people.len()).collect(),
            company,
        }
    }

    /// Every cycle has each sort of event, so that one seed meets their rare combinations too.
    pub async fn play(mut self, rng: &mut Rng) {
        self.resume(rng).await;
        self.reuse_login(rng);
        for _ in 0..2 {
            self.leave(rng);
            self.suspend(rng).await;
        }
        self.move_tenant(rng).await;
        self.go_on_call(rng).await;
        self.change_teams(rng);
        if rng.bool() {
            self.come_back(rng);
        } else {
            self.resume(rng).await;
        }
        self.join(rng);
    }

    /// Half the time it takes someone for whom more can go wrong, if there is one.
    fn pick(
        &mut self,
        rng: &mut Rng,
        fits: impl Fn(&Person) -> bool,
        is_risky: impl Fn(&Person) -> bool,
    ) -> Option<usize> {
        let people = &self.company.people;
        let mut fitting = Vec::from_iter(
            self.untouched
                .iter()
                .copied()
                .filter(|it| fits(&people[*it])),
        );
        rng.shuffle(&mut fitting);
        if rng.bool() {
            fitting.sort_by_key(|it| !is_risky(&people[*it]));
        }
        self.untouched.take(fitting.first()?)
    }

    fn note(&self, who: usize, case: &str) {
        let person = &self.company.people[who];
        println!("  {} ({}) {case}", person.external_id, person.login);
        self.tally.note(case);
    }

    fn account(&self, who: usize) -> &str {
        &self.accounts[&self.company.people[who].login]
    }

    fn join(&mut self, rng: &mut Rng) {
        let tenant = rng.choice(TENANTS).unwrap();
        self.company.hire(rng, tenant, None);
        self.note(self.company.people.len() - 1, "joins");
    }

    fn change_teams(&mut self, rng: &mut Rng) {
        let Some(who) = self.pick(rng, Person::is_employed, |it| it.suspended) else {
            return;
        };
        let person = &mut self.company.people[who];
        person.groups = [Group::any(rng, person.tenant)].into();
        self.note(who, "changes teams");
    }

    async fn go_on_call(&mut self, rng: &mut Rng) {
        let Some(who) = self.pick(
            rng,
            |it| it.is_employed() && !it.on_call,
            |it| !it.has_moved,
        ) else {
            return;
        };
        let id = self.account(who);
        let call =
            format!("addToRole(id: {ON_CALL:?}, input: {{users: [{{id: {id:?}}}]}}) {{ id }}");
        self.installation.by_hand(&call).await;
        self.company.people[who].on_call = true;
        self.note(who, "goes on call");
    }

    async fn move_tenant(&mut self, rng: &mut Rng) {
        let Some(who) = self.pick(rng, |it| it.is_employed() && !it.has_moved, |it| it.on_call)
        else {
            return;
        };
        let person = &mut self.company.people[who];
        let tenant = TENANTS.into_iter().find(|it| *it != person.tenant).unwrap();
        (person.tenant, person.has_moved) = (tenant, true);
        person.groups.retain(|_| rng.bool());
        person.groups.insert(Group::any(rng, tenant));
        if std::mem::take(&mut person.on_call) {
            self.note(who, "moves while on call");
        }
        // Only a JSON file moves a user itself.
        if self.door != Door::Json {
            let call = format!(
                "moveUser(id: {:?}, tenantId: {tenant:?}) {{ id }}",
                self.account(who)
            );
            self.installation.by_hand(&call).await;
        }
        self.note(who, "moves to another tenant");
    }

    fn leave(&mut self, rng: &mut Rng) {
        let Some(who) = self.pick(rng, Person::is_employed, |it| it.suspended) else {
            return;
        };
        let status = rng.choice([Status::Disabled, Status::Removed]).unwrap();
        let person = &mut self.company.people[who];
        person.status = status;
        person.groups.retain(|_| rng.bool());
        if person.suspended {
            self.note(who, "leaves while suspended");
        }
        // SCIM deletes the user, and with it all that was done by hand. A file only switches it off.
        if status == Status::Removed && self.door == Door::Scim {
            let person = &mut self.company.people[who];
            (person.suspended, person.on_call) = (false, false);
        }
        self.note(who, &format!("leaves as {status:?}"));
    }

    fn come_back(&mut self, rng: &mut Rng) {
        let Some(who) = self.pick(rng, |it| it.status == Status::Disabled, |it| it.suspended)
        else {
            return;
        };
        self.company.people[who].status = Status::Employed;
        self.note(who, "returns");
    }

    fn reuse_login(&mut self, rng: &mut Rng) {
        let has_left = |it: &Person| matches!(it.status, Status::Disabled | Status::Removed);
        let Some(who) = self.pick(rng, has_left, |it| it.on_call) else {
            return;
        };
        let leaver = &mut self.company.people[who];
        leaver.status = Status::Replaced;
        leaver.groups.clear();
        let suspended = std::mem::take(&mut leaver.suspended);
        let (tenant, login, on_call) = (leaver.tenant, leaver.login.clone(), leaver.on_call);
        // No sync lifts a suspension. Beside spreadsheets, the leaver's user is deleted by hand.
        self.company.hire(rng, tenant, Some(login)).suspended =
            suspended && self.door != Door::Sheets;
        self.note(who, "hands on their login");
        if on_call {
            self.note(who, "hands on a login that was on call");
        }
    }

    async fn suspend(&mut self, rng: &mut Rng) {
        let Some(who) = self.pick(rng, Person::may_sign_in, |it| it.on_call) else {
            return;
        };
        let call = format!("suspendUser(id: {:?}) {{ id }}", self.account(who));
        self.installation.by_hand(&call).await;
        self.company.people[who].suspended = true;
        self.note(who, "is suspended");
    }

    async fn resume(&mut self, rng: &mut Rng) {
        let Some(who) = self.pick(rng, |it| it.suspended, |it| !it.is_employed()) else {
            return;
        };
        let call = format!("resumeUser(id: {:?}) {{ active }}", self.account(who));
        let resumed = self.installation.by_hand(&call).await;
        let person = &mut self.company.people[who];
        person.suspended = false;
        // Now, since the next sync would switch a leaver off again and hide it.
        assert_eq!(
            resumed["active"],
            person.is_employed(),
            "{person:?} is resumed"
        );
        let case = match person.status {
            Status::Employed => "is resumed",
            Status::Removed => "is resumed after being pruned",
            _ => "is resumed after leaving",
        };
        self.note(who, case);
    }
}
