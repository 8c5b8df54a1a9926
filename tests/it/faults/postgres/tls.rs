use super::Postgres;
use crate::nodes::{allowed, populate};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node};

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn connections_use_tls_and_verify_the_server_when_told_to() {
    let postgres = Postgres::new();
    let certify = |name: &str, options: &str| {
        postgres.run(&format!(
            "openssl req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 \
             -subj /CN={name} -keyout {name}.key -out {name}.crt {options}"
        ))
    };
    certify("authority", "");
    certify("stranger", "");
    certify(
        "server",
        "-CA authority.crt -CAkey authority.key \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    );
    postgres.configure("ssl = on\nssl_cert_file = '../server.crt'\nssl_key_file = '../server.key'");
    let only_tls = "hostssl all all 127.0.0.1/32 password\n";
    std::fs::write(postgres.path("data/pg_hba.conf"), only_tls).unwrap();
    postgres.start();

    let with = |options: &str| format!("{}?sslmode={options}", postgres.url());
    let trusting = |file| {
        with(&format!(
            "verify-full&sslrootcert={}",
            postgres.path(file).display()
        ))
    };
    for url in [with("require"), trusting("authority.crt")] {
        let database = Database::at(url);
        let secret = populate(&database);
        let node = Node::start(&database, &[]);
        assert!(!allowed(&Actor::new(&node.url, &secret), LAB_SWITCH).await);
    }

    let another_name = trusting("authority.crt").replace("127.0.0.1", "localhost");
    for (url, why) in [
        (with("disable"), "no encryption"),
        (with("verify-full"), "certificate"),
        (trusting("stranger.crt"), "certificate"),
        (another_name, "certificate"),
    ] {
        let run = Database::at(url).run(&["export", "--partner", PARTNER]);
        assert!(!run.succeeded && run.stderr.contains(why), "{run:?}");
        assert!(!run.stderr.contains(&postgres.password));
    }
}
