//! A record on its way to being written, which remembers where in the input each reference stood.

use super::{GroupRules, StatedName};
use crate::model::{
    Action, AnyId, Fault, Links, Map, Object, Path, Provisioned, Record, Relation, Set, Targets,
    Timestamp, Violations, limits,
};

/// One entry of a list, as it was sent.
#[derive(Clone, Debug)]
pub struct Reference {
    pub id: AnyId,
    /// `None` keeps the stored expiry, and `Some(None)` clears it.
    pub expires_at: Option<Option<Timestamp>>,
}

impl From<AnyId> for Reference {
    fn from(id: AnyId) -> Self {
        Self {
            id,
            expires_at: None,
        }
    }
}

pub(super) struct Draft {
    pub object: Object,
    pub edits: Edits,
}

impl Draft {
    /// `now` is None for an import, whose expiries may lie in the past. Until the draft is finished,
    /// a suspended user has their own `active`, so no edit of that field lifts a suspension.
    pub fn new(record: Record, now: Option<Timestamp>) -> Self {
        let record = record.ignoring_suspension();
        Self {
            object: record.object,
            edits: Edits {
                links: record.links,
                now,
                ..Edits::default()
            },
        }
    }

    pub fn keep_scope_of(&mut self, stored: &Record) {
        if let Some(scope) = stored
            .object
            .scope()
            .filter(|it| Some(*it) != self.object.scope())
        {
            let message = format!("is {} and never changes", scope.as_str());
            self.edits
                .violations
                .add("scope", Fault::WrongScope, message);
            self.object.set_scope(scope);
        }
    }

    pub fn finish(self) -> (Record, Violations) {
        let record = Record {
            object: self.object,
            links: self.edits.links,
        };
        (record.enforcing_suspension(), self.edits.violations)
    }
}

/// Changes the lists of a record, and collects what is wrong with the input.
#[derive(Default)]
pub struct Edits {
    pub(super) links: Links,
    pub(super) violations: Violations,
    pub(super) now: Option<Timestamp>,
    /// What the record replaces. A name that stays is not judged again.
    pub(super) stored: Option<Object>,
    /// Set while an export is restored, whose names may date from before invisible characters were
    /// left out of the comparison. It collects what would otherwise be refused for that.
    pub(super) excused: Option<Violations>,
    pub(super) stated_names: Vec<StatedName>,
    pub(super) group_rules: Option<GroupRules>,
    positions: Map<(Relation, AnyId), usize>,
    argument: Option<&'static str>,
}

impl Edits {
    pub fn replace(&mut self, relation: Relation, references: &[Reference]) {
        let stored = self.links.take(relation);
        self.insert(relation, references, &stored);
    }

    pub fn add(&mut self, relation: Relation, references: &[Reference]) {
        let stored = self.links.get(relation).clone();
        self.insert(relation, references, &stored);
    }

    /// Adds bare ids that arrived as the list `argument`.
    pub fn add_ids(&mut self, relation: Relation, argument: &'static str, ids: Vec<AnyId>) {
        self.argument = Some(argument);
        self.add(
            relation,
            &ids.into_iter().map(Reference::from).collect::<Vec<_>>(),
        );
    }

    /// An id that is not in the list is no error, so that repeating a removal is harmless.
    pub fn remove(&mut self, relation: Relation, ids: impl IntoIterator<Item = AnyId>) {
        let ids: Set<_> = ids.into_iter().collect();
        self.links
            .retain(|it, id| it != relation || !ids.contains(id));
    }

    pub(crate) fn links(&self) -> &Links {
        &self.links
    }

    pub(crate) fn change_provisioned(&mut self, change: impl FnOnce(&mut Provisioned)) {
        self.links.change_provisioned(change);
    }

    /// Refuses the write unless the objects have these names.
    pub(crate) fn expect_names(&mut self, names: Vec<StatedName>) {
        self.stated_names = names;
    }

    pub(crate) fn apply_group_rules(&mut self, rules: GroupRules) {
        self.group_rules = Some(rules);
    }

    /// The well-formed ones, each once, in the order given.
    pub fn actions(&mut self, texts: &[String]) -> Vec<Action> {
        if texts.len() > limits::ACTIONS_PER_SET {
            let message = format!(
                "a permission set holds at most {} actions",
                limits::ACTIONS_PER_SET
            );
            self.violations.add("actions", Fault::TooLarge, message);
            return Vec::new();
        }
        let mut actions = Vec::new();
        for (index, text) in texts.iter().enumerate() {
            match Action::parse(text) {
                Ok(action) if actions.contains(&action) => {}
                Ok(action) => actions.push(action),
                Err(why) => {
                    self.violations
                        .add(Path::from("actions").index(index), Fault::Invalid, why)
                }
            }
        }
        actions
    }

    /// Where to report a name that is wrong only once its invisible characters are left out.
    pub(super) fn faults_of_appearance(&mut self) -> &mut Violations {
        self.excused.as_mut().unwrap_or(&mut self.violations)
    }

    pub(super) fn was_sent(&self, relation: Relation, id: &AnyId) -> bool {
        self.positions.contains_key(&(relation, id.clone()))
    }

    /// Where the entry was sent, or its list if it is one that stays.
    pub(super) fn path_of(&self, relation: Relation, id: &AnyId) -> Path {
        let list = Path::from(relation.field());
        match (self.positions.get(&(relation, id.clone())), self.argument) {
            (Some(index), Some(argument)) => Path::from(argument).index(*index),
            (Some(index), None) => list.index(*index).field(relation.target().id_field()),
            (None, _) => list,
        }
    }

    fn insert(&mut self, relation: Relation, references: &[Reference], stored: &Targets) {
        for (index, reference) in references.iter().enumerate() {
            let id = &reference.id;
            let kept = stored.get(id).copied().flatten();
            let expires_at = reference.expires_at.unwrap_or(kept);
            let path = || Path::from(relation.field()).index(index).field("expiresAt");
            if self.was_sent(relation, id) {
                if self.links.get(relation).get(id) != Some(&expires_at) {
                    let message = format!(
                        "{} is sent twice with different expiries",
                        relation.target().describe(id)
                    );
                    self.violations.add(path(), Fault::Contradictory, message);
                }
                continue;
            }
            if expires_at != kept && self.now.is_some_and(|now| !now.is_before_end(expires_at)) {
                self.violations
                    .add(path(), Fault::InThePast, "must lie in the future");
            }
            self.positions.insert((relation, id.clone()), index);
            self.links.insert(relation, id.clone(), expires_at);
        }
    }
}
