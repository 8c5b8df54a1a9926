//! Spreadsheets as people save them.

use super::sheet::*;
use super::{exported, sample_database};

const PLAIN: &str = "id,login,lastName,active\n007,zoë,\"Müller, Jr\",no\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[tokio::test]
async fn every_way_to_save_a_sheet_gives_the_same_record() {
    let database = sample_database().await;
    import_sheet(&database, PLAIN, LAB_USERS).ok();
    let user = exported(&database, "users", "007");
    assert_eq!(
        (&user["loginName"], &user["lastName"]),
        (&"zoë".into(), &"Müller, Jr".into())
    );
    assert_eq!(user["active"], false);

    let tabs = "ID\tLogin\tLast Name\tActive\r\n007\tzoë\tMüller, Jr\tFALSE\r\n";
    let texts = [
        format!("\u{feff}{PLAIN}\u{1a}"),
        PLAIN.replace('\n', "\r"),
        PLAIN.replace('\n', ",,\n"),
        format!("#TYPE Selected.User\n{PLAIN}"),
        format!("Staff; all, today\nLogin:,admin\n\n,,,\n{PLAIN}\n,,,\n  \n"),
        format!("{PLAIN}id,login,lastName,active\n"),
        "sep=^\nid^login^lastName^active\n007^zoë^Müller, Jr^0\n".to_owned(),
        "ID;LOGIN_NAME;Surname *;Enabled?\n007;zoë;Müller, Jr;FALSCH\n".to_owned(),
        " id , login , lastName , active\n 007\u{a0}, zoë , \"Müller, Jr\" , N ".to_owned(),
        PLAIN.replace("007", "\"=\"\"007\"\"\""),
        PLAIN.replace("007", "'007"),
        "notes,id,login\n\"two\n\"\"lines\"\"\",007,zoë\n".to_owned(),
    ];
    let others = [
        utf16(&format!("\u{feff}{tabs}"), u16::to_le_bytes),
        utf16(tabs, u16::to_be_bytes),
        PLAIN.chars().map(|it| it as u8).collect(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(others) {
        let run = import_sheet(&database, &bytes, LAB_USERS);
        let text = String::from_utf8_lossy(&bytes);
        assert!(
            run.stdout.contains("0 created, 0 replaced, 1 unchanged"),
            "{text:?}: {run:?}"
        );
    }
}

#[tokio::test]
async fn what_could_be_misread_is_refused_with_its_line_and_column() {
    let database = sample_database().await;
    for (rows, cause) in [
        (
            "1,a,A,maybe",
            r#"line 2, column "active": "maybe" is neither yes nor no"#,
        ),
        (
            "\r\n\r\n1,a,A,yes\r\n\r\n2,b,B,\"no",
            r#"line 6, column "active": opens a quote"#,
        ),
        ("1,a,A,yes\n\"", r#"line 3, column "id": opens a quote"#),
        ("1,a,A,yes\nTotal,1", "line 3: looks like a note"),
        ("1,a,A,yes\nMade on Monday", "line 3: looks like a note"),
        ("1,a,A,yes\n2;b;B;no", "line 3: looks like a note"),
        ("1,a,A, Jr,yes", "line 2, column 5: has no header"),
        ("1,a,A,yes\n2,b,B,no,", "line 3: is longer than other lines"),
        (
            "1,a,A,\"yes\n2,b,B,no",
            r#"line 2, column "active": opens a quote"#,
        ),
        (
            "1,a,\"A,yes\n2,b,\"B,no",
            r#"line 2, column "lastName": opens a quote"#,
        ),
        (
            "1,a,\"A\nB\",yes",
            r#"line 2, column "lastName": holds a line break"#,
        ),
        (
            "1.23457E+11,a,A,yes",
            r#"line 2, column "id": "1.23457E+11" is an id that"#,
        ),
        ("17.0,a,A,yes", "save the column as text"),
        (",,A,yes", r#"line 2, column "login": is empty"#),
        (
            "1,,A,yes",
            r#"line 2, column "login": loginName: is required"#,
        ),
    ] {
        let text = format!("id,login,lastName,active\n{rows}\n");
        assert_refused(&database, &text, LAB_USERS, &[cause]);
        assert_refused(&database, text.trim_end(), LAB_USERS, &[cause]);
    }
    let mixed = ["login\nzoë\n".as_bytes(), b"ren\xe9\n"].concat();
    assert_refused(&database, mixed, LAB_USERS, &["line 3 is not valid UTF-8"]);
    assert_refused(&database, b"PK\x03\x04\x14\0", LAB_USERS, &["as CSV"]);
    assert_refused(&database, "\n", LAB_USERS, &["the file is empty"]);
    assert_refused(&database, PLAIN, "", &["needs --partner and --kind"]);
}
