//! A client's administrator passes one of the partner's CLIENT roles on to their own people.

use super::term::differ_in_holders_only;
use super::{Authority, Delegable, Permitted, Term};
use crate::model::{Change, Entity, Error, Kind, Object, Result, Role, Scope};

impl Authority {
    /// Whether this user may change who holds the role in their own client, and nothing else of it.
    pub(crate) fn passes_on(&self, object: &Object) -> bool {
        Role::of(object).is_some_and(|role| {
            self.home != self.partner
                && role.tenant == self.partner
                && role.scope == Scope::Client
                && self.held_for(Term::Now).any(|it| it.role == role.id)
                && self.creates_in(Kind::Role).contains(&self.home)
                && self.view(Kind::User).tenants.contains(&self.home)
        })
    }

    pub(crate) fn permit_passing_on(&self, object: &Object) -> Option<Permitted> {
        self.passes_on(object).then_some(Permitted(()))
    }

    /// They must hold the role itself for as long as they give it. The same access from other roles
    /// is not enough, since the partner may widen this one later.
    pub(crate) fn delegate_own_role(&self, change: &Change) -> Result<Delegable> {
        let sides = change.before().zip(change.after());
        if !sides.is_some_and(|(before, after)| differ_in_holders_only(before, after)) {
            let message = "only the provider's people may change one of its roles";
            return Err(Error::Forbidden(message.to_owned()));
        }
        let role = change.object().typed_id::<Role>();
        let own = self.held.iter().filter(|(it, _)| it.role == role);
        let own = own.map(|(it, _)| Term::ending(it.expires_at)).max();
        let message = match own {
            Some(own) if own >= Term::of_role_change(change) => return Ok(Delegable(())),
            Some(Term::Until(end)) => {
                format!("you hold this role only until {end}, so you cannot give it for longer")
            }
            Some(Term::Now | Term::ForGood) | None => "you do not hold this role".to_owned(),
        };
        Err(Error::Forbidden(message))
    }
}
