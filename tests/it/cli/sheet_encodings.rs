//! Spreadsheets that are not in Unicode.

use super::sample_database;
use super::sheet::*;

fn with_surname(bytes: &[u8]) -> Vec<u8> {
    [b"login,surname\nann,", bytes, b"\n"].concat()
}

#[tokio::test]
async fn a_dos_file_is_refused_until_its_encoding_is_named() {
    let database = sample_database().await;
    let words = [r#"line 2, column "SamAccountName""#, "--encoding cp850"];
    assert_refused(&database, sample_sheet("dos-users"), LAB_USERS, &words);
    let flags = format!("{LAB_USERS} --encoding cp850");
    import_sheet(&database, sample_sheet("dos-users"), &flags).ok();
    assert_eq!(
        named(&database, "users", "björn.käser")["lastName"],
        "Käser"
    );

    for (encoding, bytes, surname) in [
        ("CP850", &b"S\x9bren"[..], "Søren"),
        ("cp437", b"S\x9bren", "S¢ren"),
        ("windows-1250", b"Dvo\xf8\xe1k", "Dvořák"),
        ("windows-1252", b"a\x94b", "a”b"),
        ("shift_jis", b"\x8e\x52\x93\x63", "山田"),
        ("utf-8", "Zoë".as_bytes(), "Zoë"),
    ] {
        let flags = format!("{LAB_USERS} --encoding {encoding}");
        import_sheet(&database, with_surname(bytes), &flags).ok();
        assert_eq!(named(&database, "users", "ann")["lastName"], surname);
    }
    for (encoding, bytes, cause) in [
        ("cp850", "Zoë".as_bytes(), "is in UTF-8, not cp850"),
        ("latin1", "Zoë".as_bytes(), "is in UTF-8, not latin1"),
        ("utf-8", b"Zo\xeb", "not valid UTF-8"),
        ("klingon", b"Zoe", "is not known"),
    ] {
        let flags = format!("{LAB_USERS} --encoding {encoding}");
        assert_refused(&database, with_surname(bytes), &flags, &[cause]);
    }
}

#[tokio::test]
async fn the_guess_stands_only_where_its_punctuation_makes_sense() {
    let database = sample_database().await;
    // Müller, José, Ömer, García, González and Helène, as DOS writes them.
    for bytes in [
        &b"M\x81ller"[..],
        b"Jos\x82",
        b"\x99mer",
        b"Garc\xa1a",
        b"Gonz\xa0lez",
        b"Hel\x8ane",
    ] {
        assert_refused(&database, with_surname(bytes), LAB_USERS, &["--encoding"]);
    }
    for (bytes, surname) in [
        (&b"O\x92Brien"[..], "O’Brien"),
        (b"Smith\x96Jones", "Smith–Jones"),
        (b"\x93Bud\x94 \x8aimek", "“Bud” Šimek"),
    ] {
        import_sheet(&database, with_surname(bytes), LAB_USERS).ok();
        assert_eq!(named(&database, "users", "ann")["lastName"], surname);
    }
    import_sheet(&database, b"login,notes\nann,a\x85b\n", LAB_USERS).ok();
}
