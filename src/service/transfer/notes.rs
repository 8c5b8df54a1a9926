//! Notes for the operator on what an import did that its file did not spell out.

use std::collections::BTreeMap;

use crate::model::{Kind, Object};

/// The most notes shown on each topic, so that a large file neither floods the terminal nor buries
/// a rare note.
const SHOWN: usize = 10;

#[derive(Default)]
pub struct Notes {
    topics: BTreeMap<(Kind, &'static str), Topic>,
    /// Something was passed over that may have been meant to take access away.
    pub may_leave_access: bool,
}

#[derive(Default)]
struct Topic {
    lines: Vec<String>,
    more: usize,
}

impl Notes {
    /// `topic` completes "and 5 more …".
    pub(super) fn add(
        &mut self,
        about: &Object,
        topic: &'static str,
        text: impl FnOnce() -> String,
    ) {
        let kind = about.kind();
        self.add_line(kind, topic, || {
            format!("{}: {}", kind.describe(&about.id()), text())
        });
    }

    pub(super) fn add_line(
        &mut self,
        kind: Kind,
        topic: &'static str,
        line: impl FnOnce() -> String,
    ) {
        let Topic { lines, more } = self.topics.entry((kind, topic)).or_default();
        if lines.len() < SHOWN {
            lines.push(line());
        } else {
            *more += 1;
        }
    }

    pub fn lines(self) -> impl Iterator<Item = String> {
        self.topics.into_iter().flat_map(|((_, topic), it)| {
            let rest = (it.more > 0).then(|| format!("and {} more {topic}", it.more));
            it.lines.into_iter().chain(rest)
        })
    }
}
