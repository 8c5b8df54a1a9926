//! Parts of an answer that are written as JSON while they resolve. Most of a large answer is lists
//! of plain objects, and a tree of values for those would cost more than resolving them.

use std::borrow::Borrow;

use async_graphql::Value;
use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

/// Finished JSON travels as a binary value, for which the schema has no other use.
pub fn finished(json: Vec<u8>) -> Value {
    Value::Binary(json.into())
}

pub fn append(json: &mut Vec<u8>, value: &Value) -> serde_json::Result<()> {
    match value {
        Value::Binary(finished) => json.extend_from_slice(finished),
        other => serde_json::to_writer(json, &Spliced(other))?,
    }
    Ok(())
}

/// Serializes an answer with its finished parts in their places.
#[derive(Debug)]
pub struct Spliced<V>(pub V);

impl<V: Borrow<Value>> Serialize for Spliced<V> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0.borrow() {
            Value::Binary(json) => serde_json::from_slice::<&RawValue>(json)
                .map_err(S::Error::custom)?
                .serialize(out),
            Value::List(items) => out.collect_seq(items.iter().map(Spliced)),
            Value::Object(fields) => {
                out.collect_map(fields.iter().map(|(key, value)| (key, Spliced(value))))
            }
            scalar => scalar.serialize(out),
        }
    }
}
