//! Finds what a row names in a pair of columns: one for an id, and one for a name or an id.

use super::faults::Refusal;
use super::fields::Field;
use super::names::{Names, comparable, foreign};
use super::row::Row;
use crate::model::{AnyId, Kind, Map, Object, Result, Set, TenantId};
use crate::service::transfer::precedence::id_wins;
use crate::service::transfer::stored::load;
use crate::store::Reader;

pub struct Finder {
    pub kind: Kind,
    id: Field,
    name: Field,
    names: Names,
    by_id: Map<AnyId, Object>,
    /// Ids that are another's name too, and do not win over it.
    contested: Set<AnyId>,
}

/// Why a row cannot be taken to mean any one object.
pub struct Doubt {
    pub refusal: Refusal,
    /// Those of its tenant that it may mean.
    pub candidates: Vec<AnyId>,
}

/// None if there is no such object.
type Found = Result<Option<AnyId>, Doubt>;

impl Finder {
    pub async fn load(
        reader: &Reader,
        kind: Kind,
        [id, name]: [Field; 2],
        rows: &[(Row, TenantId)],
    ) -> Result<Self> {
        let cells = rows
            .iter()
            .filter_map(|(row, _)| row.filled(id).or(row.as_written(name)));
        let found = load(reader, cells.map(|it| (kind, it.into())), false).await?;
        let by_id = found.into_iter().map(|((_, id), it)| (id, it.object));
        let tenants = rows.iter().map(|it| it.1.clone()).collect();
        let mut finder = Self {
            kind,
            id,
            name,
            by_id: by_id.collect(),
            names: Names::load(reader, kind, tenants).await?,
            contested: Set::default(),
        };
        let clashes = rows.iter().filter_map(|(row, tenant)| {
            let id = finder.by_id.get(&row.as_written(name)?.into())?.id();
            let named = finder.names.find(tenant, row.filled(name)?);
            named.iter().any(|it| *it != id).then_some(id)
        });
        for id in Set::from_iter(clashes) {
            if !id_wins(reader, kind, &id).await? {
                finder.contested.insert(id);
            }
        }
        Ok(finder)
    }

    pub fn add(&mut self, object: &Object) {
        self.names.add(object.owner().clone(), object);
        self.by_id.insert(object.id(), object.clone());
    }

    pub fn find(&self, row: &Row, tenant: &TenantId) -> Found {
        match row.filled(self.id) {
            Some(id) => self.with_id(id, row, tenant),
            None => self.with_name_or_id(row, tenant),
        }
    }

    pub fn has_name(&self, tenant: &TenantId, name: &str) -> bool {
        !self.names.find(tenant, name).is_empty()
    }

    fn with_id(&self, id: &str, row: &Row, tenant: &TenantId) -> Found {
        let (name, described) = (row.filled(self.name), self.kind.describe(&id.into()));
        let Some(object) = self.by_id.get(&id.into()) else {
            // A second group of the same name would hold none of the first one's roles.
            return match name.filter(|it| self.has_name(tenant, it)) {
                Some(name) => {
                    let cause = format!("{described} was not found, and {name:?} has another id");
                    doubt(self.id, cause, Vec::new())
                }
                None => Ok(None),
            };
        };
        if object.owner() != tenant {
            return doubt(self.id, foreign(object, tenant), Vec::new());
        }
        let own = object.name();
        let differs = |it: &&str| {
            row.as_written(self.name) != Some(id)
                && comparable(self.kind, it) != comparable(self.kind, own)
        };
        match name.filter(differs) {
            Some(name) => {
                let cause = format!("{described} is called {own:?}, not {name:?}");
                doubt(self.name, cause, vec![object.id()])
            }
            None => Ok(Some(object.id())),
        }
    }

    fn with_name_or_id(&self, row: &Row, tenant: &TenantId) -> Found {
        let (Some(text), Some(name)) = (row.as_written(self.name), row.filled(self.name)) else {
            return Ok(None);
        };
        let named = self.names.find(tenant, name);
        match self.by_id.get(&text.into()) {
            Some(object) if object.owner() == tenant && self.contested.contains(&object.id()) => {
                let noun = self.kind.noun();
                let cause = format!(
                    "{text:?} is the name of one {noun}, and was chosen as the id of another: \
                     use a column of ids"
                );
                doubt(self.name, cause, [named, &[object.id()]].concat())
            }
            Some(object) if object.owner() == tenant => Ok(Some(object.id())),
            Some(object) if named.is_empty() => {
                doubt(self.name, foreign(object, tenant), Vec::new())
            }
            _ => match self.names.ambiguity(tenant, name) {
                Some(cause) => doubt(self.name, cause, named.to_vec()),
                None => Ok(named.first().cloned()),
            },
        }
    }

    pub fn not_found(&self, row: &Row, tenant: &TenantId) -> Refusal {
        let field = row.filled(self.id).map_or(self.name, |_| self.id);
        let (noun, text) = (self.kind.noun(), row.filled(field).unwrap_or_default());
        (
            field,
            format!("the tenant {tenant:?} has no {noun} {text:?}"),
        )
    }
}

fn doubt(field: Field, cause: String, candidates: Vec<AnyId>) -> Found {
    Err(Doubt {
        refusal: (field, cause),
        candidates,
    })
}
