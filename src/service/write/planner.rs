use crate::access::Authority;
use crate::model::Timestamp;
use crate::store::Reader;

/// What the checks of one write share. Each of the files beside this one adds its own check.
pub struct Planner<'a> {
    pub reader: &'a Reader,
    pub authority: &'a Authority,
    pub now: Timestamp,
    pub last_serial: i64,
}
