use super::Postgres;
use crate::faults::{eventually, status_of};
use crate::nodes::{allowed, populate};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node, Run, rolegraph};

const NEW_KEY: &str = "-nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256";

impl Postgres {
    fn certify(&self, name: &str, options: &str) {
        self.run(&format!(
            "openssl req -x509 -days 2 {NEW_KEY} -subj /CN={name} -keyout {name}.key -out {name}.crt {options}"
        ));
    }

    /// Of version 1, as PostgreSQL's manual and Citus make them.
    fn certify_plainly(&self, name: &str) {
        let key = format!("{NEW_KEY} -subj /CN={name} -keyout {name}.key");
        let authority = "-CA authority.crt -CAkey authority.key";
        let made = self
            .command(&format!(
                "openssl req -x509v1 {key} {authority} -out {name}.crt"
            ))
            .output();
        // Before OpenSSL 3.2 there is no such option, and it is the default for a request.
        if !made.unwrap().status.success() {
            self.run(&format!("openssl req -new {key} -out request"));
            self.run(&format!(
                "openssl x509 -req -in request {authority} -out {name}.crt"
            ));
        }
        assert!(
            self.run(&format!("openssl x509 -text -in {name}.crt"))
                .contains("Version: 1")
        );
    }

    /// `rule` ends the only line of `pg_hba.conf`.
    fn start_with_tls(&self, certificate: &str, rule: &str) {
        self.configure(&format!(
            "ssl = on\nssl_cert_file = '../{certificate}.crt'\nssl_key_file = '../{certificate}.key'\n\
             ssl_ca_file = '../authority.crt'"
        ));
        let rule = format!("hostssl all all 127.0.0.1/32 {rule}\n");
        std::fs::write(self.path("data/pg_hba.conf"), rule).unwrap();
        self.start();
    }

    /// A `@` in the parameters stands for the server's folder.
    fn with(&self, parameters: &str) -> Database {
        let folder = self.path("").display().to_string();
        Database::at(format!(
            "{}?{}",
            self.url(),
            parameters.replace('@', &folder)
        ))
    }

    async fn assert_serves(&self, parameters: &str) {
        let database = self.with(parameters);
        let secret = populate(&database);
        let node = Node::start(&database, &[]);
        assert!(!allowed(&Actor::new(&node.url, &secret), LAB_SWITCH).await);
    }

    #[track_caller]
    fn assert_refuses(&self, parameters: &str, why: &str) {
        let run = self.with(parameters).run(&["init"]);
        assert!(
            !run.succeeded && run.stderr.contains(why),
            "{parameters}: {run:?}"
        );
        assert!(!run.stderr.contains(&self.password) && !run.stderr.contains("hunter2"));
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn connections_use_tls_and_verify_the_server_when_told_to() {
    let postgres = Postgres::new();
    postgres.certify("authority", "");
    postgres.certify("stranger", "");
    postgres.certify(
        "server",
        "-CA authority.crt -CAkey authority.key \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    );
    postgres.start_with_tls("server", "password");
    for parameters in [
        "sslmode=allow",
        "sslmode=require",
        "sslmode=verify-full&sslrootcert=@authority.crt",
        "sslmode=verify-ca&sslrootcert=@authority.crt&host=localhost",
    ] {
        postgres.assert_serves(parameters).await;
    }
    for (parameters, why) in [
        ("sslmode=disable", "no encryption"),
        ("sslmode=verify-full", "certificate"),
        ("sslmode=verify-full&ssl=true", "certificate"),
        ("sslrootcert=system", "certificate"),
        (
            "sslmode=verify-full&sslrootcert=@stranger.crt",
            "certificate",
        ),
        (
            "sslmode=verify-full&sslrootcert=@authority.crt&host=localhost",
            "certificate",
        ),
        ("sslmode=verify-ca&sslrootcert=@stranger.crt", "certificate"),
        ("sslmode=require&sslrootcert=@stranger.crt", "certificate"),
        ("sslmode=require&sslrootcert=@missing.crt", "cannot read"),
        ("sslmode=require&sslrootcert=@password", "no certificate"),
    ] {
        postgres.assert_refuses(parameters, why);
    }

    std::fs::create_dir(postgres.path(".postgresql")).unwrap();
    std::fs::copy(
        postgres.path("stranger.crt"),
        postgres.path(".postgresql/root.crt"),
    )
    .unwrap();
    let database = postgres.with("sslmode=require");
    let run = Run::of(
        rolegraph(&database)
            .arg("init")
            .env("HOME", postgres.path("")),
    );
    assert!(run.stderr.contains("certificate"), "{run:?}");

    postgres.run("pg_ctl stop -D data");
    postgres.start_with_tls("stranger", "password");
    postgres
        .assert_serves("sslmode=verify-ca&sslrootcert=@stranger.crt")
        .await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn version_1_certificates_do_wherever_nothing_is_to_be_verified() {
    let postgres = Postgres::new();
    postgres.certify("authority", "");
    postgres.certify_plainly("server");
    postgres.certify_plainly("postgres");
    postgres.start_with_tls("server", "password");
    for parameters in ["", "sslmode=allow", "sslmode=require", "ssl=true"] {
        postgres.assert_serves(parameters).await;
    }
    for mode in ["require", "verify-ca", "verify-full"] {
        postgres.assert_refuses(
            &format!("sslmode={mode}&sslrootcert=@authority.crt"),
            "certificate",
        );
    }

    // The relay's folder is cleaned away, and the connections through it end.
    let (database, scratch) = (postgres.with(""), tempfile::tempdir().unwrap());
    let mut serve = rolegraph(&database);
    let node = Node::of(
        serve
            .args(["serve", "--listen=127.0.0.1:0", "--log=off"])
            .env("TMPDIR", scratch.path()),
    );
    let anyone = Actor::new(&node.url, "");
    let is_ready = async || status_of(&anyone, "/readyz").await == 200;
    eventually("it had started", is_ready).await;
    let relay = scratch.path().read_dir().unwrap().next().unwrap().unwrap();
    std::fs::remove_dir_all(relay.path()).unwrap();
    postgres.run("pg_ctl restart -D data -l log --wait");
    eventually("it was ready again", is_ready).await;

    postgres.run("pg_ctl stop -D data");
    postgres.start_with_tls("server", "cert");
    postgres.assert_refuses("sslmode=require", "client certificate");
    postgres
        .assert_serves("sslmode=require&sslcert=@postgres.crt&sslkey=@postgres.key")
        .await;
}

#[test]
#[ignore = "needs PostgreSQL's server programs"]
fn nothing_that_asks_for_security_is_ignored() {
    let (plain, database, _) = Postgres::populated();
    for parameters in [
        "ssl=true",
        "ssl=1",
        "ssl",
        "requiressl=1",
        "ssl=true&sslmode=prefer",
        "x=a#&sslmode=require",
    ] {
        plain.assert_refuses(parameters, "does not support TLS");
    }
    for parameters in [
        "channel_binding=require",
        "gssencmode=require",
        "require_auth=scram-sha-256",
        "requirepeer=postgres",
        "service=secure",
        "ssl=perhaps",
        "ssl_min_protocol_version=TLSv1.3",
        "sslcertmode=require",
        "sslcrl=revoked.pem",
        "sslMode=require",
        "sslmode=verify-ca",
        "sslpassword=hunter2",
        "target_session_attrs=standby",
        "tls=true",
    ] {
        plain.assert_refuses(parameters, parameters.split('=').next().unwrap());
    }
    plain.assert_refuses("application_name=a?sslmode=require", "joined by &");
    for parameters in ["sslmode%3Drequire", "sslmode=", "tls"] {
        plain.assert_refuses(parameters, "has no value");
    }
    plain.assert_refuses("sslnegotiation=direct", "does not support TLS");
    plain.assert_refuses(
        "target_session_attrs=read-write&options=--default_transaction_read_only%3Don",
        "read-only",
    );
    for variable in [
        ("PGSSLMODE", "requier"),
        ("PGREQUIRESSL", "1"),
        ("PGCHANNELBINDING", "require"),
    ] {
        let run = Run::of(rolegraph(&database).args(["key", "list"]).envs([variable]));
        assert!(!run.succeeded, "{variable:?}");
    }
    let harmless =
        "ssl=false&channel_binding=prefer&gssencmode=disable&sslsni=0&keepalives=1&schema=public";
    plain.with(harmless).run(&["key", "list"]).ok();

    plain.ask("ALTER USER postgres PASSWORD 'a?ssl#b'");
    let url = format!(
        "postgres://postgres:a?ssl#b@127.0.0.1:{}/postgres?sslmode=prefer#label",
        plain.port
    );
    Database::at(url).run(&["key", "list"]).ok();
}
