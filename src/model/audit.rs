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

/// Which of an event's two snapshots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Before,
    After,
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

impl AuditFilter {
    /// The kinds of object that pass.
    pub(crate) fn kinds(&self) -> impl Iterator<Item = Kind> {
        let kinds = Kind::ALL.into_iter();
        kinds.filter(|it| self.kind.is_none_or(|kind| kind == *it))
    }
}

impl AuditEvent {
    /// The tenant that `before` belongs to, which is another if the event is a move.
    pub(crate) fn tenant_before(&self) -> TenantId {
        let before = self.before.as_ref();
        let owner = before.and_then(|it| it[self.kind.owner_field()].as_str());
        owner.map_or_else(|| self.tenant.clone(), TenantId::from)
    }

    /// The object itself, its tenant, a device group's parent and a key's user, on either side.
    pub(crate) fn named_in_fields(&self) -> Vec<(Side, Kind, AnyId)> {
        let sides = [
            (Side::Before, &self.before, self.tenant_before()),
            (Side::After, &self.after, self.tenant.clone()),
        ];
        let mut named = Vec::new();
        for (side, snapshot, tenant) in sides {
            let Some(snapshot) = snapshot else { continue };
            let ids = [
                (self.kind, Some(self.object_id.as_str())),
                (Kind::Client, Some(tenant.as_str())),
                (Kind::DeviceGroup, snapshot["parent"]["id"].as_str()),
                (Kind::User, snapshot["userId"].as_str()),
            ];
            for (kind, id) in ids {
                named.extend(
                    id.filter(|it| !it.is_empty())
                        .map(|it| (side, kind, it.into())),
                );
            }
        }
        named
    }

    /// Keeps, in both snapshots, only the references that `keep` accepts. It is given each one's
    /// kind and its id as callers write it.
    pub fn retain_references(&mut self, mut keep: impl FnMut(Kind, &str) -> bool) {
        self.retain_references_in(Side::Before, &mut keep);
        self.retain_references_in(Side::After, &mut keep);
    }

    pub(crate) fn retain_references_in(
        &mut self,
        side: Side,
        mut keep: impl FnMut(Kind, &str) -> bool,
    ) {
        let mut keep = |kind: Kind, entry: &Value| match &entry[kind.id_field()] {
            Value::String(id) => keep(kind, id),
            number => keep(kind, &number.to_string()),
        };
        let snapshot = match side {
            Side::Before => &mut self.before,
            Side::After => &mut self.after,
        };
        let Some(Value::Object(snapshot)) = snapshot else {
            return;
        };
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
