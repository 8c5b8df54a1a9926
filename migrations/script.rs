use sea_orm::{ConnectionTrait, DbErr};
use sea_orm_migration::SchemaManager;

/// Sends each statement by itself, because Citus passes a statement's whole text on to its workers.
/// A `;` may only end one.
pub async fn run(manager: &SchemaManager<'_>, script: &str) -> Result<(), DbErr> {
    for statement in script.split(';').filter(|it| !it.trim().is_empty()) {
        manager
            .get_connection()
            .execute_unprepared(statement)
            .await?;
    }
    Ok(())
}
