//! Who a user is and what they hold, read from the store.

use std::slice;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::credential::{Credential, REFUSED, opens};
use crate::access::{Authority, Principal};
use crate::model::{Result, Timestamp};
use crate::store::Reader;

/// Who the credential's user is and what they hold, as `reader` sees it.
pub(super) fn caller<'a>(
    reader: &'a Reader,
    credential: &'a Credential,
    now: Timestamp,
) -> BoxFuture<'a, Result<Authority>> {
    Box::pin(async move {
        if let Some(key) = credential.provisioning_key(reader, now).await? {
            return Ok(Authority::of_provider(&reader.partner_tenant(), &key));
        }
        if let Some((key, hash)) = credential.key_and_hash()
            && reader.prefers_key_holder()
        {
            let holder = reader
                .key_holder(key, hash, now)
                .boxed()
                .await?
                .ok_or(REFUSED)?;
            if !opens(&holder.key, hash, now) || !credential.accepts(Some(&holder.principal)) {
                return Err(REFUSED);
            }
            let partner = reader.partner_tenant();
            return Ok(Authority::new(
                &partner,
                &holder.principal,
                &holder.policies,
                now,
            ));
        }
        let user = credential.user(reader, now).await?;
        let principal = reader
            .principals(slice::from_ref(&user))
            .await?
            .remove(&user);
        let accepted = credential.accepts(principal.as_deref());
        let principal = principal.filter(|_| accepted).ok_or(REFUSED)?;
        authority_of(reader, &principal, now).await
    })
}

pub(super) async fn authority_of(
    reader: &Reader,
    principal: &Principal,
    now: Timestamp,
) -> Result<Authority> {
    let roles: Vec<_> = principal.in_force(now).map(|it| it.role.clone()).collect();
    let policies = reader.policies(&roles).await?;
    Ok(Authority::new(
        &reader.partner_tenant(),
        principal,
        &policies,
        now,
    ))
}
