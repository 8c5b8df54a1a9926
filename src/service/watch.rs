//! Following role changes through the audit log, which every node and import writes to. A watcher
//! only keeps its place in the log, so a slow one costs no memory.

use std::collections::VecDeque;
use std::slice;
use std::time::{Duration, SystemTime};

use super::past::hindsight;
use super::{Credential, Service, Session};
use crate::access::Visible;
use crate::model::{Error, Id, Kind, Object, Operation, Result, Role, TenantId};
use crate::store::{Head, RoleLogEntry};

const POLL_MILLIS: u64 = 200;
const RESTORED: &str =
    "the database was restored to an earlier state: read it afresh, and subscribe again";

/// A change that its receiver may know of.
#[derive(Clone)]
#[non_exhaustive]
pub struct RoleEvent {
    pub operation: Operation,
    pub role_id: Id<Role>,
    pub tenant: TenantId,
    /// As it is now, unless it has been deleted.
    pub role: Option<Visible<Object>>,
}

pub struct Watch {
    service: Service,
    credential: Credential,
    /// The log has been read up to here.
    place: Head,
    unsent: VecDeque<RoleLogEntry>,
}

impl Session {
    /// Starts after every write that has been acknowledged.
    pub async fn watch_roles(&self) -> Result<Watch> {
        Ok(Watch {
            service: self.service().clone(),
            credential: self.credential().clone(),
            place: self.reader().head().await?,
            unsent: VecDeque::new(),
        })
    }
}

impl Watch {
    /// Returns when there is a change to [take](Watch::take), and fails once the caller's credential
    /// does. It sits out an outage of the database, after which nothing is missed.
    pub async fn wait(&mut self) -> Result<()> {
        while self.unsent.is_empty() {
            pause().await;
            unless_unavailable(self.read_log().await)?;
        }
        Ok(())
    }

    /// The next change with the caller as they are now. None if they may not know of it.
    pub async fn take(&mut self) -> Result<Option<(Session, RoleEvent)>> {
        let Some(entry) = self.unsent.front() else {
            return Ok(None);
        };
        let revealed = async {
            let session = self.service.sign_in(self.credential.clone()).await?;
            Ok(session.reveal(entry).await?.map(|event| (session, event)))
        };
        let Some(revealed) = unless_unavailable(revealed.await)? else {
            pause().await;
            return Ok(None);
        };
        self.unsent.pop_front();
        Ok(revealed)
    }

    async fn read_log(&mut self) -> Result<()> {
        let session = self.service.sign_in(self.credential.clone()).await?;
        let latest = session.reader().head().await?;
        if latest != self.place {
            let log = session
                .reader()
                .audit_log()
                .role_changes(self.place, latest)
                .await?;
            let (entries, reached) = log.ok_or_else(|| Error::Conflict(RESTORED.to_owned()))?;
            (self.unsent, self.place) = (entries.into(), reached);
        }
        Ok(())
    }
}

impl Session {
    /// By the time it is sent, the role's id or its client's may mean something else.
    async fn reveal(&self, entry: &RoleLogEntry) -> Result<Option<RoleEvent>> {
        let (reader, authority, id) = (self.reader(), self.authority().await?, entry.role.cast());
        let ids = slice::from_ref(&id);
        let mut role = None;
        if entry.operation != Operation::Delete {
            role = self.objects(Kind::Role, ids).await?.remove(&id);
        }
        if role.is_some() {
            let stays = reader.past().stays(Kind::Role, ids).await?.remove(&id);
            let stays = stays.unwrap_or_default();
            let stay = stays.after(entry.revision, Some(&entry.tenant));
            role = role.filter(|_| stay.is_some_and(|it| it.until.is_none()));
        }
        let may_know = role.is_some()
            || authority.view(Kind::Role).tenants.contains(&entry.tenant) && {
                let hindsight = hindsight(reader, authority).await?;
                hindsight.views_all(Kind::Role, &entry.tenant, entry.revision)
            };
        Ok(may_know.then(|| RoleEvent {
            operation: entry.operation,
            role_id: entry.role.clone(),
            tenant: entry.tenant.clone(),
            role,
        }))
    }
}

fn unless_unavailable<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Unavailable { .. }) => Ok(None),
        other => other.map(Some),
    }
}

/// All watchers wake at the same moment, and so share their read of the revision.
async fn pause() {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let rest = POLL_MILLIS - u64::from(now.subsec_millis()) % POLL_MILLIS;
    tokio::time::sleep(Duration::from_millis(rest)).await;
}
