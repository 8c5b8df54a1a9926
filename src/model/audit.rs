use serde_json::Value;

use super::{AnyId, Id, Kind, TenantId, Timestamp, User};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Create,
    Update,
    Delete,
}

/// The door through which a write came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Api,
    CommandLine,
    Import,
}

#[derive(Clone, Debug)]
pub struct Actor {
    pub user: Id<User>,
    pub tenant: TenantId,
}

/// One change to one record.
#[derive(Clone, Debug)]
pub struct AuditEvent {
    /// Random, because a running number would tell readers how many events are hidden from them.
    pub id: String,
    pub at: Timestamp,
    /// None for the operator's command line.
    pub actor: Option<Actor>,
    pub source: Source,
    pub operation: Operation,
    pub kind: Kind,
    pub object_id: AnyId,
    pub tenant: TenantId,
    pub before: Option<Value>,
    pub after: Option<Value>,
}

#[derive(Clone, Debug, Default)]
pub struct AuditFilter {
    pub tenant: Option<TenantId>,
    pub actor: Option<Id<User>>,
    pub kind: Option<Kind>,
    /// As callers write it; see [`Kind::read_id`].
    pub object_id: Option<String>,
    pub since: Option<Timestamp>,
    pub until: Option<Timestamp>,
}

impl AuditEvent {
    /// Keeps, in both snapshots, only the references that `keep` accepts. It is given each one's
    /// kind and its id as callers write it.
    pub fn retain_references(&mut self, mut keep: impl FnMut(Kind, &str) -> bool) {
        let mut keep = |kind: Kind, entry: &Value| match &entry[kind.id_field()] {
            Value::String(id) => keep(kind, id),
            number => keep(kind, &number.to_string()),
        };
        let snapshots = self.before.iter_mut().chain(&mut self.after);
        for snapshot in snapshots.filter_map(Value::as_object_mut) {
            for relation in self.kind.relations() {
                if let Some(Value::Array(entries)) = snapshot.get_mut(relation.field()) {
                    entries.retain(|entry| keep(relation.target(), entry));
                }
            }
            if snapshot
                .get("parent")
                .is_some_and(|it| !keep(Kind::DeviceGroup, it))
            {
                snapshot.shift_remove("parent");
            }
        }
    }
}
