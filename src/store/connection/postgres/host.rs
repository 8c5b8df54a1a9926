//! One of the servers that a URL names, and the way to connect to it.

use std::str::FromStr;
use std::time::Duration;

use sea_orm::sqlx::postgres::{PgConnectOptions, PgConnection, PgSslMode};
use sea_orm::sqlx::{self, ConnectOptions};
use tokio::sync::Mutex;
use tokio_rustls::rustls;

use super::parameters::{Parameters, refuse_if_suspect, shown};
use super::relay::Relay;
use super::security::Tls;
use super::verifier::client_config;
use crate::store::connection::open_error::OpenError;

/// What the driver reads by itself, besides `options[NAME]`.
const FOR_THE_DRIVER: [&str; 5] = ["application_name", "dbname", "options", "password", "user"];
const ONLY_HOST_TIMEOUT: Duration = Duration::from_secs(10);
const ONE_OF_SEVERAL_TIMEOUT: Duration = Duration::from_secs(3);

pub struct Host {
    /// How long it may take to connect or to answer a probe.
    pub timeout: Duration,
    options: PgConnectOptions,
    /// From `hostaddr`.
    address: Option<String>,
    tls: Tls,
    relay: Mutex<Option<Relay>>,
}

/// A connection, with the options that made it, for the pools.
pub struct Reached {
    pub connection: PgConnection,
    pub options: PgConnectOptions,
}

impl Host {
    /// At least one.
    pub fn all_in(mut parameters: Parameters) -> Result<Vec<Self>, OpenError> {
        let tls = Tls::take_from(&mut parameters)?;
        let [names, addresses, ports] =
            ["host", "hostaddr", "port"].map(|it| parameters.take_list(it));
        let count = names.len().max(addresses.len()).max(1);
        let fits = |list: &[String]| list.is_empty() || list.len() == count;
        if !(fits(&names) && fits(&addresses) && (fits(&ports) || ports.len() == 1)) {
            let why = "host, hostaddr and port must list equally many";
            return Err(OpenError::Parameter(why.to_owned()));
        }
        let timeout = parameters.take("connect_timeout");
        let timeout = match timeout.and_then(|it| it.parse::<u16>().ok()) {
            Some(seconds @ 1..) => Duration::from_secs(seconds.into()),
            _ if count == 1 => ONLY_HOST_TIMEOUT,
            _ => ONE_OF_SEVERAL_TIMEOUT,
        };
        let shared = for_the_driver(parameters)?;
        let host = |place: usize| {
            let at = |list: &[String]| {
                list.get(place)
                    .or(list.first())
                    .filter(|it| !it.is_empty())
                    .cloned()
            };
            let address = at(&addresses);
            let own = [
                ("host", at(&names).or(address.clone())),
                ("hostaddr", address.clone()),
                ("port", at(&ports)),
            ];
            // Only from a URL does the driver look for the password in `.pgpass`.
            let mut query = form_urlencoded::Serializer::new(String::new());
            query.extend_pairs(&shared);
            query.extend_pairs(
                own.into_iter()
                    .filter_map(|(name, value)| Some((name, value?))),
            );
            let options = PgConnectOptions::from_str(&format!("postgres:///?{}", query.finish()))
                .map_err(|_| OpenError::Url)?
                // PgBouncer refuses it, and no column holds a float.
                .extra_float_digits(None)
                .statement_cache_capacity(256)
                .disable_statement_logging();
            Ok(Self {
                timeout,
                options: tls.apply(options),
                address,
                tls: tls.clone(),
                relay: Mutex::default(),
            })
        };
        (0..count).map(host).collect()
    }

    pub fn name(&self) -> String {
        let socket = self.options.get_socket().map(|it| it.to_string_lossy());
        let host = socket.as_deref().unwrap_or(self.options.get_host());
        format!("{host}:{}", self.options.get_port())
    }

    pub async fn connect(&self) -> Result<Reached, sqlx::Error> {
        within(self.timeout, self.try_each_way()).await
    }

    async fn try_each_way(&self) -> Result<Reached, sqlx::Error> {
        let mut options = self.options.clone();
        match self.tls.mode {
            PgSslMode::VerifyCa => return self.through_relay(self.tls.authority.as_deref()).await,
            PgSslMode::Disable | PgSslMode::VerifyFull => return directly(options).await,
            // The driver never gets round to TLS in this mode.
            PgSslMode::Allow => match directly(options.clone()).await {
                Err(sqlx::Error::Database(_)) => options = options.ssl_mode(PgSslMode::Prefer),
                outcome => return outcome,
            },
            PgSslMode::Prefer | PgSslMode::Require => {}
        }
        match directly(options).await {
            Err(why) if is_unreadable_certificate(&why) => self.through_relay(None).await,
            outcome => outcome,
        }
    }

    async fn through_relay(&self, authority: Option<&str>) -> Result<Reached, sqlx::Error> {
        let mut slot = self.relay.lock().await;
        let relay = match slot.take().filter(Relay::is_reachable) {
            Some(relay) => relay,
            None => {
                let name = self.options.get_host();
                let address = self.address.as_deref().unwrap_or(name).to_owned();
                let config = client_config(&self.tls, authority)?;
                Relay::start(name, (address, self.options.get_port()), config)?
            }
        };
        let relay = slot.insert(relay);
        relay.check().await?;
        let options = self.options.clone().socket(relay.folder());
        directly(options.ssl_mode(PgSslMode::Disable)).await
    }
}

async fn directly(options: PgConnectOptions) -> Result<Reached, sqlx::Error> {
    let connection = options.connect().await?;
    Ok(Reached {
        connection,
        options,
    })
}

/// The driver would log the value of one that it does not know, which may be a secret.
fn for_the_driver(parameters: Parameters) -> Result<Vec<(String, String)>, OpenError> {
    let is_known = |name: &str| FOR_THE_DRIVER.contains(&name) || name.starts_with("options[");
    let (known, unknown): (Vec<_>, Vec<_>) = parameters
        .rest()
        .into_iter()
        .partition(|(name, _)| is_known(name));
    for (name, _) in unknown {
        refuse_if_suspect(&name)?;
        tracing::warn!(
            name = shown(&name),
            "ignored a parameter of the database URL"
        );
    }
    Ok(known)
}

/// In a mode that verifies nothing, this is all that can be wrong with one.
fn is_unreadable_certificate(error: &sqlx::Error) -> bool {
    let cause = match error {
        sqlx::Error::Io(error) => error.get_ref().and_then(|it| it.downcast_ref()),
        sqlx::Error::Tls(error) => error.downcast_ref(),
        _ => None,
    };
    matches!(cause, Some(rustls::Error::InvalidCertificate(_)))
}

pub async fn within<T, E: From<sqlx::Error>>(
    limit: Duration,
    work: impl Future<Output = Result<T, E>>,
) -> Result<T, E> {
    let timed_out = |_| sqlx::Error::Io(std::io::ErrorKind::TimedOut.into());
    tokio::time::timeout(limit, work).await.map_err(timed_out)?
}
