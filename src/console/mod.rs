//! The web console: pages that are rendered here, from what `service` lets the caller see and do.
//! It has no rules of its own. Every page works without its script.

mod address;
mod assets;
mod call;
mod check;
mod confirm;
mod deletion;
mod detail;
mod edit;
mod effects;
mod faults;
mod fields;
mod folding;
mod frame;
mod history;
mod holdings;
mod input;
mod keys;
mod labels;
mod list;
mod members;
mod memory;
mod missing_buttons;
mod moving;
mod newcomer;
mod notice;
mod object_buttons;
mod paging;
mod partial;
mod picker;
mod places;
mod provisioning;
mod questions;
mod refusal;
mod related;
mod repeat;
mod restore;
mod review;
mod role;
mod roster;
mod routes;
mod saving;
mod sign_in;
mod site;
mod start;
mod switch;
mod verdict;
mod warnings;
mod widgets;
mod words;
mod zone;

pub use assets::{ASSETS, Asset};
pub use call::{Answer, Call};
pub use input::Input;
pub use memory::{Memory, Remembered};
pub use sign_in::{
    SIGNED_IN, bare_error_page, held_form_page, no_account_page, sign_in_page, signed_in_page,
};
pub use site::{IdentityProvider, KnownBy, Site};
pub use zone::Zone;
