//! Indexes for the audit log by kind and by actor, and on SQLite for searching devices and users.
//!
//! PostgreSQL's search indexes need an extension that may be missing, so the store makes those itself.

use sea_orm::{ConnectionTrait, DbBackend, DbErr};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};

use super::script;

/// Only these are in the order of `revision + 0`. Asked for plain `revision`, a planner may instead go
/// through the whole log, in the hope of an early match.
const AUDIT: &str = "
    DROP INDEX audit_events_by_actor;
    CREATE INDEX audit_events_by_actor ON audit_events (actor_id, partner_id, (revision + 0))
        WHERE actor_id IS NOT NULL;
    CREATE INDEX audit_events_by_kind ON audit_events (kind, partner_id, (revision + 0))
        WHERE revision + 0 > 0";

/// FTS5 knows a row by a number, which a table without rowids lacks. It keeps no copy of the text, and
/// no positions: it only says which rows have a trigram.
const SQLITE_SEARCH: &str = "
    CREATE TABLE {table}_search_rows (
        number INTEGER PRIMARY KEY,
        partner_id TEXT NOT NULL,
        id TEXT NOT NULL,
        UNIQUE (partner_id, id)
    );
    CREATE VIRTUAL TABLE {table}_search USING fts5(
        search_text, content = '', detail = none, columnsize = 0, tokenize = 'trigram case_sensitive 1'
    );
    INSERT INTO {table}_search_rows (partner_id, id) SELECT partner_id, id FROM {table};
    INSERT INTO {table}_search (rowid, search_text)
        SELECT number, search_text FROM {table}_search_rows JOIN {table} USING (partner_id, id)
        ORDER BY number;

    CREATE TRIGGER {table}_search_insert AFTER INSERT ON {table} BEGIN
        INSERT INTO {table}_search_rows (partner_id, id) VALUES (new.partner_id, new.id);
        INSERT INTO {table}_search (rowid, search_text) VALUES ({number}, new.search_text);
    END;
    CREATE TRIGGER {table}_search_update AFTER UPDATE OF search_text ON {table}
    WHEN old.search_text <> new.search_text BEGIN
        {forget};
        INSERT INTO {table}_search (rowid, search_text) VALUES ({number}, new.search_text);
    END;
    CREATE TRIGGER {table}_search_delete AFTER DELETE ON {table} BEGIN
        {forget};
        DELETE FROM {table}_search_rows WHERE partner_id = old.partner_id AND id = old.id;
    END;";
const NUMBER: &str =
    "(SELECT number FROM {table}_search_rows WHERE partner_id = new.partner_id AND id = new.id)";
const FORGET: &str = "
    INSERT INTO {table}_search ({table}_search, rowid, search_text) VALUES ('delete',
        (SELECT number FROM {table}_search_rows WHERE partner_id = old.partner_id AND id = old.id),
        old.search_text)";

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        "m0009_search_and_audit_indexes"
    }
}

#[async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        script::run(manager, AUDIT).await?;
        if manager.get_database_backend() == DbBackend::Sqlite {
            for table in ["devices", "users"] {
                let sql = SQLITE_SEARCH
                    .replace("{number}", NUMBER)
                    .replace("{forget}", FORGET)
                    .replace("{table}", table);
                manager.get_connection().execute_unprepared(&sql).await?;
            }
        }
        Ok(())
    }
}
