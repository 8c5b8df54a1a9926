//! Rolegraph says who may do what on which devices.
//!
//! The modules are layers, and each imports only from those listed after it: [`cli`], [`http`],
//! [`graphql`], [`rest`], SCIM and the console, [`service`], the private store, [`access`] and [`model`].
//! `docs/architecture.md` gives the reasons.
//!
//! # Embedding
//!
//! These types, and those in their methods' signatures, are meant for other programs:
//!
//! | To | Use |
//! | --- | --- |
//! | Open a database | [`Service`](service::Service), [`StoreOptions`](service::StoreOptions), [`Clock`](model::Clock) |
//! | Serve the API | [`Server`](http::Server), [`Settings`](http::Settings) |
//! | Found partners, import, export and issue keys, unguarded | [`Operator`](service::Operator), [`Directory`](service::Directory) |
//! | Check access as a caller | [`Credential`](service::Credential), [`Session`](service::Session), [`Check`](service::Check) |
//!
//! ```
//! use rolegraph::http::{Server, Settings};
//! use rolegraph::model::Clock;
//! use rolegraph::service::{Credential, NewPartner, Service, StoreOptions};
//!
//! # #[tokio::main]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let url = format!("sqlite://{}", folder.path().join("acme.db").display());
//! # let shutdown = async {};
//! let service = Service::open(&StoreOptions::new(&url), Clock::default()).await?;
//! let partner = NewPartner {
//!     id: "acme".into(),
//!     name: "Acme IT".to_owned(),
//!     administrator_login: "admin".to_owned(),
//! };
//! let key = service.operator().init(&partner).await?;
//!
//! let session = service.sign_in(Credential::from_secret(&key.secret)?).await?;
//! assert_eq!(session.partner(), &partner.id);
//!
//! let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
//! Server::new(service.clone(), Settings::default())?.run(listener, shutdown).await?;
//! service.close().await;
//! # Ok(())
//! # }
//! ```
//!
//! The other public items are the layers' own parts. They keep working in every release, but are
//! not meant for embedding. Few of them can gain a field or a variant without breaking a program,
//! so new state goes in crate-private or `#[non_exhaustive]` types. See `docs/compatibility.md`.

// Here and not in Cargo.toml, whose lints would bind the integration tests too.
#![cfg_attr(
    not(test),
    deny(
        clippy::expect_used,
        clippy::panic,
        clippy::todo,
        clippy::unimplemented,
        clippy::unreachable,
        clippy::unwrap_used
    )
)]

pub mod access;
pub mod cli;
mod console;
pub mod graphql;
pub mod http;
#[path = "../migrations/mod.rs"]
mod migrations;
pub mod model;
pub mod rest;
mod scim;
pub mod service;
mod spans;
mod store;
