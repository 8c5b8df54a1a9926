//! Who has what: the access report, and what a review looks for. Both are worked out a few users or
//! roles at a time, so that a page or a file of any partner takes bounded memory.

mod caption;
mod download;
mod findings;
mod holdings;
mod inquiry;
mod lines;
mod pages;
mod reach;
mod share;
mod sheet;

pub use download::{Content, Format};
pub use findings::{DEFAULT_DAYS, Finding, FindingKind, Review};
pub use holdings::{About, Holding};
pub use lines::{Line, Named};
pub use reach::Reach;
pub use share::Share;
