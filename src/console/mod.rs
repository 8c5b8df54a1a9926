//! The web console: pages that are rendered here, from what `service` lets the caller see and do.
//! It has no rules of its own. Every page works without its script.

mod address;
mod assets;
mod call;
mod check;
mod deletion;
mod detail;
mod edit;
mod faults;
mod fields;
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
mod notice;
mod object_buttons;
mod paging;
mod partial;
mod picker;
mod places;
mod related;
mod review;
mod role;
mod routes;
mod sign_in;
mod switch;
mod widgets;
mod words;
mod zone;

pub use assets::{ASSETS, Asset};
pub use call::{Answer, Call};
pub use input::Input;
pub use memory::{Memory, Remembered};
pub use sign_in::{bare_error_page, sign_in_page};
pub use zone::Zone;
