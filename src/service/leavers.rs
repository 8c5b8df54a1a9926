//! What a caller reads of people who are switched off.

use super::provisioning::among;
use super::{Criterion, Session};
use crate::access::Visible;
use crate::model::{Entity, Id, Kind, Object, Result, Suspension, User};

impl Session {
    /// In the order of `users`. A suspended user is never active, so those cost no statement.
    pub(crate) async fn suspensions(
        &self,
        users: &[Visible<Object>],
    ) -> Result<Vec<Option<Suspension>>> {
        let is_inactive = |user: &Object| User::of(user).is_some_and(|it| !it.active);
        let inactive = users.iter().filter(|it| is_inactive(it));
        let inactive = Vec::from_iter(inactive.map(|it| it.id()));
        let found = self.reader().suspensions(&inactive).await?;
        Ok(users
            .iter()
            .map(|it| found.get(&it.id()).cloned())
            .collect())
    }

    /// Narrows a list to the keys that a user has issued. A hidden user is not found.
    pub(crate) async fn issued_by(&self, user: Id<User>) -> Result<Criterion> {
        self.object(Kind::User, &user.cast()).await?;
        let keys = self.reader().keys_issued_by(&[user]).await?;
        Ok(among(keys.iter().map(|it| it.id.cast())))
    }
}
