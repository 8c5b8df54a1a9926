//! A role's page, its form, and who would gain and lose by a change.

mod changes;
mod controls;
mod draft;
mod end;
mod form;
mod holders;
mod impact;
mod merge;
mod names;
mod page;
mod portrait;
mod sentence;
