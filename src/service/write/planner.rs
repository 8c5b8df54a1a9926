use crate::access::Authority;
use crate::model::Timestamp;
use crate::store::Reader;

/// What the checks of one write share. `plan.rs` runs them in order.
pub struct Planner<'a> {
    pub reader: &'a Reader,
    pub authority: &'a Authority,
    pub now: Timestamp,
    pub last_serial: i64,
}
