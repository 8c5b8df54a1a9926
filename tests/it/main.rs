//! The one integration-test binary. Every test gets a fresh real database: SQLite, or PostgreSQL
//! when `ROLEGRAPH_TEST_POSTGRES_URL` names a server.

#![expect(clippy::disallowed_methods, reason = "tests may write SQL")]

mod citus;
mod cli;
mod console;
mod endpoint;
mod faults;
mod front_ends;
mod guards;
mod nodes;
mod project;
mod properties;
mod released;
mod rest;
mod roles;
mod scim;
mod support;
mod turnover;
