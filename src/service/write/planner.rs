use std::sync::Arc;

use super::memo::Memo;
use crate::access::{Authority, Demand, Policy};
use crate::model::Timestamp;
use crate::store::Reader;

/// Each demand with the role that it comes from.
pub(super) type Demands = Vec<(Arc<Policy>, Demand)>;

/// What the checks of one write share. `plan.rs` runs them in order.
pub struct Planner<'a> {
    pub reader: &'a Reader,
    pub authority: &'a Authority,
    pub now: Timestamp,
    pub last_serial: i64,
    /// Only in a rehearsal, which needs a verdict and no reason.
    pub memo: Option<&'a Memo>,
}

impl<'a> Planner<'a> {
    /// For a preview, which generates no id that counts.
    pub fn on_snapshot(reader: &'a Reader, authority: &'a Authority, now: Timestamp) -> Self {
        Self {
            reader,
            authority,
            now,
            last_serial: 0,
            memo: None,
        }
    }
}
