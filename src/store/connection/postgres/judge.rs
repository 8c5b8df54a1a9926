//! Decides which servers may be asked, and which one is.
//!
//! libpq takes the first host that is not in recovery. That may be a former primary which nobody
//! stopped, and which knows nothing of later revocations. So the latest timeline is taken, and an
//! earlier one never again, whether there are several hosts or one address that moves.

use std::sync::Arc;

use parking_lot::Mutex;
use sea_orm::sqlx;
use sea_orm::sqlx::postgres::PgConnection;

use crate::store::connection::primary::Primary;
use crate::store::tuned::probes::{self, Lineage};

/// Why a server must not be asked anything.
#[derive(Debug, thiserror::Error)]
pub enum Unfit {
    #[error(transparent)]
    Unreachable(#[from] sqlx::Error),
    #[error(
        "the server is a standby, in recovery, and could answer with access that has been revoked"
    )]
    Standby,
    #[error("the server is read-only")]
    ReadOnly,
    #[error(
        "the server is a former primary, or of another cluster; restart this node if that is meant"
    )]
    Superseded,
}

/// A host that was fit when it was last asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Candidate {
    /// In the URL.
    pub place: usize,
    pub lineage: Option<Lineage>,
}

pub struct Judge {
    pub primary: Arc<Primary>,
    pub has_several_hosts: bool,
    needs_writable: bool,
    chosen: Mutex<Chosen>,
}

#[derive(Default)]
struct Chosen {
    host: Option<Candidate>,
    is_fit: bool,
}

impl Candidate {
    pub fn succeeds(self, other: Self) -> bool {
        let both = self.lineage.zip(other.lineage);
        both.is_some_and(|(own, other)| own != other && own.continues(other))
    }
}

impl Judge {
    pub fn new(has_several_hosts: bool, needs_writable: bool) -> Self {
        Self {
            primary: Arc::default(),
            has_several_hosts,
            needs_writable: needs_writable || has_several_hosts,
            chosen: Mutex::default(),
        }
    }

    /// A server enters recovery only by starting again, which ends its connections.
    pub async fn examine(&self, connection: &mut PgConnection) -> Result<Option<Lineage>, Unfit> {
        let (in_recovery, read_only) = probes::recovery_and_read_only(connection).await?;
        if in_recovery {
            self.primary.note_standby();
            return Err(Unfit::Standby);
        }
        if read_only && self.needs_writable {
            return Err(Unfit::ReadOnly);
        }
        let lineage = probes::lineage(connection).await?;
        match self.is_superseded(lineage, &self.chosen.lock()) {
            true => Err(Unfit::Superseded),
            false => Ok(lineage),
        }
    }

    /// An only address may be given to another cluster, as after an upgrade. Of several hosts, one
    /// in another cluster is a mistake.
    fn is_superseded(&self, lineage: Option<Lineage>, chosen: &Chosen) -> bool {
        let both = lineage.zip(chosen.host.and_then(|it| it.lineage));
        both.is_some_and(|(own, known)| {
            !own.continues(known) && (self.has_several_hosts || known.continues(own))
        })
    }

    pub fn is_chosen(&self, place: usize) -> bool {
        self.chosen.lock().host.is_some_and(|it| it.place == place)
    }

    pub fn prefers(&self, candidate: Candidate) -> bool {
        let chosen = self.chosen.lock();
        !chosen.is_fit || chosen.host.is_none_or(|it| candidate.succeeds(it))
    }

    pub fn note_unfit(&self, place: usize) {
        let mut chosen = self.chosen.lock();
        chosen.is_fit &= chosen.host.is_none_or(|it| it.place != place);
    }

    /// Unless a later one has been chosen since it was examined. `connect_there` is called first, so
    /// that no connection from after the move leads to the former host.
    pub fn choose(&self, mut candidate: Candidate, connect_there: impl FnOnce()) {
        let mut chosen = self.chosen.lock();
        if self.is_superseded(candidate.lineage, &chosen) {
            return;
        }
        connect_there();
        candidate.lineage = candidate.lineage.or(chosen.host.and_then(|it| it.lineage));
        chosen.is_fit = true;
        if chosen
            .host
            .replace(candidate)
            .is_some_and(|it| it != candidate)
        {
            self.primary.note_move();
            tracing::warn!(
                place_in_url = candidate.place + 1,
                "the database has a new primary"
            );
        }
    }
}
