//! What is remembered of a file's changes once they have been checked.

use std::collections::BTreeSet;

use crate::model::{AnyId, Change, Client, Kind, Object, Operation, Set, TenantId, User};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ImportReport {
    pub created: usize,
    pub replaced: usize,
    pub unchanged: usize,
}

#[derive(Default)]
pub struct Survey {
    pub report: ImportReport,
    /// Which tenants have records of which kinds.
    pub owners: BTreeSet<(Kind, TenantId)>,
    /// The users who were active, and no longer are.
    pub switched_off: Set<AnyId>,
    /// The users and clients that were switched off, and no longer are.
    pub switched_on: Vec<Object>,
    /// The users whom the file has as active, and who stay suspended.
    pub kept_suspended: Vec<Object>,
}

impl Survey {
    pub fn add(&mut self, changes: &[Change]) {
        for change in changes {
            *match change.operation() {
                Operation::Create => &mut self.report.created,
                _ if change.has_effect() => &mut self.report.replaced,
                _ => &mut self.report.unchanged,
            } += 1;
            let object = change.object();
            self.owners.insert((object.kind(), object.owner().clone()));
            let [was, is] =
                [change.before(), change.after()].map(|it| Some(it?.get::<User>()?.active));
            if (was, is) == (Some(true), Some(false)) {
                self.switched_off.insert(object.id());
            }
            let [was, is] =
                [change.before(), change.after()].map(|it| Some(it?.get::<Client>()?.activated));
            if change.switches_user_on() || (was, is) == (Some(false), Some(true)) {
                self.switched_on.push(object.clone());
            }
            let [was, is] = [change.before(), change.after()].map(|it| it?.suspension());
            if was.and(is).is_some_and(|it| it.active_when_resumed) {
                self.kept_suspended.push(object.clone());
            }
        }
    }
}
