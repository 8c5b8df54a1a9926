//! Tests of the store's own parts. It is private, so they are compiled into the library, from
//! `src/store/mod.rs`. Like the others, they run on PostgreSQL if `ROLEGRAPH_TEST_POSTGRES_URL` is set.

#![expect(clippy::disallowed_methods, reason = "tests may write SQL")]

#[expect(dead_code, reason = "the integration tests use the rest")]
#[path = "../it/support/database.rs"]
mod database;
mod entities;
mod explain;
mod filled;
mod plans;
