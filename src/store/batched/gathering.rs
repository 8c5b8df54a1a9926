//! Lets many tasks that each ask about one id share their statements, as a dataloader does.
//!
//! It is how the guards, which are written for one write, judge a page of objects at once. A task notes
//! its ids and queues for its turn. The queue is first in, first out, so by the time the first task has
//! its turn again, every other has run as far as its next question.

use std::any::Any;
use std::sync::Arc;

use futures_util::future::BoxFuture;
use parking_lot::Mutex;
use tokio::task::{unconstrained, yield_now};

use super::query::{BatchQuery, QueryKind};
use crate::model::{AnyId, Map, Result, Set};

pub struct Gathering {
    /// Of one statement.
    pub most_rows: Option<usize>,
    questions: Mutex<Map<QueryKind, Question>>,
    turn: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct Question {
    wanted: Set<AnyId>,
    /// Each is the query's value, if the id has one.
    answers: Map<AnyId, Option<Arc<dyn Any + Send + Sync>>>,
}

impl Gathering {
    pub fn new(most_rows: Option<usize>) -> Self {
        Self {
            most_rows,
            questions: Mutex::default(),
            turn: tokio::sync::Mutex::default(),
        }
    }

    /// `fetch` is called with the ids of all tasks, unless another task has already fetched them.
    pub async fn ask<'a, Q: BatchQuery>(
        &self,
        query: Q,
        ids: &Set<AnyId>,
        fetch: impl Fn(&Set<AnyId>) -> BoxFuture<'a, Result<Map<AnyId, Q::Value>>>,
    ) -> Result<Map<AnyId, Q::Value>> {
        if self.with(query, |it| it.note(ids)) {
            yield_now().await;
            // Tokio's fairness budget could cost a task its place in the queue.
            let _turn = unconstrained(self.turn.lock()).await;
            if self.with(query, |it| it.note(ids)) {
                let wanted = self.with(query, |it| std::mem::take(&mut it.wanted));
                let mut found = fetch(&wanted).await?;
                let answer = |id| {
                    let value = found.remove(&id).map(|it| Arc::new(it) as _);
                    (id, value)
                };
                self.with(query, |it| it.add(wanted.into_iter().map(answer)));
            }
        }
        Ok(self.with(query, |question| {
            let value = |id: &AnyId| {
                let value = question.answers.get(id)?.as_ref()?;
                Some((id.clone(), value.downcast_ref::<Q::Value>()?.clone()))
            };
            ids.iter().filter_map(value).collect()
        }))
    }

    fn with<T>(&self, query: impl BatchQuery, act: impl FnOnce(&mut Question) -> T) -> T {
        act(self.questions.lock().entry(query.kind()).or_default())
    }
}

impl Question {
    /// Whether any of `ids` is still to be fetched.
    fn note(&mut self, ids: &Set<AnyId>) -> bool {
        let mut open = ids.iter().filter(|id| !self.answers.contains_key(id));
        let first = open.next();
        self.wanted.extend(first.into_iter().chain(open).cloned());
        first.is_some()
    }

    fn add(&mut self, answers: impl Iterator<Item = (AnyId, Option<Arc<dyn Any + Send + Sync>>)>) {
        for (id, value) in answers {
            self.wanted.remove(&id);
            self.answers.insert(id, value);
        }
    }
}
