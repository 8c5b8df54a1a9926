//! What a record and its changes mean for leavers and newcomers.

use super::{Change, Entity, Record, Suspension, User};

impl Change {
    pub(crate) fn switches_user_on(&self) -> bool {
        self.users()
            .is_some_and(|(before, after)| !before.active && after.active)
    }

    /// Whether it sets a user's own `active`, which counts at once unless they are suspended.
    pub(crate) fn activates_user(&self) -> bool {
        let sides = [self.before(), self.after()];
        sides.map(|it| it.map(Record::is_active_but_for_suspension)) == [Some(false), Some(true)]
    }

    /// Whether all that it does is to deactivate or suspend a user.
    pub(crate) fn only_switches_user_off(&self) -> bool {
        let (Self::Update { before, after }, Some((old, new))) = (self, self.users()) else {
            return false;
        };
        let switched_off = User {
            active: false,
            ..old.clone()
        };
        let resumes = before.suspension().is_some() && after.suspension().is_none();
        *new == switched_off && !resumes && !self.activates_user()
    }

    /// Whether a newcomer takes over a leaver's record. An active user whose external id changes is
    /// the same person, in another directory.
    pub(crate) fn replaces_person(&self) -> bool {
        matches!(self, Self::Update { before, after } if after.is_newcomer_in_place_of(before))
    }

    fn users(&self) -> Option<(&User, &User)> {
        self.before()?.get().zip(self.after()?.get())
    }
}

impl Record {
    pub(crate) fn suspension(&self) -> Option<&Suspension> {
        self.links.provisioned().suspension.as_ref()
    }

    /// Whether it is a user who is active, or would be if they were not suspended.
    pub(crate) fn is_active_but_for_suspension(&self) -> bool {
        match self.suspension() {
            Some(suspension) => suspension.active_when_resumed,
            None => self.get::<User>().is_some_and(|it| it.active),
        }
    }

    /// With the user's own `active`, to be edited. [`Record::enforcing_suspension`] must follow.
    pub(crate) fn ignoring_suspension(mut self) -> Self {
        if let Some(active) = self.suspension().map(|it| it.active_when_resumed)
            && let Some(user) = User::of_mut(&mut self.object)
        {
            user.active = active;
        }
        self
    }

    pub(crate) fn enforcing_suspension(mut self) -> Self {
        if self.suspension().is_some()
            && let Some(user) = User::of_mut(&mut self.object)
        {
            let active = std::mem::take(&mut user.active);
            self.links.change_provisioned(|provisioned| {
                if let Some(suspension) = &mut provisioned.suspension {
                    suspension.active_when_resumed = active;
                }
            });
        }
        self
    }

    /// For a move: another tenant's directory may mean someone else by the same id.
    pub(crate) fn forget_external_id(&mut self) {
        let stored = self.clone();
        self.links.change_provisioned(|it| it.external_id = None);
        self.remember_leavers_id(&stored);
    }

    /// For an edit of `stored`, which may have cleared the external id or given one.
    pub(crate) fn remember_leavers_id(&mut self, stored: &Self) {
        let is_of_leaver = stored.is_of_leaver() || self.is_of_leaver();
        let last = stored.links.provisioned().last_external_id();
        self.links.change_provisioned(|it| {
            it.former_external_id = last
                .filter(|_| is_of_leaver && it.external_id.is_none())
                .cloned();
        });
    }

    /// Until a directory says who it is, switching a leaver's record on does not make it another's.
    fn is_of_leaver(&self) -> bool {
        let was_cleared = self.links.provisioned().former_external_id.is_some();
        self.get::<User>()
            .is_some_and(|it| !it.active || was_cleared)
    }

    fn is_newcomer_in_place_of(&self, stored: &Self) -> bool {
        let [new, old] = [self, stored].map(|it| it.links.provisioned().last_external_id());
        stored.is_of_leaver() && new.zip(old).is_some_and(|(new, old)| new != old)
    }
}
