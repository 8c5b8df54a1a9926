use std::path::Path;

use sea_orm::{ConnectionTrait, DatabaseConnection, Statement};
use tempfile::TempDir;

/// An empty database that goes away with this value.
pub struct Database {
    pub url: String,
    folder: TempDir,
    postgres_name: Option<String>,
}

impl Database {
    /// On Citus it has its tables already, distributed.
    pub async fn new() -> Self {
        Self::from_template("rolegraph_distributed").await
    }

    /// Without tables.
    pub async fn blank() -> Self {
        Self::from_template("rolegraph_blank").await
    }

    /// `tests/citus/run` makes the templates, and only Citus has them.
    async fn from_template(template: &str) -> Self {
        let Some(server) = postgres_server() else {
            return Self::sqlite();
        };
        let name = format!("test_{}", uuid::Uuid::new_v4().simple());
        let template = if citus_workers().is_empty() {
            "template1"
        } else {
            template
        };
        run_on(
            &server,
            &format!("CREATE DATABASE {name} TEMPLATE {template}"),
        )
        .await;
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
        connect(&self.url).await
    }

    pub async fn execute(&self, statements: &str) {
        self.connect()
            .await
            .execute_unprepared(statements)
            .await
            .unwrap();
    }

    /// The first column of each row.
    pub async fn texts(&self, select: &str) -> Vec<String> {
        let connection = self.connect().await;
        let select = Statement::from_string(connection.get_database_backend(), select);
        let rows = connection.query_all_raw(select).await.unwrap();
        rows.iter()
            .map(|it| it.try_get_by_index(0).unwrap())
            .collect()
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

/// As `HOST:PORT`.
pub fn citus_workers() -> Vec<String> {
    let workers = std::env::var("ROLEGRAPH_TEST_CITUS_WORKERS").unwrap_or_default();
    workers.split_whitespace().map(str::to_owned).collect()
}

/// And on its workers.
async fn run_on(server: &str, statement: &str) {
    let workers = citus_workers().into_iter().map(|worker| {
        let (mut url, (host, port)) = (
            reqwest::Url::parse(server).unwrap(),
            worker.rsplit_once(':').unwrap(),
        );
        url.set_host(Some(host)).unwrap();
        url.set_port(port.parse().ok()).unwrap();
        url.set_path("postgres");
        url.into()
    });
    for url in [server.to_owned()].into_iter().chain(workers) {
        let connection = connect(&url).await;
        connection.execute_unprepared(statement).await.unwrap();
        connection.close().await.unwrap();
    }
}

/// The driver alone cannot read the certificate that Citus makes for itself.
async fn connect(url: &str) -> DatabaseConnection {
    let mut options = sea_orm::ConnectOptions::new(url);
    if !citus_workers().is_empty() {
        options
            .map_sqlx_postgres_opts(|it| it.ssl_mode(sea_orm::sqlx::postgres::PgSslMode::Disable));
    }
    sea_orm::Database::connect(options).await.unwrap()
}
