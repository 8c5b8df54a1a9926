//! PgBouncer, with no setting but its mode.

use std::net::TcpStream;
use std::process::{Child, Stdio};

use super::{Postgres, free_port};
use crate::faults::eventually;
use crate::faults::writers::{Writers, assert_whole};
use crate::support::{Actor, Database, Node};

struct Pooler {
    database: Database,
    process: Child,
}

impl Pooler {
    async fn start(server: &Postgres, settings: &str) -> Self {
        let (port, Postgres { password, .. }) = (free_port(), server);
        std::fs::write(server.path("users"), format!(r#""postgres" "{password}""#)).unwrap();
        let file = format!(
            "[databases]\npostgres = host=127.0.0.1 port={}\n[pgbouncer]\nlisten_addr = 127.0.0.1\n\
             listen_port = {port}\nunix_socket_dir =\nauth_type = scram-sha-256\nauth_file = users\n{settings}\n",
            server.port
        );
        std::fs::write(server.path("pooler.ini"), file).unwrap();
        let process = server
            .command("pgbouncer pooler.ini")
            .stderr(Stdio::null())
            .spawn();
        let url = server
            .url()
            .replace(&format!(":{}/", server.port), &format!(":{port}/"));
        let pooler = Self {
            database: Database::at(url),
            process: process.unwrap(),
        };
        eventually("it listened", async || {
            TcpStream::connect(("127.0.0.1", port)).is_ok()
        })
        .await;
        pooler
    }
}

impl Drop for Pooler {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL's server programs and PgBouncer"]
async fn pooling_by_session_works_and_any_other_is_refused_with_the_reason() {
    let (server, _, secret) = Postgres::populated();
    let pooler = Pooler::start(&server, "").await;
    // The second node gets the server's connections that the first has used.
    for prefix in ["a", "b"] {
        let node = Node::start(&pooler.database, &[]);
        let admin = Actor::new(&node.url, &secret);
        let writers = Writers::start(&admin, prefix);
        writers.wait_for(10).await;
        assert_whole(&admin, &writers.stop().await).await;
    }
    drop(pooler);

    for settings in [
        "pool_mode = transaction",
        "pool_mode = transaction\nserver_round_robin = 1\nmin_pool_size = 2",
        "pool_mode = statement",
    ] {
        let pooler = Pooler::start(&server, settings).await;
        for _ in 0..3 {
            let run = pooler.database.run(&["key", "list"]);
            assert!(
                !run.succeeded && run.stderr.contains("pool_mode to session"),
                "{run:?}"
            );
        }
    }
}
