//! Compares what a page shows with what happened. `…` stands for any text.

use serde_json::{Value, json};

pub fn text_matches(shown: &str, actual: &str) -> bool {
    let Some((start, more)) = shown.split_once('…') else {
        return shown == actual;
    };
    actual.strip_prefix(start).is_some_and(|rest| {
        let mut tails = (0..=rest.len()).filter_map(|at| rest.get(at..));
        tails.any(|tail| text_matches(more, tail))
    })
}

pub fn json_matches(shown: &Value, actual: &Value) -> bool {
    match (shown, actual) {
        (Value::String(shown), _) if shown == "…" => !actual.is_null(),
        (Value::String(shown), Value::String(actual)) => text_matches(shown, actual),
        (Value::Array(shown), Value::Array(actual)) => {
            shown.len() == actual.len() && shown.iter().zip(actual).all(|(a, b)| json_matches(a, b))
        }
        (Value::Object(shown), Value::Object(actual)) => {
            let same = |(key, it)| actual.get(key).is_some_and(|other| json_matches(it, other));
            shown.len() == actual.len() && shown.iter().all(same)
        }
        _ => shown == actual,
    }
}

#[test]
fn only_an_ellipsis_matches_something_else() {
    for (shown, actual, expected) in [
        (json!({"a": "ROLE-…"}), json!({"a": "ROLE-1"}), true),
        (json!("…"), json!([1]), true),
        (json!("…"), json!(null), false),
        (json!("a…b"), json!("a-c"), false),
        (json!({"a": 1}), json!({"a": 2}), false),
        (json!({"a": 1}), json!({"a": 1, "errors": []}), false),
        (json!([1]), json!([1, 2]), false),
    ] {
        assert_eq!(json_matches(&shown, &actual), expected, "{shown} {actual}");
    }
}
