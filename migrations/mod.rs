//! The database's history. A released migration is never edited: add another.

#![expect(clippy::disallowed_methods, reason = "migrations are written in SQL")]

mod m0001_directory_and_roles;
mod m0002_access_tokens;
mod m0003_visible_names;
mod m0004_deleted_clients;
mod m0005_order_search_and_versions;
mod m0006_provisioning;
mod m0007_history;
mod m0008_console_sessions;
mod m0009_search_and_audit_indexes;
mod m0010_leavers;
mod m0011_receipts;
mod script;

pub use m0007_history::NAME as HISTORY;

use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationTrait, MigratorTrait};

pub struct Migrator;

#[async_trait]
impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![
            Box::new(m0001_directory_and_roles::Migration),
            Box::new(m0002_access_tokens::Migration),
            Box::new(m0003_visible_names::Migration),
            Box::new(m0004_deleted_clients::Migration),
            Box::new(m0005_order_search_and_versions::Migration),
            Box::new(m0006_provisioning::Migration),
            Box::new(m0007_history::Migration),
            Box::new(m0008_console_sessions::Migration),
            Box::new(m0009_search_and_audit_indexes::Migration),
            Box::new(m0010_leavers::Migration),
            Box::new(m0011_receipts::Migration),
        ]
    }
}
