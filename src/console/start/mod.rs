//! Where people land: an administrator on the overview, and everyone else on their own access.

mod counts;
mod findings;
mod my_access;
mod outdated_set;
mod overview;
mod recent;

use super::address::Address;
use super::call::{Call, Outcome};

impl Call<'_> {
    pub(super) fn start(&self) -> Outcome {
        Outcome::redirect(Address::to(match self.viewer.oversees {
            true => "overview",
            false => "my-access",
        }))
    }
}
