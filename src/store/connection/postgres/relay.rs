//! Does TLS for the driver, which cannot be given a verifier or a stream. The driver talks in the
//! clear to a socket that only this user can open, and the relay carries that to the server.
//!
//! That costs a hop, so it is used only where the driver's own TLS is wrong: it cannot read a
//! version 1 certificate, and under `verify-ca` it trusts the public authorities too.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::TempDir;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;
use tokio_rustls::rustls::ClientConfig;
use tokio_rustls::rustls::pki_types::ServerName;
use tokio_util::task::AbortOnDropHandle;

/// PostgreSQL's SSLRequest: its length, and the code 1234 5679.
const ASK_FOR_TLS: [u8; 8] = [0, 0, 0, 8, 4, 210, 22, 47];

pub struct Relay {
    server: Arc<Server>,
    folder: TempDir,
    _listening: AbortOnDropHandle<()>,
}

struct Server {
    name: ServerName<'static>,
    address: (String, u16),
    connector: TlsConnector,
}

impl Relay {
    pub fn start(name: &str, address: (String, u16), config: ClientConfig) -> io::Result<Self> {
        let server = Arc::new(Server {
            name: ServerName::try_from(name.to_owned()).map_err(io::Error::other)?,
            address,
            connector: Arc::new(config).into(),
        });
        let (folder, listening) = listen(server.clone())?;
        Ok(Self {
            server,
            folder,
            _listening: listening,
        })
    }

    /// What the driver is given as its host.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Something may have cleaned the temporary folder.
    pub fn is_reachable(&self) -> bool {
        self.server.socket_in(self.folder()).exists()
    }

    /// Says why the server cannot be reached. The driver would only see its connection closed.
    pub async fn check(&self) -> io::Result<()> {
        self.server.dial().await?.shutdown().await
    }
}

impl Server {
    fn socket_in(&self, folder: &Path) -> PathBuf {
        folder.join(format!(".s.PGSQL.{}", self.address.1))
    }

    async fn dial(&self) -> io::Result<TlsStream<TcpStream>> {
        let mut stream = TcpStream::connect(&self.address).await?;
        stream.set_nodelay(true)?;
        stream.write_all(&ASK_FOR_TLS).await?;
        if stream.read_u8().await? != b'S' {
            return Err(io::Error::other("the server does not support TLS"));
        }
        self.connector.connect(self.name.clone(), stream).await
    }
}

#[cfg(unix)]
fn listen(server: Arc<Server>) -> io::Result<(TempDir, AbortOnDropHandle<()>)> {
    use std::fs::Permissions;
    use std::os::unix::fs::PermissionsExt;
    use std::time::Duration;

    use tokio::net::{UnixListener, UnixStream};

    const PATIENCE: Duration = Duration::from_secs(10);

    async fn carry(mut driver: UnixStream, server: Arc<Server>) -> io::Result<u64> {
        let remote = tokio::time::timeout(PATIENCE, server.dial()).await??;
        let (mut from_driver, mut to_driver) = driver.split();
        let (mut from_remote, mut to_remote) = tokio::io::split(remote);
        // Either end's going ends both, as a host that has vanished would never close its half.
        tokio::select! {
            sent = tokio::io::copy(&mut from_driver, &mut to_remote) => sent,
            received = tokio::io::copy(&mut from_remote, &mut to_driver) => received,
        }
    }

    let folder = tempfile::Builder::new()
        .prefix("rolegraph-")
        .permissions(Permissions::from_mode(0o700))
        .tempdir()?;
    let listener = UnixListener::bind(server.socket_in(folder.path()))?;
    let listening = tokio::spawn(async move {
        loop {
            match listener.accept().await {
                Ok((driver, _)) => drop(tokio::spawn(carry(driver, server.clone()))),
                // Such as too many open files, which passes.
                Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
            }
        }
    });
    Ok((folder, AbortOnDropHandle::new(listening)))
}

#[cfg(not(unix))]
fn listen(_: Arc<Server>) -> io::Result<(TempDir, AbortOnDropHandle<()>)> {
    Err(io::Error::other(
        "verify-ca and version 1 certificates need a Unix system: use verify-full",
    ))
}
