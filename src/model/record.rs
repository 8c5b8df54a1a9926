use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{AnyId, Entity, Kind, Object, Operation, Provisioned, Relation, Result, Timestamp};

/// The entries of one list in id order, each with its expiry.
pub type Targets = BTreeMap<AnyId, Option<Timestamp>>;

/// An object's lists. Empty ones are not kept, so that equal lists compare equal.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Links(BTreeMap<Relation, Targets>, Option<Box<Provisioned>>);

impl Links {
    pub fn get(&self, relation: Relation) -> &Targets {
        static NONE: Targets = Targets::new();
        self.0.get(&relation).unwrap_or(&NONE)
    }

    pub(crate) fn provisioned(&self) -> &Provisioned {
        static NONE: Provisioned = Provisioned {
            external_id: None,
            active_is_unassigned: false,
        };
        self.1.as_deref().unwrap_or(&NONE)
    }

    pub(crate) fn set_provisioned(&mut self, provisioned: Provisioned) {
        self.1 = (provisioned != Provisioned::default()).then(|| provisioned.into());
    }

    pub fn ids(&self, relation: Relation) -> Vec<AnyId> {
        self.get(relation).keys().cloned().collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Relation, &Targets)> {
        self.0
            .iter()
            .map(|(relation, targets)| (*relation, targets))
    }

    pub fn insert(&mut self, relation: Relation, id: AnyId, expires_at: Option<Timestamp>) {
        self.0.entry(relation).or_default().insert(id, expires_at);
    }

    pub fn take(&mut self, relation: Relation) -> Targets {
        self.0.remove(&relation).unwrap_or_default()
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Relation, &AnyId) -> bool) {
        self.0.retain(|relation, targets| {
            targets.retain(|id, _| keep(*relation, id));
            !targets.is_empty()
        });
    }
}

/// An object with all its lists: the unit that is validated, written, audited and exported.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub object: Object,
    pub links: Links,
}

impl From<Object> for Record {
    fn from(object: Object) -> Self {
        Self {
            object,
            links: Links::default(),
        }
    }
}

impl Record {
    pub fn get<T: Entity>(&self) -> Option<&T> {
        T::of(&self.object).map(AsRef::as_ref)
    }

    /// The record in the import format.
    pub fn to_json(&self) -> Result<Value> {
        let kind = self.object.kind();
        let mut fields = serde_json::Map::new();
        fields.insert(kind.id_field().into(), kind.id_to_json(&self.object.id()));
        if !matches!(kind, Kind::Partner | Kind::Client) {
            fields.insert(
                kind.owner_field().into(),
                self.object.owner().as_str().into(),
            );
        }
        if let Value::Object(rest) = self.object.fields()? {
            fields.extend(rest.into_iter().filter(|(_, value)| !value.is_null()));
        }
        if let Some(id) = &self.links.provisioned().external_id {
            fields.insert("externalId".into(), id.as_str().into());
        }
        for relation in kind.relations() {
            let target = relation.target();
            let entries = self.links.get(relation).iter().map(|(id, expires_at)| {
                let mut entry = json!({ target.id_field(): target.id_to_json(id) });
                if let Some(instant) = expires_at {
                    entry["expiresAt"] = instant.to_string().into();
                }
                entry
            });
            fields.insert(relation.field().into(), entries.collect());
        }
        Ok(fields.into())
    }
}

/// What a write does to one record.
#[derive(Clone, Debug)]
pub enum Change {
    Create(Record),
    Update { before: Record, after: Record },
    Delete(Record),
}

impl Change {
    pub fn before(&self) -> Option<&Record> {
        match self {
            Self::Create(_) => None,
            Self::Update { before, .. } | Self::Delete(before) => Some(before),
        }
    }

    pub fn after(&self) -> Option<&Record> {
        match self {
            Self::Create(after) | Self::Update { after, .. } => Some(after),
            Self::Delete(_) => None,
        }
    }

    /// The object as the change leaves it, or as it last was.
    pub fn object(&self) -> &Object {
        match self {
            Self::Create(record) | Self::Update { after: record, .. } | Self::Delete(record) => {
                &record.object
            }
        }
    }

    pub fn operation(&self) -> Operation {
        match self {
            Self::Create(_) => Operation::Create,
            Self::Update { .. } => Operation::Update,
            Self::Delete(_) => Operation::Delete,
        }
    }

    pub fn has_effect(&self) -> bool {
        self.before() != self.after()
    }

    /// The entries that join a list or get another expiry.
    pub fn added(&self, relation: Relation) -> impl Iterator<Item = (&AnyId, Option<Timestamp>)> {
        let before = self.before().map(|record| record.links.get(relation));
        self.after()
            .into_iter()
            .flat_map(move |record| record.links.get(relation))
            .filter(move |(id, expiry)| before.and_then(|list| list.get(id)) != Some(expiry))
            .map(|(id, expiry)| (id, *expiry))
    }

    /// The entries that leave a list.
    pub fn removed(&self, relation: Relation) -> impl Iterator<Item = &AnyId> {
        let after = self.after().map(|record| record.links.get(relation));
        self.before()
            .into_iter()
            .flat_map(move |record| record.links.get(relation).keys())
            .filter(move |id| !after.is_some_and(|list| list.contains_key(id)))
    }
}
