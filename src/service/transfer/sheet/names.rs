//! Finds the stored objects of some tenants by name.

use unicode_normalization::UnicodeNormalization;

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

    /// Several are an error.
    pub fn find(&self, tenant: &TenantId, name: &str) -> Result<Option<&AnyId>, String> {
        let key = (tenant.clone(), comparable(self.kind, name));
        match self.ids.get(&key).map_or(&[][..], Vec::as_slice) {
            [first, second, ..] => Err(format!(
                "{name:?} is the name of both {} and {}: give the id",
                self.kind.describe(first),
                self.kind.describe(second)
            )),
            found => Ok(found.first()),
        }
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
