use std::path::Path;

use sea_orm::{ConnectionTrait, DatabaseConnection};
use tempfile::TempDir;

/// An empty database that goes away with this value.
pub struct Database {
    pub url: String,
    folder: TempDir,
    postgres_name: Option<String>,
}

impl Database {
    pub async fn new() -> Self {
        let Some(server) = postgres_server() else {
            return Self::sqlite();
        };
        let name = format!("test_{}", uuid::Uuid::new_v4().simple());
        run_on(&server, &format!("CREATE DATABASE {name}")).await;
        let mut url = reqwest::Url::parse(&server).unwrap();
        url.set_path(&name);
        Self {
            url: url.into(),
            folder: TempDir::new().unwrap(),
            postgres_name: Some(name),
        }
    }

    /// For what only SQLite does.
    pub fn sqlite() -> Self {
        let folder = TempDir::new().unwrap();
        Self {
            url: format!("sqlite://{}", folder.path().join("test.db").display()),
            folder,
            postgres_name: None,
        }
    }

    /// One that the test has made, and removes, by itself.
    pub fn at(url: String) -> Self {
        Self {
            url,
            folder: TempDir::new().unwrap(),
            postgres_name: None,
        }
    }

    /// None on PostgreSQL.
    pub fn sqlite_file(&self) -> Option<&Path> {
        self.url.strip_prefix("sqlite://").map(Path::new)
    }

    /// A place for the test's files.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// For looking behind the product's back.
    pub async fn connect(&self) -> DatabaseConnection {
        sea_orm::Database::connect(&self.url).await.unwrap()
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        let Some((server, name)) = postgres_server().zip(self.postgres_name.take()) else {
            return;
        };
        // The test's own runtime cannot be blocked on from inside.
        let dropping = std::thread::spawn(move || {
            let runtime = tokio::runtime::Builder::new_current_thread()
                .enable_all()
                .build();
            runtime.unwrap().block_on(run_on(
                &server,
                &format!("DROP DATABASE {name} WITH (FORCE)"),
            ));
        });
        dropping.join().ok();
    }
}

fn postgres_server() -> Option<String> {
    std::env::var("ROLEGRAPH_TEST_POSTGRES_URL").ok()
}

async fn run_on(server: &str, statement: &str) {
    let connection = sea_orm::Database::connect(server).await.unwrap();
    connection.execute_unprepared(statement).await.unwrap();
    connection.close().await.unwrap();
}
