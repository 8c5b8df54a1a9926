//! On how much of a client a user may do an action.

use super::inquiry::Inquiry;
use crate::access::{Selection, TenantSet};
use crate::model::paging::{Paging, Wants};
use crate::model::{Action, Error, Id, Kind, Result, TenantId, User};
use crate::service::Session;
use crate::service::caller::authority_of;
use crate::service::checkable::checkable_principals;
use crate::service::list::slice;
use crate::service::past_lists::selected_then;
use crate::store::{Criterion, Filter};

/// Both numbers count only what the caller may view.
pub struct Share {
    pub allowed: u64,
    pub total: u64,
    pub restricted: bool,
}

impl Session {
    /// Of the client's devices or credential sets.
    pub(crate) async fn share_of(
        &self,
        kind: Kind,
        client: &TenantId,
        user: &Id<User>,
        action: &Action,
    ) -> Result<Share> {
        let inquiry = Inquiry::of_session(self).await?;
        let (reader, users) = (&inquiry.reader, std::slice::from_ref(user));
        let mut principals = checkable_principals(reader, &inquiry.caller, users).await?;
        let principal = principals.remove(user);
        let principal = principal.ok_or_else(|| Error::not_found(Kind::User, &user.cast()))?;
        let subject = authority_of(reader, &principal, inquiry.now).await?;
        let only_it = TenantSet::one(client);
        let mut allowed = subject.coverage(action).into_selection(kind);
        allowed.tenants = allowed.tenants.intersection(&only_it);
        if allowed.within.get_or_insert_with(|| client.clone()) != client {
            allowed = Selection::default();
        }
        let all = Selection {
            tenants: only_it.clone(),
            ..Selection::default()
        };
        Ok(Share {
            allowed: count(&inquiry, kind, allowed).await?,
            total: count(&inquiry, kind, all).await?,
            restricted: !inquiry.views_whole(&[kind], &only_it).await?,
        })
    }
}

async fn count(inquiry: &Inquiry, kind: Kind, selection: Selection) -> Result<u64> {
    let Inquiry { reader, caller, .. } = inquiry;
    let paging = Paging {
        first: Some(0),
        wants: Wants {
            total: true,
            ..Wants::default()
        },
        ..Paging::default()
    };
    let counted = match reader.then() {
        Some(_) => selected_then(reader, caller, kind, selection, None, &paging).await?,
        None => {
            let filter = Filter::new(kind, [Criterion::In(selection)]);
            slice(reader, caller, filter, &paging).await?
        }
    };
    Ok(counted.total.unwrap_or_default())
}
