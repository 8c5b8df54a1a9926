use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{
    AnyId, Entity, Kind, Object, Operation, Provisioned, Relation, Result, Set, Timestamp,
};

/// The entries of one list in id order, each with its expiry.
pub type Targets = BTreeMap<AnyId, Option<Timestamp>>;

/// An object's lists. Empty ones are not kept, so that equal lists compare equal.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Links(
    BTreeMap<Relation, Targets>,
    Option<Box<Provisioned>>,
    Option<Unread>,
);

/// Marks lists of which only some entries were read. It says how many were not, where that is known.
type Unread = BTreeMap<Relation, usize>;

impl Links {
    pub fn get(&self, relation: Relation) -> &Targets {
        static NONE: Targets = Targets::new();
        self.0.get(&relation).unwrap_or(&NONE)
    }

    pub(crate) fn provisioned(&self) -> &Provisioned {
        static NONE: Provisioned = Provisioned {
            external_id: None,
            former_external_id: None,
            active_is_unassigned: false,
            phone_is_mobile: false,
            suspension: None,
        };
        self.1.as_deref().unwrap_or(&NONE)
    }

    pub(crate) fn set_provisioned(&mut self, provisioned: Provisioned) {
        self.1 = (provisioned != Provisioned::default()).then(|| provisioned.into());
    }

    pub(crate) fn change_provisioned(&mut self, change: impl FnOnce(&mut Provisioned)) {
        let mut provisioned = self.provisioned().clone();
        change(&mut provisioned);
        self.set_provisioned(provisioned);
    }

    /// Whether it may lack entries that the write at hand leaves alone.
    pub(crate) fn is_partial(&self) -> bool {
        self.2.is_some()
    }

    pub(crate) fn mark_partial(&mut self, unread: Unread) {
        self.2 = Some(unread);
    }

    /// With the entries that were counted but not read.
    pub(crate) fn len(&self, relation: Relation) -> usize {
        let unread = self.2.as_ref().and_then(|it| it.get(&relation));
        self.get(relation).len() + unread.unwrap_or(&0)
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
        let mut json = self.fields_to_json()?;
        for relation in self.object.kind().relations() {
            let entries = self.links.get(relation).iter();
            let entries = entries.map(|(id, end)| entry_to_json(relation, id, *end));
            json[relation.field()] = entries.collect();
        }
        Ok(json)
    }

    /// The same, without its lists.
    pub(crate) fn fields_to_json(&self) -> Result<Value> {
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
        let provisioned = self.links.provisioned().fields();
        fields.extend(provisioned.map(|(name, value)| (name.to_owned(), value)));
        Ok(fields.into())
    }
}

/// One entry of a list, in the import format.
pub(crate) fn entry_to_json(relation: Relation, id: &AnyId, expiry: Option<Timestamp>) -> Value {
    let target = relation.target();
    let mut entry = json!({ target.id_field(): target.id_to_json(id) });
    if let Some(instant) = expiry {
        entry["expiresAt"] = instant.to_string().into();
    }
    entry
}

/// The id in such an entry.
pub(crate) fn id_in_entry(target: Kind, entry: &Value) -> AnyId {
    match &entry[target.id_field()] {
        Value::String(id) => target.read_id(id),
        number => target.read_id(&number.to_string()),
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

    /// The entries that leave a list or get another expiry, as they were.
    pub(crate) fn ended(
        &self,
        relation: Relation,
    ) -> impl Iterator<Item = (&AnyId, Option<Timestamp>)> {
        let after = self.after().map(|record| record.links.get(relation));
        self.before()
            .into_iter()
            .flat_map(move |record| record.links.get(relation))
            .filter(move |(id, expiry)| after.and_then(|list| list.get(id)) != Some(expiry))
            .map(|(id, expiry)| (id, *expiry))
    }

    /// What becomes of the whole `stored` record, even if this change holds only a part of its lists.
    pub(crate) fn applied_to(&self, mut stored: Record) -> Option<Record> {
        stored.object = self.after()?.object.clone();
        for relation in stored.object.kind().relations() {
            let removed = Set::from_iter(self.removed(relation));
            let links = &mut stored.links;
            links.retain(|list, id| list != relation || !removed.contains(id));
            for (id, expiry) in self.added(relation) {
                links.insert(relation, id.clone(), expiry);
            }
        }
        Some(stored)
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
