//! A role's page, its form, and who would gain and lose by a change.

mod changes;
mod draft;
mod form;
mod impact;
mod page;
mod sentence;
