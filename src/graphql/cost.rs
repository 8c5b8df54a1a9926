//! Counts the values in GraphQL inputs and answers, for the limits on their size.

use async_graphql::Value;
use async_graphql::parser::types::{Field, Selection, SelectionSet};

use crate::service::budget::BYTES_PER_VALUE;

/// The values that `items` results of a field add. It looks two levels down, which covers plain
/// nested objects such as `generalInfo`; nested lists pay for themselves. Each alias may repeat
/// the text.
pub fn cost(field: &Field, items: usize, text: usize) -> usize {
    let (fields, aliases) = width(&field.selection_set.node, 2);
    items * (1 + fields) + text * (1 + aliases) / BYTES_PER_VALUE
}

/// The values in an input or an answer that already exists.
pub fn size(value: &Value) -> usize {
    1 + match value {
        Value::String(text) => text.len() / BYTES_PER_VALUE,
        Value::List(items) => items.iter().map(size).sum(),
        Value::Object(fields) => fields.values().map(size).sum(),
        _ => 0,
    }
}

fn width(set: &SelectionSet, levels: usize) -> (usize, usize) {
    let widths = set.items.iter().map(|selection| match &selection.node {
        Selection::Field(field) => {
            let below = (levels > 1).then(|| width(&field.node.selection_set.node, levels - 1));
            let (fields, aliases) = below.unwrap_or_default();
            (
                fields + 1,
                aliases + usize::from(field.node.alias.is_some()),
            )
        }
        Selection::InlineFragment(fragment) => width(&fragment.node.selection_set.node, levels),
        Selection::FragmentSpread(_) => (1, 0),
    });
    widths.fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1))
}
