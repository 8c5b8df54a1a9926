//! Choosing among any number of objects by searching. What is chosen and what is found are the same
//! checkboxes, so a form needs no state but its own fields. The script makes a combobox of what is found.

mod choice;
mod entry;
mod field;
mod matches;

pub use choice::{Choice, Chosen, Context};
pub use field::Picker;
