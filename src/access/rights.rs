//! When two callers must get the same answer.

use serde::Serialize;

use super::{Assignment, Authority};
use crate::model::{Id, Role, User};

impl Authority {
    /// All that decides for this caller, apart from who they are and what their roles allow.
    pub(crate) fn rights(&self) -> impl Serialize {
        // Each field is named, so that a new one does not compile until it has been thought of.
        let Self {
            partner,
            home,
            held,
            provisions,
            // It bears only on writes.
            key_issuer: _,
            user: _,
            views: _,
            all_users_viewed: _,
            checkable: _,
            managed: _,
            lasting: _,
        } = self;
        let held = held.iter().map(|(assignment, _)| {
            let Assignment {
                role,
                via,
                expires_at,
            } = assignment;
            (role, via, expires_at.map(|it| it.micros()))
        });
        (partner, home, provisions, Vec::from_iter(held))
    }

    pub(crate) fn held_roles(&self) -> Vec<Id<Role>> {
        Vec::from_iter(self.held.iter().map(|(it, _)| it.role.clone()))
    }

    /// Whether anything so far has depended on who the caller is, and not only on their rights.
    pub(crate) fn has_been_personal(&self) -> bool {
        self.user.was_seen()
    }

    /// Only for finding a personal answer: it does not count as [personal](Self::has_been_personal).
    pub(crate) fn owner_of_answers(&self) -> &Id<User> {
        self.user.unseen()
    }
}
