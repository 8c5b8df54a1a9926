use std::io;

use tokio::time::{Instant, timeout_at};
use tokio_util::sync::CancellationToken;

use super::admission::Admission;
use super::metrics::Metrics;
use super::oidc::Providers;
use super::settings::{Limits, Settings};
use crate::graphql::Engine;
use crate::model::Error;
use crate::service::Service;
use crate::service::budget::Budgets;

/// What every handler shares.
pub struct App {
    pub service: Service,
    pub engine: Engine,
    pub budgets: Budgets,
    pub limits: Limits,
    pub admission: Admission,
    pub metrics: Metrics,
    pub providers: Providers,
    pub stopping: CancellationToken,
}

impl App {
    pub fn new(service: Service, settings: &Settings) -> io::Result<Self> {
        let limits = settings.limits;
        let budgets = Budgets::new(limits.query.max_answer_values);
        Ok(Self {
            service,
            engine: Engine::with_budgets(limits.query, budgets.clone(), settings.relay_page_info)
                .map_err(io::Error::other)?,
            budgets,
            limits,
            admission: Admission::new(&limits),
            metrics: Metrics::default(),
            providers: Providers::new(&settings.issuers)?,
            stopping: CancellationToken::new(),
        })
    }

    /// When a request that begins now will be given up.
    pub fn deadline(&self) -> Instant {
        Instant::now() + self.limits.request_timeout()
    }

    /// Gives `work` the whole of a request's time.
    pub fn in_time<T, E: From<Error>>(
        &self,
        work: impl Future<Output = Result<T, E>>,
    ) -> impl Future<Output = Result<T, E>> {
        self.until(self.deadline(), work)
    }

    /// Gives up on `work` at the request's deadline.
    pub async fn until<T, E: From<Error>>(
        &self,
        deadline: Instant,
        work: impl Future<Output = Result<T, E>>,
    ) -> Result<T, E> {
        timeout_at(deadline, work).await.unwrap_or_else(|_| {
            let limit = self.limits.request_timeout_ms;
            let message = format!(
                "the request took more than {limit} ms; a write that had begun may still be stored"
            );
            Err(Error::LimitExceeded(message).into())
        })
    }
}
