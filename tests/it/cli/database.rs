use sea_orm::ConnectionTrait;

use super::{assert_fails, export, parse, sample_database};
use crate::support::{Database, Run, citus_workers, rolegraph};

#[test]
fn the_default_is_a_file_in_the_working_directory_and_the_flag_beats_the_variable() {
    let database = Database::sqlite();
    Run::of(
        rolegraph(&database)
            .env_remove("ROLEGRAPH_DATABASE_URL")
            .arg("init"),
    )
    .ok();
    database
        .run(&["init", "--database-url", "sqlite://my data.db"])
        .ok();
    let exists = |name| database.folder().join(name).exists();
    assert_eq!(
        ["rolegraph.db", "my data.db", "test.db"].map(exists),
        [true, true, false]
    );
}

#[tokio::test]
async fn commands_that_start_together_on_an_empty_database_all_succeed() {
    let database = &Database::blank().await;
    let partners = ["a", "b", "c", "d"];
    let runs = std::thread::scope(|scope| {
        partners
            .map(|partner| scope.spawn(move || database.run(&["init", "--partner", partner])))
            .map(|thread| thread.join().unwrap())
    });
    assert!(runs.iter().all(|run| run.succeeded), "{runs:#?}");
    let keys = parse(&database.run(&["key", "list", "--json"]).ok());
    assert_eq!(keys.as_array().unwrap().len(), partners.len());
}

#[tokio::test]
async fn a_database_from_a_newer_release_is_refused_untouched() {
    let database = sample_database().await;
    let before = export(&database);
    let connection = database.connect().await;
    let newer = "INSERT INTO seaql_migrations (version, applied_at) VALUES ('m9999_future', 0)";
    connection.execute_unprepared(newer).await.unwrap();

    for command in [
        &["init"][..],
        &["key", "list"],
        &["serve", "--listen", "127.0.0.1:0"],
    ] {
        assert_fails(&database.run(command), &["newer release", "m9999_future"]);
    }

    let undo = "DELETE FROM seaql_migrations WHERE version = 'm9999_future'";
    assert_eq!(
        connection
            .execute_unprepared(undo)
            .await
            .unwrap()
            .rows_affected(),
        1
    );
    assert_eq!(export(&database), before);
    assert_fails(&database.run(&["export", "--partner", "msp_1"]), &["msp_1"]);
}

#[test]
fn a_bad_url_is_explained_without_its_password() {
    let database = Database::sqlite();
    // The test's own server, which hangs up on whoever connects.
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || listener.incoming().for_each(drop));
    for (url, cause) in [
        (
            format!("postgres://me:hunter2@{address}/db"),
            "cannot connect",
        ),
        (
            format!("postgres://me:hunter2@{address}/db?sslmode=wrong"),
            "must be",
        ),
        (format!("postgres://me:hunter2@{address}x/db"), "must be"),
        (format!("mysql://me:hunter2@{address}/db"), "must be"),
        (
            "sqlite://no/such/folder.db?password=hunter2".to_owned(),
            "no/such/folder.db",
        ),
    ] {
        let run = database.run(&["init", "--database-url", &url]);
        assert_fails(&run, &[cause]);
        assert!(!run.stderr.contains("hunter2"), "{}", run.stderr);

        let help = Run::of(
            rolegraph(&database)
                .env("ROLEGRAPH_DATABASE_URL", &url)
                .arg("--help"),
        );
        assert!(!help.ok().contains("hunter2"));
    }
}

#[tokio::test]
async fn only_the_commands_that_start_a_database_create_one() {
    let database = Database::blank().await;
    for command in [
        "key list",
        "key create --partner p --user u",
        "key revoke key_1",
        "export --partner p",
        "report --partner p",
        "copy --partner p --to sqlite://other.db",
    ] {
        let run = database.run(&Vec::from_iter(command.split(' ')));
        assert_fails(&run, &["there is no database", "`init`"]);
    }
    assert_eq!(database.folder().read_dir().unwrap().count(), 0);

    let foreign = Database::sqlite();
    std::fs::write(foreign.sqlite_file().unwrap(), "").unwrap();
    assert_fails(&foreign.run(&["key", "list"]), &["there is no database"]);
    assert_eq!(std::fs::read(foreign.sqlite_file().unwrap()).unwrap(), b"");
}

#[test]
fn no_spelling_of_an_in_memory_database_is_taken() {
    let database = Database::sqlite();
    for url in [
        "sqlite:",
        "sqlite::memory:",
        "sqlite://:memory:",
        "sqlite://./:MEMORY:",
        "sqlite://%3Amemory%3A",
        "sqlite://file:",
        "sqlite://file::memory:?cache=shared",
        "sqlite://file::memory:#fragment",
        "sqlite://file:%3Amemory%3A",
        "sqlite://file:name?mode=memory&cache=shared",
        "sqlite://name.db?vfs=memdb",
    ] {
        assert_fails(
            &database.run(&["init", "--database-url", url]),
            &["in-memory"],
        );
    }
    assert_eq!(database.folder().read_dir().unwrap().count(), 0);

    // An earlier release wrote such a database to the file.
    database
        .run(&["init", "--database-url", "sqlite://old.db"])
        .ok();
    database
        .run(&[
            "key",
            "list",
            "--database-url",
            "sqlite://old.db?mode=memory",
        ])
        .ok();
}

#[tokio::test]
async fn distribute_says_that_it_needs_citus() {
    let database = match citus_workers().is_empty() {
        true => Database::new().await,
        false => Database::sqlite(),
    };
    assert_fails(&database.run(&["distribute"]), &["Citus"]);
}
