//! Compares an answer with what a release gave. An object may have gained fields, and a CSV file
//! columns at its end, but nothing else may differ.

use serde_json::{Value, json};

#[track_caller]
pub fn assert_same(released: &Value, now: &Value, place: &str) {
    if let Some(difference) = difference(released, now) {
        panic!("{place}: {difference}");
    }
}

#[track_caller]
pub fn assert_same_csv(released: &str, now: &str, place: &str) {
    assert!(
        is_same_csv(released, now),
        "{place}: was {released:?} and is {now:?}"
    );
}

fn is_same_csv(released: &str, now: &str) -> bool {
    let [released, now] = [released, now].map(|it| Vec::from_iter(it.split("\r\n")));
    let is_kept = |(old, new): (&&str, &&str)| {
        let added = new.strip_prefix(*old);
        added.is_some_and(|it| it.is_empty() || it.starts_with(','))
    };
    released.len() == now.len() && released.iter().zip(&now).all(is_kept)
}

/// The first one, after its path.
fn difference(released: &Value, now: &Value) -> Option<String> {
    match (released, now) {
        (Value::Object(released), Value::Object(now)) => released.iter().find_map(|(key, old)| {
            let found = match now.get(key) {
                Some(new) => difference(old, new)?,
                None => " is gone".to_owned(),
            };
            Some(format!(".{key}{found}"))
        }),
        (Value::Array(released), Value::Array(now)) if released.len() == now.len() => {
            let mut pairs = released.iter().zip(now).enumerate();
            pairs
                .find_map(|(index, (old, new))| Some(format!("[{index}]{}", difference(old, new)?)))
        }
        _ => (released != now).then(|| format!(" was {released} and is {now}")),
    }
}

#[test]
fn only_a_new_field_is_no_difference() {
    let released = json!({"a": [{"b": null}]});
    for (now, expected) in [
        (json!({"a": [{"b": null, "c": 1}], "d": 2}), None),
        (json!({"a": [{}]}), Some(".a[0].b is gone")),
        (json!({"a": [{"b": 1}]}), Some(".a[0].b was null and is 1")),
        (json!({"a": []}), Some(r#".a was [{"b":null}] and is []"#)),
    ] {
        assert_eq!(difference(&released, &now).as_deref(), expected);
    }
}

#[test]
fn only_a_new_last_column_is_no_difference() {
    for (now, expected) in [
        ("a,b\r\n1,2\r\n", true),
        ("a,b,c\r\n1,2,3\r\n", true),
        ("a,c,b\r\n1,3,2\r\n", false),
        ("a,b\r\n1,23\r\n", false),
        ("a,b\r\n1,2\r\n3,4\r\n", false),
        ("a,b\n1,2\n", false),
    ] {
        assert_eq!(is_same_csv("a,b\r\n1,2\r\n", now), expected, "{now:?}");
    }
}
