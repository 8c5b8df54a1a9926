//! One seed's directory, and the writes and reads that follow.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::Value;

use super::generate::{self, ACTIONS};
use super::lists::{Reader, Subjects};
use super::model::Model;
use super::preview::Preview;
use super::state::{PARTNER, id_of, instant};
use super::writes::Write;
use super::{Tally, checks, escalation};
use crate::support::{Actor, App};

const ROUNDS: usize = 6;
const WRITES_PER_ROUND: usize = 8;

pub struct Run {
    seed: u64,
    rng: Rng,
    app: App,
    export: Value,
    model: Model,
    actors: BTreeMap<String, Actor>,
    spare_keys: Vec<(String, String)>,
    steps: Vec<String>,
}

impl Run {
    pub async fn play(seed: u64, tally: &mut Tally) {
        let mut rng = Rng::with_seed(seed);
        let directory = generate::directory(&mut rng);
        let mut neighbour = generate::directory(&mut rng).to_string();
        neighbour = neighbour.replace(&format!("{PARTNER:?}"), "\"neighbour\"");
        let mut run = Self {
            seed,
            rng,
            app: App::empty().await,
            model: Model::new(&directory, 0),
            export: directory,
            actors: BTreeMap::new(),
            spare_keys: Vec::new(),
            steps: Vec::new(),
        };
        // Another partner with the same ids must neither show through nor be touched.
        run.app.import(&neighbour.parse().unwrap()).await.unwrap();
        let neighbour = run.app.export("neighbour").await;
        run.app.import(&run.export).await.unwrap();
        run.reload().await;
        for round in 0..ROUNDS {
            run.round(round % 3 == 2, tally).await;
        }
        assert_eq!(run.app.export("neighbour").await, neighbour);
    }

    /// The same questions come before and after each change, so a cache is warm with the old answer.
    async fn round(&mut self, nested: bool, tally: &mut Tally) {
        let (reader, subjects) = (self.any("users"), self.subjects(nested));
        self.read(&reader, &subjects).await;
        for step in 0..WRITES_PER_ROUND {
            if self.write(step < 2, tally).await {
                self.read(&reader, &subjects).await;
            }
        }
        if self.rng.bool() {
            let minutes = self.model.minutes + self.rng.u32(1..3);
            self.steps
                .push(format!("the clock moves to {}", instant(minutes)));
            self.app.set_time(&instant(minutes));
            self.model = Model::new(&self.export, minutes);
            self.read(&reader, &subjects).await;
        }
    }

    fn any(&mut self, kind: &'static str) -> String {
        let ids: Vec<_> = self
            .model
            .all(kind)
            .map(|object| object.id.as_str())
            .collect();
        self.rng.choice(ids).unwrap_or("none").to_owned()
    }

    fn subjects(&mut self, nested: bool) -> Subjects {
        let resources: Vec<_> = self.model.resources().collect();
        Subjects {
            nested,
            resource: self.rng.choice(resources).unwrap().clone(),
            action: self.rng.choice(ACTIONS).unwrap(),
            page_size: self.rng.usize(3..10),
            user: self.any("users"),
            role: self.any("roles"),
            tenant: if self.rng.bool() {
                self.any("clients")
            } else {
                PARTNER.into()
            },
            user_group: self.any("userGroups"),
            device_group: self.any("deviceGroups"),
        }
    }

    /// Reads what is stored, and gives a key to each user who can use one.
    async fn reload(&mut self) {
        self.export = self.app.export(PARTNER).await;
        self.model = Model::new(&self.export, self.model.minutes);
        self.spare_keys
            .retain(|(_, user)| self.model.find(user).is_some());
        for (user, actor) in &self.actors {
            if !self
                .model
                .find(user)
                .is_some_and(|user| self.model.can_sign_in(user))
            {
                assert_eq!(
                    actor.ask("{ viewer { id } }").await.code(),
                    "UNAUTHENTICATED",
                    "{user}"
                );
            }
        }
        self.actors
            .retain(|user, _| self.model.find(user).is_some());
        for user in self.model.all("users") {
            if self.model.can_sign_in(user) && !self.actors.contains_key(&user.id) {
                self.actors
                    .insert(user.id.clone(), self.app.actor_of(PARTNER, &user.id).await);
            }
        }
    }

    /// A full administrator checks everyone, and one other caller reads lists.
    async fn read(&self, reader: &str, subjects: &Subjects) {
        let model = &self.model;
        let administrator = model
            .full_administrator()
            .expect("a full administrator remains");
        checks::compare_all(
            &self.actors[&administrator.id],
            model,
            administrator,
            subjects.action,
        )
        .await;
        let caller = model
            .find(reader)
            .filter(|user| model.can_sign_in(user))
            .unwrap_or(administrator);
        let actor = &self.actors[&caller.id];
        checks::compare_one(
            actor,
            model,
            caller,
            &subjects.user,
            subjects.action,
            &subjects.resource,
        )
        .await;
        let reader = Reader {
            actor,
            model,
            caller,
        };
        if subjects.nested {
            reader.compare_nested().await;
        } else {
            reader.compare_pages(subjects).await;
        }
    }

    /// Returns whether the directory changed. `of_role` asks for a write that has a preview.
    async fn write(&mut self, of_role: bool, tally: &mut Tally) -> bool {
        let (before, stored) = (self.model.clone(), self.export.clone());
        let (caller, write) = loop {
            let caller = before.get(&self.any("users"));
            let passed_over = before.is_full_administrator(caller) && self.rng.bool();
            if before.can_sign_in(caller)
                && !passed_over
                && let Some(write) = Write::random(&mut self.rng, &before, caller, &self.spare_keys)
                && (!of_role || ["createRole", "updateRole"].contains(&write.name))
            {
                break (caller, write);
            }
        };
        self.steps
            .push(format!("{}: {}", caller.id, write.document()));
        let actor = self.actors[&caller.id].clone();
        let preview = Preview::ask(&actor, &write, self.rng.choice([3, 1000, 1000]).unwrap()).await;
        let answer = actor.ask(&write.document()).await;
        let code = answer.code();
        self.steps
            .last_mut()
            .unwrap()
            .push_str(&format!(" -> {code} {}", answer.message()));
        self.reload().await;

        let is_administrator = before.is_full_administrator(caller);
        if code == "OK" {
            assert!(
                write.permitted,
                "the caller may not manage {}",
                write.target
            );
            let exists = self.model.find(&write.target).is_some();
            assert_eq!(
                exists,
                !write.name.starts_with("delete"),
                "{} is stored",
                write.target
            );
            // Users may end their own account, even with access that they hold only for a while.
            let resigned = write.target == caller.id && write.name.ends_with("User");
            let changed_access =
                !resigned && escalation::assert_none(&before, &self.model, &caller.id);
            tally.delegated += usize::from(changed_access && !is_administrator);
            tally.succeeded.insert(write.name);
        } else {
            assert_eq!(self.export, stored, "a refused write changes nothing");
            let possible: &[&str] = match (write.permitted, is_administrator) {
                (true, true) => &["BAD_USER_INPUT", "CONFLICT"],
                (true, false) => &["BAD_USER_INPUT", "CONFLICT", "FORBIDDEN"],
                (false, _) => &["NOT_FOUND", "FORBIDDEN"],
            };
            assert!(possible.contains(&code), "expected one of {possible:?}");
            tally.escalations += usize::from(write.permitted && code == "FORBIDDEN");
        }
        if let Some(preview) = preview {
            tally.previews +=
                usize::from(preview.compare(&write, &answer, caller, &before, &self.model));
        }
        if write.name == "issueApiKey" && code == "OK" {
            self.spare_keys
                .push((id_of(&answer.value()["key"]), write.target));
        }
        tally.writes += 1;
        self.export != stored
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("Stored: {}", self.export);
            for (index, step) in self.steps.iter().enumerate() {
                eprintln!("{:3} {step}", index + 1);
            }
            eprintln!(
                "Seed {0} failed at step {1}. Repeat it with ROLEGRAPH_TEST_SEEDS={0}",
                self.seed,
                self.steps.len()
            );
        }
    }
}
