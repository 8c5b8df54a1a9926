//! Parts of an answer that are written as JSON while they resolve. Most of a large answer is lists
//! of objects, and a tree of values for those would cost more than resolving them.

use async_graphql::Value;
use serde::Serialize;

/// Finished JSON travels as a binary value, for which the schema has no other use.
pub fn finished(json: Vec<u8>) -> Value {
    Value::Binary(json.into())
}

/// The bytes in a value's finished parts.
pub fn finished_size(value: &Value) -> usize {
    match value {
        Value::Binary(finished) => finished.len(),
        Value::List(items) => items.iter().map(|item| 1 + finished_size(item)).sum(),
        Value::Object(fields) => fields.values().map(finished_size).sum(),
        _ => 0,
    }
}

/// Writes a value with its finished parts in their places.
pub fn append(json: &mut Vec<u8>, value: &Value) {
    match value {
        Value::Binary(finished) => json.extend_from_slice(finished),
        Value::List(items) => append_list(json, items, append),
        Value::Object(fields) => {
            json.push(b'{');
            for (position, (key, value)) in fields.iter().enumerate() {
                append_comma(json, position);
                append_serialized(json, key.as_str());
                json.push(b':');
                append(json, value);
            }
            json.push(b'}');
        }
        scalar => append_serialized(json, scalar),
    }
}

pub fn append_list<T>(json: &mut Vec<u8>, items: &[T], append: impl Fn(&mut Vec<u8>, &T)) {
    json.push(b'[');
    for (position, item) in items.iter().enumerate() {
        append_comma(json, position);
        append(json, item);
    }
    json.push(b']');
}

/// For a response key, which is a GraphQL name and so needs no escaping.
pub fn append_key(json: &mut Vec<u8>, position: usize, key: &str) {
    append_comma(json, position);
    json.push(b'"');
    json.extend_from_slice(key.as_bytes());
    json.extend_from_slice(b"\":");
}

fn append_comma(json: &mut Vec<u8>, position: usize) {
    if position > 0 {
        json.push(b',');
    }
}

pub fn append_serialized(json: &mut Vec<u8>, value: &(impl Serialize + ?Sized)) {
    // Only a map whose keys are not text could fail, and GraphQL has none.
    let _ = serde_json::to_writer(json, value);
}
