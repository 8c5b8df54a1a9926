use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use rolegraph::http::{Server, Settings};
use rolegraph::model::{Clock, Timestamp};
use rolegraph::service::{Directory, ImportError, ImportReport, Service, StoreOptions};
use serde_json::Value;
use tokio::net::TcpListener;

use super::{Actor, Database, sample};

/// The real server on loopback, in the test's own process, with a clock that the test moves.
pub struct App {
    pub url: String,
    pub service: Service,
    pub database: Database,
    now: Arc<AtomicI64>,
}

impl App {
    /// Where the clock stands until it is moved.
    pub const START: &str = "2030-01-01T00:00:00Z";

    pub async fn sample() -> Self {
        Self::sample_with(|_| {}).await
    }

    pub async fn sample_with(configure: impl FnOnce(&mut Settings)) -> Self {
        let app = Self::empty_with(configure).await;
        app.import(&sample::directory()).await.unwrap();
        app
    }

    pub async fn empty() -> Self {
        Self::empty_with(|_| {}).await
    }

    pub async fn uncached() -> Self {
        Self::on_with(Database::new().await, false, |_| {}).await
    }

    async fn empty_with(configure: impl FnOnce(&mut Settings)) -> Self {
        Self::on_with(Database::new().await, true, configure).await
    }

    /// On a database that the test has filled.
    pub async fn on(database: Database) -> Self {
        Self::on_with(database, true, |_| {}).await
    }

    async fn on_with(
        database: Database,
        cached: bool,
        configure: impl FnOnce(&mut Settings),
    ) -> Self {
        let now = Arc::new(AtomicI64::new(micros(Self::START)));
        let hands = now.clone();
        let clock = Clock::new(move || Timestamp::from_micros(hands.load(Ordering::SeqCst)));
        let mut options = StoreOptions::new(&database.url);
        options.cache_bytes *= usize::from(cached);
        let service = Service::open(&options, clock).await.unwrap();
        let mut settings = Settings::default();
        configure(&mut settings);
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let server = Server::new(service.clone(), settings).unwrap();
        tokio::spawn(server.run(listener, std::future::pending()));
        Self {
            url,
            service,
            database,
            now,
        }
    }

    pub async fn import(&self, directory: &Value) -> Result<ImportReport, ImportError> {
        let directory = Directory::parse(directory.to_string().as_bytes())?;
        self.service
            .operator()
            .import(directory, false, &|_| {})
            .await
    }

    pub async fn export(&self, partner: &str) -> Value {
        let mut bytes = Vec::new();
        self.service
            .operator()
            .export(&partner.into(), &mut bytes)
            .await
            .unwrap();
        serde_json::from_slice(&bytes).unwrap()
    }

    pub async fn admin(&self) -> Actor {
        self.actor(sample::ADMIN).await
    }

    /// A user of the sample partner, with a new key.
    pub async fn actor(&self, user: &str) -> Actor {
        self.actor_of(sample::PARTNER, user).await
    }

    pub async fn actor_of(&self, partner: &str, user: &str) -> Actor {
        let operator = self.service.operator();
        let key = operator
            .create_key(&partner.into(), &user.into(), None, None)
            .await
            .unwrap();
        Actor::new(&self.url, &key.secret)
    }

    pub fn set_time(&self, instant: &str) {
        self.now.store(micros(instant), Ordering::SeqCst);
    }
}

fn micros(instant: &str) -> i64 {
    instant.parse::<Timestamp>().unwrap().micros()
}
