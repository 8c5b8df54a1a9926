//! What an identity provider vouches for, and which user that is.

use std::sync::Arc;

use super::sign_in_log::FailedTest;
use crate::access::Principal;
use crate::model::{Error, Id, Kind, Result, TenantId, Timestamp, User};
use crate::store::Reader;

/// How a token names its user.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Id(Id<User>),
    Login(String),
    /// With its issuer, as two tenants' directories may use the same ids.
    ExternalId(Arc<str>, String),
}

/// From a token whose signature, issuer and audience have been checked. The rest can change while
/// it is in use, so it is checked each time.
#[derive(Clone, Debug)]
pub(crate) struct Identity {
    pub issuer: Arc<str>,
    pub subject: Subject,
    /// The only tenant whose users the issuer may vouch for.
    pub tenant: Option<TenantId>,
    pub expires_at: Timestamp,
}

impl Identity {
    /// The user that it names, who has yet to be [accepted](Identity::accepts).
    pub(super) async fn user(&self, reader: &Reader, now: Timestamp) -> Result<Option<Id<User>>> {
        if now >= self.expires_at {
            let detail = format!("it expired at {}", self.expires_at);
            FailedTest::new("expiry", detail).log(Some(&self.issuer));
            return Err(Error::Unauthenticated("the token has expired"));
        }
        let mut users = match &self.subject {
            Subject::Id(id) => vec![id.clone()],
            Subject::Login(login) => Vec::from_iter(user_with_login(reader, login).await?),
            Subject::ExternalId(_, id) => self.users_with_external_id(reader, id).await?,
        };
        match users.len() {
            0 => self.log_refusal(UNKNOWN_USER),
            1 => return Ok(users.pop()),
            _ => self.log_refusal("several users"),
        }
        Ok(None)
    }

    /// Inactive ones count, so that switching one off never hands their sign-in to another.
    async fn users_with_external_id(&self, reader: &Reader, id: &str) -> Result<Vec<Id<User>>> {
        let ids = reader.with_external_id(Kind::User, id).await?;
        let users = reader.objects(Kind::User, &ids).await?.into_values();
        let own = users.filter(|user| self.tenant.as_ref().is_none_or(|it| it == user.owner()));
        Ok(own.map(|it| it.typed_id()).collect())
    }

    /// Whether the user exists, and may sign in through this issuer.
    pub(super) fn accepts(&self, user: Option<&Principal>) -> bool {
        let failed = match user {
            None => UNKNOWN_USER,
            Some(user) if self.tenant.as_ref().is_some_and(|it| *it != user.home) => "tenant",
            Some(user) if !user.enabled => "inactive user",
            Some(_) => return true,
        };
        self.log_refusal(failed);
        false
    }

    fn log_refusal(&self, test: &'static str) {
        let detail = match &self.subject {
            Subject::Id(id) => format!("it names the id {id}"),
            Subject::Login(login) => format!("it names the login {login}"),
            Subject::ExternalId(_, id) => format!("it names the external id {id}"),
        };
        FailedTest::new(test, detail).log(Some(&self.issuer));
    }
}

const UNKNOWN_USER: &str = "unknown user";

/// The index folds `ß` to `ss` and the Kelvin sign to `k`, but to a provider those are different
/// accounts. So only A to Z may differ in case.
async fn user_with_login(reader: &Reader, login: &str) -> Result<Option<Id<User>>> {
    let Some(id) = reader.sign_ins().user_with_login(login).await? else {
        return Ok(None);
    };
    let user = reader.get(&id).await?;
    let same = user.is_some_and(|it| it.login_name.eq_ignore_ascii_case(login));
    Ok(same.then_some(id))
}
