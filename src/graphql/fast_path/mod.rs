//! Shortcuts through async-graphql, and the only code that uses its hidden interfaces.
//!
//! A prepared query runs without being copied and checked again, and lists and look-ups are written
//! as JSON while they resolve, without a future and a tree node for each field.
//! Against the library's ordinary path, a cached role is read 1.4 times as fast, and a page of 50 roles
//! 2.9 times. `docs/performance.md` has the method.
//!
//! # At an upgrade of async-graphql
//!
//! Its version is pinned, because any release may change what follows. The compiler finds changes
//! to the hidden items: `registry::Registry`, `ContextSelectionSet`, a context's `item`,
//! `with_field`, `with_selection_set` and `with_index`, and the `Context` argument that `#[Object]`
//! adds to a resolver that has none. It does not find changes to these:
//!
//! | Check that the library still | Relied on by | `cargo test …` |
//! | --- | --- | --- |
//! | lets an unknown root field through under `ValidationMode::Fast`, and hands it to `resolve_field` | `root.rs` | any query |
//! | builds an error's path from `path_node`, and makes a failed nullable field null inside `resolve_field` | `root.rs`, `object.rs`, `list.rs` | `endpoint` |
//! | passes a `Value::Binary` up unchanged, and makes none of its own | `json.rs` | `endpoint::items` |
//! | writes scalars and enums as `stored.rs` does | `stored.rs` | `endpoint::items` |
//! | names a field after its resolver, in camel case | `declare.rs` | the benchmark: a mismatch is slower, not wrong |
//! | describes these wrappers as the types that they wrap | all | `project::schema` |
//!
//! Then run `bench/run`, and remove any shortcut that the library has made needless.

mod declare;
mod id;
pub mod json;
mod list;
mod object;
mod root;
mod stored;

pub(super) use declare::{FieldName, object_with_stored_fields};
pub use list::{List, SparseList};
pub use object::{JsonObject, Single, current_field};
pub use root::{Root, stand_in, unwrap_stand_in};
pub use stored::{Stored, append_part};
