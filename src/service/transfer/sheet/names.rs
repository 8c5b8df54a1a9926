//! Finds the stored objects of some tenants by name.

use unicode_normalization::UnicodeNormalization;

use crate::model::spacing::with_plain_spaces;
use crate::model::{AnyId, Kind, Map, Object, Result, Set, TenantId, visible_form};
use crate::store::{Criterion, Reader, Window};

pub struct Names {
    kind: Kind,
    ids: Map<(TenantId, String), Vec<AnyId>>,
}

impl Names {
    /// Clients count as the partner's.
    pub async fn load(reader: &Reader, kind: Kind, tenants: Set<TenantId>) -> Result<Self> {
        let ids = Map::default();
        let mut names = Self { kind, ids };
        if tenants.is_empty() {
            return Ok(names);
        }
        let owned = (kind != Kind::Client).then(|| Criterion::OwnedByAny(Vec::from_iter(tenants)));
        for object in reader
            .list(kind, owned.as_slice(), &Window::default())
            .await?
        {
            names.add(home(&object, reader), &object);
        }
        Ok(names)
    }

    pub fn add(&mut self, tenant: TenantId, object: &Object) {
        let key = (tenant, comparable(self.kind, object.name()));
        self.ids.entry(key).or_default().push(object.id());
    }

    pub fn find(&self, tenant: &TenantId, name: &str) -> &[AnyId] {
        let named = |name: &str| self.ids.get(&(tenant.clone(), comparable(self.kind, name)));
        let respaced = || named(&with_plain_spaces(name)).filter(|_| self.kind != Kind::User);
        named(name).or_else(respaced).map_or(&[], Vec::as_slice)
    }

    /// Why `name` is of no use, if several have it.
    pub fn ambiguity(&self, tenant: &TenantId, name: &str) -> Option<String> {
        let [first, second, ..] = self.find(tenant, name) else {
            return None;
        };
        let [first, second] = [first, second].map(|it| self.kind.describe(it));
        Some(format!(
            "{name:?} is the name of both {first} and {second}: give the id"
        ))
    }
}

/// The tenant whose rows may name this object.
pub fn home(object: &Object, reader: &Reader) -> TenantId {
    match object.kind() {
        Kind::Client => reader.partner_tenant(),
        _ => object.owner().clone(),
    }
}

/// In a login only A to Z may differ in case: `strauß` and `strauss` are two people.
pub fn comparable(kind: Kind, name: &str) -> String {
    match kind {
        Kind::User => String::from_iter(name.nfc()).to_ascii_lowercase(),
        _ => visible_form(name),
    }
}

pub fn foreign(object: &Object, tenant: &TenantId) -> String {
    format!(
        "{} belongs to the tenant {:?}, not to {tenant:?}",
        object.kind().describe(&object.id()),
        object.owner()
    )
}
