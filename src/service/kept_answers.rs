//! Answers that are used again, for any caller with the same rights. The caller is signed in afresh
//! each time, so a revoked key or an ended assignment never reaches one.

use std::sync::Arc;

use serde::Serialize;

use super::Session;
use crate::access::Authority;

const LONGEST_QUESTION: usize = 4 << 10;
const LONGEST_ANSWER: usize = 256 << 10;

/// What one caller asks.
pub(crate) struct Question<'a> {
    session: &'a Session,
    authority: &'a Authority,
    /// The caller's rights and what they ask, and from `shared` on, who they are.
    text: String,
    shared: usize,
}

impl Session {
    /// `asked` must name all that the answer depends on, apart from the caller and the stored data.
    /// None if no answer to it can be kept.
    pub(crate) fn question(&self, asked: impl Serialize) -> Option<Question<'_>> {
        self.reader().answers()?;
        let authority = self.known_authority()?;
        let mut text = serde_json::to_string(&(authority.rights(), asked)).ok()?;
        let shared = text.len();
        text.extend([" ", authority.owner_of_answers().as_str()]);
        (text.len() <= LONGEST_QUESTION).then_some(Question {
            session: self,
            authority,
            text,
            shared,
        })
    }
}

impl Question<'_> {
    pub fn kept_answer(&self) -> Option<Arc<[u8]>> {
        let answers = self.session.reader().answers()?;
        let shared = answers.get(self.wording(false)?);
        shared.or_else(|| answers.get(self.wording(true)?))
    }

    /// The session to work the answer out with. It must be used for nothing else.
    pub fn recorder(&self) -> Session {
        self.session.reading(self.session.reader().with_trail())
    }

    /// `answer` is only called if what `recorder` has read allows it to be kept.
    pub async fn keep(&self, recorder: &Session, answer: impl FnOnce() -> Option<Vec<u8>>) {
        let reader = recorder.reader();
        if !reader.answers().is_some_and(|it| it.can_keep()) {
            return;
        }
        // What the caller's roles allow went into the answer too.
        if reader.policies(&self.authority.held_roles()).await.is_ok()
            && let Some(answers) = reader.answers()
            && let Some(answer) = answer().filter(|it| it.len() <= LONGEST_ANSWER)
            && let Some(question) = self.wording(self.authority.has_been_personal())
        {
            answers.keep(question, &answer);
        }
    }

    fn wording(&self, is_personal: bool) -> Option<&str> {
        match is_personal {
            true => Some(&self.text),
            false => self.text.get(..self.shared),
        }
    }
}
