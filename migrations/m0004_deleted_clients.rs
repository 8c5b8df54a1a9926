use sea_orm::{ConnectionTrait, DbErr};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};

/// Every read of the audit log starts by listing the partner's deleted clients.
const INDEX: &str = "
    CREATE INDEX audit_events_deleted_clients ON audit_events (partner_id, revision)
    WHERE kind = 'client' AND operation = 'delete'";

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        "m0004_deleted_clients"
    }
}

#[async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        manager.get_connection().execute_unprepared(INDEX).await?;
        Ok(())
    }
}
