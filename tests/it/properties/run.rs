//! One seed's directory, and the writes and reads that follow.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::Value;

use super::choose::{self, Attempt};
use super::directory::directory;
use super::generate::ACTIONS;
use super::lists::{Reader, Subjects};
use super::model::Model;
use super::move_preview::MovePreview;
use super::preview::Preview;
use super::state::{PARTNER, instant};
use super::tally::Tally;
use super::{checks, outcome, past};
use crate::support::{Actor, App};

const ROUNDS: usize = 6;
const WRITES_PER_ROUND: usize = 5;
const WRITES_PER_MINUTE: usize = 10;

pub struct Run<'a> {
    seed: u64,
    rng: Rng,
    tally: &'a Tally,
    app: App,
    export: Value,
    model: Model,
    actors: BTreeMap<String, Actor>,
    steps: Vec<String>,
}

impl<'a> Run<'a> {
    pub async fn start(seed: u64, tally: &'a Tally) -> Self {
        let mut rng = Rng::with_seed(seed);
        let directory = directory(&mut rng);
        let mut run = Self {
            seed,
            rng,
            tally,
            app: App::empty().await,
            model: Model::new(&directory, 0),
            export: directory,
            actors: BTreeMap::new(),
            steps: Vec::new(),
        };
        run.app.import(&run.export).await.unwrap();
        run.export = run.app.export(PARTNER).await;
        run.follow_export().await;
        run
    }

    pub async fn play_writes_and_reads(mut self) {
        // Another partner with the same ids must neither show through nor be touched.
        let neighbour = directory(&mut self.rng).to_string();
        let neighbour = neighbour.replace(&format!("{PARTNER:?}"), "\"neighbour\"");
        self.app.import(&neighbour.parse().unwrap()).await.unwrap();
        let neighbour = self.app.export("neighbour").await;
        self.read_with_partial_views().await;
        for round in 0..ROUNDS {
            self.round(round % 3 == 2).await;
        }
        assert_eq!(self.app.export("neighbour").await, neighbour);
    }

    pub async fn play_writes(mut self) {
        for _ in 0..ROUNDS {
            for _ in 0..WRITES_PER_MINUTE {
                self.write(false).await;
            }
            self.wait(1);
        }
    }

    /// Each write has an instant of its own, at which the answers are recorded.
    pub async fn play_and_look_back(mut self) {
        let mut recorded = Vec::new();
        for _ in 0..ROUNDS {
            for second in 0..WRITES_PER_MINUTE {
                let now = format!("{}:{second:02}Z", &self.model.now[..16]);
                self.app.set_time(&now);
                if self.write(false).await || second == 0 {
                    let asker = &self.actors[&self.model.full_administrator().unwrap().id];
                    recorded.push(past::record(asker, &self.model, &mut self.rng, now).await);
                }
            }
            self.wait(1);
        }
        let auditor = past::new_auditor(&self.app).await;
        for answer in recorded {
            answer.ask_again(&auditor, &self.model, self.tally).await;
        }
        past::assert_unbroken_log(&auditor, &self.app.export(PARTNER).await).await;
    }

    /// The same questions come before and after each change, so a cache is warm with the old answer.
    async fn round(&mut self, nested: bool) {
        let (reader, subjects) = (self.any("users"), self.subjects(nested));
        self.read(&reader, &subjects).await;
        for step in 0..WRITES_PER_ROUND {
            if self.write(step < 2).await {
                self.read(&reader, &subjects).await;
            }
        }
        if self.rng.bool() {
            let minutes = self.rng.u32(1..3);
            self.wait(minutes);
            self.read(&reader, &subjects).await;
        }
    }

    /// HR and the editor of roles each view some kinds and not others, which chance seldom gives.
    async fn read_with_partial_views(&mut self) {
        let subjects = Subjects {
            resource: self.model.get("device10").clone(),
            page_size: 100,
            ..self.subjects(false)
        };
        for user in ["user15", "user21"] {
            let reader = Reader {
                actor: &self.actors[user],
                model: &self.model,
                caller: self.model.get(user),
                tally: self.tally,
            };
            reader.compare_nested().await;
            reader.compare_pages(&subjects).await;
        }
    }

    fn wait(&mut self, minutes: u32) {
        let minutes = self.model.minutes + minutes;
        self.steps
            .push(format!("the clock moves to {}", instant(minutes)));
        self.app.set_time(&instant(minutes));
        self.model = self.model.then(&self.export, minutes);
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

    /// Gives a key to each user who can use one, and sees that the others' have stopped working.
    async fn follow_export(&mut self) {
        let after = self.model.then(&self.export, self.model.minutes);
        let before = std::mem::replace(&mut self.model, after);
        let signs_in = |model: &Model, user: &str| {
            model.find(user).is_some_and(|user| model.can_sign_in(user))
        };
        for (user, actor) in &self.actors {
            if signs_in(&before, user) && !signs_in(&self.model, user) {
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
            tally: self.tally,
        };
        if subjects.nested {
            reader.compare_nested().await;
        } else {
            reader.compare_pages(subjects).await;
        }
    }

    /// Returns whether the directory changed. `of_role` asks for a write that has a preview.
    async fn write(&mut self, of_role: bool) -> bool {
        let before = self.model.clone();
        let mut attempt = choose::attempt(&mut self.rng, &before, self.tally, of_role);
        let revoked = self.key_to_revoke(&mut attempt).await;
        let Attempt { caller, write, .. } = &attempt;
        self.steps
            .push(format!("{}: {}", caller.id, write.document()));
        let actor = self.actors[&caller.id].clone();
        let first = self.rng.choice([3, 1000, 1000]).unwrap();
        let preview = if of_role {
            Preview::ask(&actor, write, first).await
        } else {
            None
        };
        let move_preview = MovePreview::ask(&actor, write).await;
        let answer = actor.ask(&write.document()).await;
        let succeeded = answer.code() == "OK";
        let step = self.steps.last_mut().unwrap();
        step.push_str(&format!(" -> {} {}", answer.code(), answer.message()));

        let export = self.app.export(PARTNER).await;
        let changed = export != self.export;
        assert!(succeeded || !changed, "a refused write changes nothing");
        if changed {
            self.export = export;
            self.follow_export().await;
        }
        outcome::compare(&attempt, &answer, &before, &self.model, self.tally);
        if let Some(holder) = revoked {
            let works = holder.ask("{ viewer { id } }").await.code() == "OK";
            assert_eq!(works, !succeeded, "whether the key still works");
        }
        if preview
            .is_some_and(|preview| preview.compare(write, &answer, caller, &before, &self.model))
        {
            self.tally.note("a preview of a change");
        }
        if let Some(preview) = move_preview {
            preview.compare(&attempt, &answer, &before, &self.model, self.tally);
        }
        changed
    }

    /// Aims a revocation at a new key, so that its user can go on with their first.
    async fn key_to_revoke(&self, attempt: &mut Attempt<'_>) -> Option<Actor> {
        let write = &mut attempt.write;
        if write.name != "revokeApiKey" {
            return None;
        }
        let (partner, user) = (PARTNER.into(), write.target.id.as_str().into());
        let operator = self.app.service.operator();
        let issued = operator
            .create_key(&partner, &user, None, None)
            .await
            .unwrap();
        write.arguments["id"] = issued.id.to_string().into();
        Some(Actor::new(&self.app.url, &issued.secret))
    }
}

impl Drop for Run<'_> {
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
