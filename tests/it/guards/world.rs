//! The directory in `world.json`, and scripts that are played on it.
//!
//! | user | of | holds |
//! | --- | --- | --- |
//! | root | the partner | everything: the only full administrator |
//! | ada | the partner | views, checks and audits everything |
//! | max | the partner | manages the whole directory, but cannot run scripts |
//! | tess | the partner | manages the devices in and below `n-top` |
//! | nina, sam | north, south | everything in their own client |
//! | nora | north | `scripts:run` on `n1`, through the group `n-staff` |
//! | pat, noah | the partner, north | nothing |

use std::collections::HashMap;

use serde_json::Value;
use tokio::sync::Mutex;

use super::root_fields::{document, is_mutation};
use crate::support::{Actor, Answer, App};

pub struct World {
    pub app: App,
    pub partner: String,
    actors: Mutex<HashMap<String, Actor>>,
}

pub fn directory(partner: &str) -> Value {
    serde_json::from_str(&include_str!("world.json").replace("$partner", partner)).unwrap()
}

/// Plays a script on a new world.
pub async fn play(script: &str) -> World {
    let world = World::new().await;
    world.play(script).await;
    world
}

impl World {
    pub async fn new() -> Self {
        Self::of(&directory("msp")).await
    }

    pub async fn of(directory: &Value) -> Self {
        let app = App::empty().await;
        app.import(directory).await.unwrap();
        Self {
            app,
            partner: "msp".to_owned(),
            actors: Mutex::default(),
        }
    }

    /// Moves on to an untouched copy under a new partner, which is quicker than a new database.
    pub async fn start_over(&mut self) {
        self.partner = format!("msp-{}", uuid::Uuid::new_v4());
        self.app.import(&directory(&self.partner)).await.unwrap();
        self.actors.get_mut().clear();
    }

    pub async fn actor(&self, user: &str) -> Actor {
        let mut actors = self.actors.lock().await;
        if !actors.contains_key(user) {
            actors.insert(
                user.to_owned(),
                self.app.actor_of(&self.partner, user).await,
            );
        }
        actors[user].clone()
    }

    pub async fn call(&self, user: &str, call: &str) -> Answer {
        self.call_as(&self.actor(user).await, call).await
    }

    pub async fn call_as(&self, actor: &Actor, call: &str) -> Answer {
        actor
            .ask(&document(&call.replace("$partner", &self.partner)))
            .await
    }

    /// Imports these sections into the world's partner.
    pub async fn import(&self, mut sections: Value) {
        sections["partner"] = serde_json::json!({"id": self.partner});
        self.app.import(&sections).await.unwrap();
    }

    pub async fn export(&self) -> Value {
        self.app.export(&self.partner).await
    }

    /// Each step reads `user call -> outcome`, on one line or several. The outcome is `OK`, the
    /// answer's values in brackets, or an error's code and violations. A refused write must
    /// leave the directory as it was.
    pub async fn play(&self, script: &str) {
        let mut step = String::new();
        for line in script
            .lines()
            .map(str::trim)
            .filter(|it| !it.starts_with('#'))
        {
            step += &format!(" {line}");
            if let Some((request, expected)) = step.split_once("->") {
                let (user, call) = request.trim().split_once(' ').unwrap();
                self.step(user, call, expected.trim()).await;
                step.clear();
            }
        }
        assert_eq!(step.trim(), "", "the last step has no outcome");
    }

    async fn step(&self, user: &str, call: &str, expected: &str) {
        let refused = expected != "OK" && !expected.starts_with('[');
        let before = match refused && is_mutation(call) {
            true => Some(self.export().await),
            false => None,
        };
        let answer = self.call(user, call).await;
        let outcome = match answer.code() {
            "OK" if expected == "OK" => "OK".to_owned(),
            "OK" => format!("[{}]", values(&answer.value()).join(" ")),
            code => format!("{code} {}", answer.violations().join(", ")),
        };
        assert_eq!(outcome.trim(), expected, "{user} {call}\n{}", answer.body);
        if let Some(before) = before {
            assert_eq!(self.export().await, before, "{user} {call}");
        }
    }
}

/// Every scalar in an answer, in order.
pub fn values(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(values).collect(),
        Value::Object(fields) => fields.values().flat_map(values).collect(),
        Value::String(text) => vec![text.clone()],
        other => vec![other.to_string()],
    }
}
