//! A client or a gateway that was written against a released schema keeps working.

use super::breaking::broken;
use super::{read, releases};
use crate::support::Database;

#[test]
fn the_schema_has_no_breaking_change() {
    assert_unbroken("schema.graphql", &["schema"]);
}

#[test]
fn the_subgraph_schema_has_no_breaking_change() {
    assert_unbroken("federation.graphql", &["schema", "--federation"]);
}

fn assert_unbroken(file: &str, command: &[&str]) {
    let now = Database::sqlite().run(command).ok();
    for release in releases() {
        assert_eq!(
            broken(&read(&release.join(file)), &now),
            [""; 0],
            "{release:?}"
        );
    }
}
