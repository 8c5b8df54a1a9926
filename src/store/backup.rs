use std::path::Path;

use sea_orm::Statement;

use super::Store;
use crate::model::Result;

impl Store {
    /// For SQLite. It copies one moment, and writers go on meanwhile.
    pub async fn copy_into(&self, file: &Path) -> Result<()> {
        let file = file.to_string_lossy().into_owned();
        let statement =
            Statement::from_sql_and_values(self.backend(), "VACUUM INTO $1", [file.into()]);
        self.0.read_pool.query(statement).await.map(drop)
    }
}
