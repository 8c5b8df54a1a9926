use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clap::Args;

use super::database::with_service;
use super::failure::{Failure, Outcome};
use super::output::print;
use crate::service::StoreOptions;

#[derive(Args)]
pub struct Backup {
    /// The new file. To restore, give it as the database
    file: PathBuf,
}

impl Backup {
    pub async fn run(self, options: &StoreOptions) -> Outcome {
        let Some(source) = options.sqlite_file() else {
            return Err(Failure(
                "backup is for SQLite; back PostgreSQL up with pg_dump".to_owned(),
            ));
        };
        let unwritable = |why: io::Error| Failure(format!("cannot write {:?}: {why}", self.file));
        if self.file.exists() {
            return Err(unwritable(io::Error::other("the file already exists")));
        }
        // The file gets its name only once it is whole and on the disk.
        let file = std::path::absolute(&self.file).map_err(unwritable)?;
        let folder = file.parent().unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(unwritable(io::Error::other("its folder does not exist")));
        }
        let copy = tempfile::NamedTempFile::with_prefix_in(".rolegraph-backup-", folder)
            .map_err(unwritable)?;
        with_service(options, async |service| {
            Ok(service.operator().copy_database(copy.path()).await?)
        })
        .await?;
        copy.as_file().sync_all().map_err(unwritable)?;
        copy.persist_noclobber(&file)
            .map_err(|failure| unwritable(failure.error))?;
        if cfg!(unix) {
            File::open(folder)
                .and_then(|it| it.sync_all())
                .map_err(unwritable)?;
        }
        print(format_args!(
            "Backed up {} to {}.",
            source.display(),
            self.file.display()
        ))
    }
}
