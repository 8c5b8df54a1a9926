//! The list of a kind, and what can be done to several of its rows at once.

mod bulk;
mod bulk_action;
mod page;
mod place;
mod rows;
mod survey;
