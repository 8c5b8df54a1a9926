//! Why the guards would refuse a deed. It tells no more than trying the write would.

use super::planner::Planner;
use super::rehearsal::Deed;
use crate::model::{Action, Error, Kind, Object, Record, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The caller may not manage the object.
    NoRight,
    /// The role names something that the caller may not view.
    NamesHidden,
    /// It would hand on or take away more than the caller holds. The action is named where the
    /// caller may know it.
    NotHeld(Option<Action>),
    /// The caller holds the action, but not for long enough.
    HeldTooBriefly(Action),
    FullAdministratorsOnly,
    LastFullAdministrator,
    /// A role that is marked as a default.
    Protected,
    /// A permission set that a role uses, a device group with children, or a client that owns anything.
    InUse,
}

impl Planner<'_> {
    /// None if the deed is allowed.
    pub async fn obstacle(&self, deed: Deed, object: &Object) -> Result<Option<Obstacle>> {
        Ok(Some(match self.rehearse(deed, object).await {
            Ok(true) => return Ok(None),
            Ok(false) | Err(Error::NotFound(_)) => Obstacle::NoRight,
            Err(Error::Conflict(_)) => conflict_over(object),
            Err(Error::Forbidden(why)) => self.lack(object, &why).await?,
            Err(other) => return Err(other),
        }))
    }

    async fn lack(&self, object: &Object, refusal: &str) -> Result<Obstacle> {
        if self.refuses_change(&Record::from(object.clone())).await? {
            return Ok(Obstacle::NoRight);
        }
        if object.kind() == Kind::Role {
            let whole = self.reader.with_links(Kind::Role, vec![object.clone()]);
            for role in whole.await? {
                if self.refuses_change(&role).await? {
                    return Ok(Obstacle::NamesHidden);
                }
            }
        }
        Ok(escalation_in(refusal))
    }

    async fn refuses_change(&self, record: &Record) -> Result<bool> {
        match self.permit_change(record).await {
            Err(Error::Forbidden(_) | Error::NotFound(_)) => Ok(true),
            verdict => verdict.map(|_| false),
        }
    }
}

fn conflict_over(object: &Object) -> Obstacle {
    match object {
        Object::Role(role) if role.default_role => Obstacle::Protected,
        Object::PermissionSet(_) | Object::DeviceGroup(_) | Object::Client(_) => Obstacle::InUse,
        Object::Partner(_)
        | Object::User(_)
        | Object::UserGroup(_)
        | Object::Device(_)
        | Object::CredentialSet(_)
        | Object::Role(_)
        | Object::ApiKey(_) => Obstacle::LastFullAdministrator,
    }
}

/// The refusal has already left out what the caller may not know, so the action is taken from it.
fn escalation_in(refusal: &str) -> Obstacle {
    if refusal.starts_with("only a full administrator") {
        return Obstacle::FullAdministratorsOnly;
    }
    let cause = refusal.split_once(": ").map_or("", |(_, cause)| cause);
    let action_after = |words| {
        let action = cause.strip_prefix(words)?.split(' ').next()?;
        Action::parse(action).ok()
    };
    match action_after("your ") {
        Some(action) => Obstacle::HeldTooBriefly(action),
        None => Obstacle::NotHeld(action_after("you lack ")),
    }
}
