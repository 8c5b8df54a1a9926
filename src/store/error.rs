//! Sorts the drivers' errors into those that pass and those that are bugs, and turns a database's
//! silence into an error.

use std::time::Duration;

use sea_orm::{DbErr, RuntimeErr, sqlx};
use tokio::time::timeout;

use crate::model::{Error, PartnerId, Result};

/// A database that takes longer than this for one row is as good as down.
const ONE_ROW_TIMEOUT: Duration = Duration::from_secs(4);
/// Well past all that a write may wait for: its turn, a connection and the lock.
const HUNG_AFTER: Duration = Duration::from_secs(60);

pub const UNREACHABLE: &str = "the database is not available; try again shortly";
const LOCKED: &str =
    "the database is locked by another writer; nothing was changed, try again shortly";
pub const HUNG: &str =
    "the database stopped answering: check whether the write was stored before repeating it";
const FULL: &str = "the database's disk is full or cannot be written; nothing was changed";

impl From<DbErr> for Error {
    fn from(error: DbErr) -> Self {
        let message = match &error {
            DbErr::Conn(RuntimeErr::SqlxError(driver))
            | DbErr::Exec(RuntimeErr::SqlxError(driver))
            | DbErr::Query(RuntimeErr::SqlxError(driver)) => outage(driver),
            DbErr::ConnectionAcquire(_) | DbErr::Conn(_) => Some(UNREACHABLE),
            _ => None,
        };
        let cause = error.to_string();
        match message {
            Some(message) => Self::Unavailable { message, cause },
            None => Self::Internal { cause },
        }
    }
}

fn outage(error: &sqlx::Error) -> Option<&'static str> {
    use sqlx::Error::*;
    match error {
        Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed | WorkerCrashed => {
            Some(UNREACHABLE)
        }
        Database(error)
            if error
                .try_downcast_ref::<sqlx::sqlite::SqliteError>()
                .is_some() =>
        {
            sqlite_outage(error.code()?.parse().ok()?)
        }
        Database(error) => postgres_outage(&error.code()?),
        _ => None,
    }
}

pub fn locked() -> Error {
    Error::Unavailable {
        message: LOCKED,
        cause: "timed out behind this node's other writers".to_owned(),
    }
}

/// For a read of one row.
pub async fn promptly<T>(read: impl Future<Output = Result<T>>) -> Result<T> {
    let outcome = timeout(ONE_ROW_TIMEOUT, read).await;
    outcome.map_err(|_| unanswered(UNREACHABLE))?
}

/// The driver would wait for ever on a host that has vanished, and the write would keep its
/// connection and its partner's turn.
pub async fn unless_write_hangs<T>(
    partner: &PartnerId,
    write: impl Future<Output = Result<T>>,
) -> Result<T> {
    timeout(HUNG_AFTER, write).await.map_err(|_| {
        // By now the request has usually timed out, and nobody will get the error.
        tracing::error!(?partner, "gave up a write: the database did not answer");
        unanswered(HUNG)
    })?
}

/// For other work that a request's time limit may not reach.
pub async fn unless_hung<T>(work: impl Future<Output = Result<T, DbErr>>) -> Result<T> {
    let outcome = timeout(HUNG_AFTER, work).await;
    Ok(outcome.map_err(|_| unanswered(UNREACHABLE))??)
}

fn unanswered(message: &'static str) -> Error {
    Error::Unavailable {
        message,
        cause: "it did not answer in time".to_owned(),
    }
}

pub fn is_locked(error: &sqlx::Error) -> bool {
    outage(error) == Some(LOCKED)
}

fn sqlite_outage(extended_code: i32) -> Option<&'static str> {
    const BUSY: i32 = 5;
    const TABLE_LOCKED: i32 = 6;
    const READ_ONLY: i32 = 8;
    const IO: i32 = 10;
    const DISK_FULL: i32 = 13;
    const CANNOT_OPEN: i32 = 14;
    match extended_code & 0xff {
        BUSY | TABLE_LOCKED => Some(LOCKED),
        READ_ONLY | IO | DISK_FULL => Some(FULL),
        CANNOT_OPEN => Some(UNREACHABLE),
        _ => None,
    }
}

fn postgres_outage(state: &str) -> Option<&'static str> {
    match (state, state.get(..2)?) {
        // lock_not_available, and transactions rolled back by a conflict
        ("55P03", _) | (_, "40") => Some(LOCKED),
        // disk_full, read_only_sql_transaction
        ("53100" | "25006", _) => Some(FULL),
        // connection, sign-in, missing database, resources, shutdown, system
        (_, "08" | "28" | "3D" | "53" | "57" | "58") => Some(UNREACHABLE),
        _ => None,
    }
}
