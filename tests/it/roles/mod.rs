//! Writing and reading roles.

mod create;
