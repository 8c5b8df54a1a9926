//! Opens the pools on a PostgreSQL that is fit to be used.

use std::sync::Arc;
use std::time::{Duration, Instant};

use sea_orm::SqlxPostgresConnector;
use sea_orm::sqlx::pool::PoolOptions;
use sea_orm::sqlx::postgres::{PgConnectOptions, PgConnection, PgPool, Postgres};
use sea_orm::sqlx::{self, Connection};

use super::host::{Host, within};
use super::judge::{Candidate, Judge, Unfit};
use super::parameters::Parameters;
use super::watcher::{Watcher, find_primary};
use crate::store::connection::open_error::OpenError;
use crate::store::connection::pools::{IDLE_BEFORE_PING, LOCK_TIMEOUT, Pools};
use crate::store::tuned::{maintenance, probes};

const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(4);
const PING_TIMEOUT: Duration = Duration::from_secs(2);
/// `SQL_ASCII` converts nothing, so it keeps UTF-8 as it is.
const ENCODINGS: [&str; 2] = ["UTF8", "SQL_ASCII"];

pub async fn open(url: &str, connections: u32, may_create: bool) -> Result<Pools, OpenError> {
    let mut parameters = Parameters::read(url)?;
    let needs_writable = match parameters.take("target_session_attrs").as_deref() {
        None | Some("any" | "primary") => false,
        Some("read-write") => true,
        Some(_) => {
            let why = "target_session_attrs must be any, primary or read-write";
            return Err(OpenError::Parameter(why.to_owned()));
        }
    };
    let hosts = Host::all_in(parameters)?;
    let judge = Arc::new(Judge::new(hosts.len() > 1, needs_writable));
    let watcher = |(place, host)| Watcher {
        place,
        host,
        judge: judge.clone(),
    };
    let watchers = Vec::from_iter(hosts.into_iter().enumerate().map(watcher));
    // A pool would retry until it times out, and hide the reason.
    let mut found = find_primary(&watchers).await?;
    let home = within(LOCK_TIMEOUT, probes::home(&mut found.connection)).await;
    let home = home.map_err(OpenError::Postgres)?;
    found
        .connection
        .close()
        .await
        .map_err(OpenError::Postgres)?;
    if !ENCODINGS.contains(&home.encoding.as_str()) {
        return Err(OpenError::Encoding(home.encoding));
    }
    if !home.has_tables && !may_create {
        return Err(OpenError::Missing(format!("named {:?}", home.database)));
    }

    let pools = [(); 2].map(|()| pool(connections, &found.options, &judge, home.schema.clone()));
    let watchers = watchers
        .into_iter()
        .map(|it| it.watch(pools.clone()))
        .collect();
    let [read, write] = pools.map(SqlxPostgresConnector::from_sqlx_postgres_pool);
    Ok(Pools {
        read,
        write,
        primary: judge.primary.clone(),
        watchers,
    })
}

fn pool(
    size: u32,
    options: &PgConnectOptions,
    judge: &Arc<Judge>,
    schema: Option<String>,
) -> PgPool {
    let (judge, at_acquire, at_release) =
        (judge.clone(), judge.primary.clone(), judge.primary.clone());
    PoolOptions::<Postgres>::new()
        .max_connections(size)
        .acquire_timeout(ACQUIRE_TIMEOUT)
        // A connection that is replaced under load would sign in on a busy thread.
        .max_lifetime(None)
        .after_connect(move |connection, _| {
            Box::pin(admit(connection, judge.clone(), schema.clone()))
        })
        .test_before_acquire(false)
        .before_acquire(move |connection, about| {
            let is_current = !at_acquire.has_moved_within(about.age);
            Box::pin(async move {
                Ok(is_current
                    && (about.idle_for < IDLE_BEFORE_PING || connection.ping().await.is_ok()))
            })
        })
        .after_release(move |connection, about| {
            let is_current = !at_release.has_moved_within(about.age);
            Box::pin(async move { Ok(is_current && still_answers(connection).await?) })
        })
        .connect_lazy_with(options.clone())
}

/// The pool closes a connection that fails here, and tries another.
async fn admit(
    connection: &mut PgConnection,
    judge: Arc<Judge>,
    schema: Option<String>,
) -> Result<(), sqlx::Error> {
    let refusal = |why| match why {
        Unfit::Unreachable(why) => why,
        why => sqlx::Error::Configuration(why.into()),
    };
    let begun = Instant::now();
    let lineage = judge.examine(connection).await.map_err(refusal)?;
    if !judge.has_several_hosts {
        judge.choose(Candidate { place: 0, lineage }, || {});
    }
    maintenance::configure_session(connection, schema.as_deref()).await?;
    // The pool counts its age only from now.
    match judge.primary.has_moved_since(begun) {
        true => Err(sqlx::Error::Configuration(
            "the primary moved meanwhile".into(),
        )),
        false => Ok(()),
    }
}

/// The driver's own test of a returned connection waits for as long as TCP does, and keeps the
/// connection's place. So all places could be lost to a host that has vanished.
async fn still_answers(connection: &mut PgConnection) -> Result<bool, sqlx::Error> {
    within(PING_TIMEOUT, connection.ping()).await.map(|()| true)
}
