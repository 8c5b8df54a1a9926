//! Rolegraph says who may do what on which devices.
//!
//! The modules are layers, and each imports only from those listed after it: [`cli`], [`http`],
//! [`graphql`] and [`rest`], [`service`], the private store, [`access`] and [`model`].
//! `docs/architecture.md` gives the reasons.

pub mod access;
pub mod cli;
pub mod graphql;
pub mod http;
#[path = "../migrations/mod.rs"]
mod migrations;
pub mod model;
pub mod rest;
pub mod service;
mod store;
