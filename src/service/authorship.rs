//! A name is only as good as the rights of whoever gave it.

use std::slice;

use super::caller::authority_of;
use super::credential::Credential;
use crate::access::Authority;
use crate::model::{Error, Id, Kind, Result, User};
use crate::store::{MatchedBy, Naming, Reader};

/// Their roles of today would make an old administrator's renames suspect once they have left.
pub(super) async fn authority_behind(reader: &Reader, naming: &Naming) -> Result<Authority> {
    let then = reader.as_of(naming.at).await?;
    let mut authors = then.principals(slice::from_ref(&naming.by)).await?;
    let author = authors.remove(&naming.by).unwrap_or_default();
    authority_of(&then, &author, naming.at).await
}

/// Whoever renames a user can lend them to someone else's sign-in. That session ends when the login
/// changes back, but a key would stay, and gain the user's later roles.
pub(super) async fn forbid_key_from_lent_login(
    reader: &Reader,
    credential: &Credential,
    user: &Id<User>,
) -> Result<()> {
    let rests_on_login = match credential.console_session() {
        Some(hash) => reader.sign_ins().may_rest_on_login(hash).await?,
        None => matches!(credential.matched_by(), Some(MatchedBy::Login)),
    };
    let Some(user) = reader.get(user).await?.filter(|_| rests_on_login) else {
        return Ok(());
    };
    let (ids, log) = ([user.id.cast()], reader.audit_log());
    let namings = log
        .namings(Kind::User, &ids, str::eq_ignore_ascii_case)
        .await?;
    let gave_login = |it: &Naming| it.name.eq_ignore_ascii_case(&user.login_name);
    let naming = namings.into_values().flatten().filter(gave_login).last();
    match naming.filter(|it| !it.is_creation) {
        Some(naming)
            if !authority_behind(reader, &naming)
                .await?
                .is_full_administrator() =>
        {
            let message = "only a full administrator may issue a key for you, \
                           as your login name was last set by someone who is not one";
            Err(Error::Forbidden(message.to_owned()))
        }
        Some(_) | None => Ok(()),
    }
}
