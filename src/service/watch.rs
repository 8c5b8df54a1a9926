//! Following role changes through the audit log, which every node and import writes to. A watcher
//! only keeps its place in the log, so a slow one costs no memory.

use std::collections::VecDeque;
use std::time::{Duration, SystemTime};

use super::{Credential, Service, Session};
use crate::access::Visible;
use crate::model::{Error, Id, Kind, Object, Operation, Result, Role, TenantId};
use crate::store::RoleLogEntry;

const POLL_MILLIS: u64 = 200;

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
    revision: i64,
    unsent: VecDeque<RoleLogEntry>,
}

impl Session {
    /// Starts after every write that has been acknowledged.
    pub async fn watch_roles(&self) -> Result<Watch> {
        Ok(Watch {
            service: self.service().clone(),
            credential: self.credential().clone(),
            revision: self.reader().revision().await?,
            unsent: VecDeque::new(),
        })
    }
}

impl Watch {
    /// Waits for the next event, and returns it with the caller as they are then. It fails once
    /// their credential does. It sits out an outage of the database, after which nothing is missed.
    pub async fn next(&mut self) -> Result<(Session, RoleEvent)> {
        loop {
            match self.step().await {
                Ok(Some(found)) => return Ok(found),
                Ok(None) if !self.unsent.is_empty() => {}
                Ok(None) | Err(Error::Unavailable { .. }) => {
                    tokio::time::sleep(until_next_poll()).await
                }
                Err(error) => return Err(error),
            }
        }
    }

    async fn step(&mut self) -> Result<Option<(Session, RoleEvent)>> {
        let session = self.service.sign_in(self.credential.clone()).await?;
        let Some(entry) = self.unsent.front() else {
            // The next step signs in again, and so sees the caller no earlier than these events.
            return self.read_log(&session).await.map(|()| None);
        };
        let event = session.reveal(entry).await?;
        self.unsent.pop_front();
        Ok(event.map(|event| (session, event)))
    }

    async fn read_log(&mut self, session: &Session) -> Result<()> {
        let latest = session.reader().revision().await?;
        if latest < self.revision {
            let message = "the database was restored to an earlier state: read it afresh, and subscribe again";
            return Err(Error::Conflict(message.to_owned()));
        }
        if latest > self.revision {
            let (entries, reached) = session.reader().role_log(self.revision, latest).await?;
            (self.unsent, self.revision) = (entries.into(), reached);
        }
        Ok(())
    }
}

impl Session {
    async fn reveal(&self, entry: &RoleLogEntry) -> Result<Option<RoleEvent>> {
        let id = entry.role.cast();
        let view = self.authority().await?.view(Kind::Role);
        let role = self
            .objects(Kind::Role, std::slice::from_ref(&id))
            .await?
            .remove(&id);
        // The id may have passed to another tenant's role since.
        let role = role
            .filter(|role| *role.owner() == entry.tenant && entry.operation != Operation::Delete);
        Ok(
            (role.is_some() || view.tenants.contains(&entry.tenant)).then(|| RoleEvent {
                operation: entry.operation,
                role_id: entry.role.clone(),
                tenant: entry.tenant.clone(),
                role,
            }),
        )
    }
}

/// All watchers wake at the same moment, and so share their read of the revision.
fn until_next_poll() -> Duration {
    let millis = SystemTime::UNIX_EPOCH
        .elapsed()
        .unwrap_or_default()
        .subsec_millis();
    Duration::from_millis(POLL_MILLIS - u64::from(millis) % POLL_MILLIS)
}
