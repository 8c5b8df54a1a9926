//! Adds `visible_key` to users and roles: `name_key` without its invisible characters, or NULL if it
//! has none. It is not unique, because names that were stored earlier may share it.

use caseless::Caseless;
use icu_properties::CodePointSetData;
use icu_properties::props::DefaultIgnorableCodePoint;
use sea_orm::{ConnectionTrait, DbBackend, DbErr, Statement};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};
use unicode_normalization::UnicodeNormalization;

use super::script;

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        "m0003_visible_names"
    }
}

#[async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let (db, backend) = (manager.get_connection(), manager.get_database_backend());
        let (key_type, not_plain_ascii) = match backend {
            DbBackend::Postgres => (r#"TEXT COLLATE "C""#, "name_key ~ '[^ -~]'"),
            _ => ("TEXT", "name_key GLOB '*[^ -~]*'"),
        };
        for table in ["users", "roles"] {
            let add = format!(
                "ALTER TABLE {table} ADD COLUMN visible_key {key_type};
                CREATE INDEX {table}_by_visible_name ON {table} (visible_key, partner_id, tenant_id)
                    WHERE visible_key IS NOT NULL;"
            );
            script::run(manager, &add).await?;
            let select =
                format!("SELECT partner_id, id, name_key FROM {table} WHERE {not_plain_ascii}");
            let update =
                format!("UPDATE {table} SET visible_key = $1 WHERE partner_id = $2 AND id = $3");
            for row in db
                .query_all_raw(Statement::from_string(backend, select))
                .await?
            {
                let text = |index: usize| row.try_get_by_index::<String>(index);
                if let Some(key) = visible_key(&text(2)?) {
                    let values = [key.into(), text(0)?.into(), text(1)?.into()];
                    db.execute_raw(Statement::from_sql_and_values(backend, &update, values))
                        .await?;
                }
            }
        }
        Ok(())
    }
}

/// A copy of the model's rule, so that this migration stays the same when that changes.
fn visible_key(key: &str) -> Option<String> {
    let ignorable = CodePointSetData::new::<DefaultIgnorableCodePoint>();
    let invisible = |it: char| {
        it.is_control() && !it.is_whitespace() || it == '\u{2800}' || ignorable.contains(it)
    };
    key.contains(invisible).then(|| {
        let visible = key.replace(invisible, "");
        visible.trim().nfd().default_case_fold().nfc().collect()
    })
}
