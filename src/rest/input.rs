//! A role as scripts send it: often one that they have read, with fields that mean nothing here.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::stated_names;
use crate::model::{Error, Fault, Id, Kind, Path, Relation, Result, Role, TenantId, Violations};
use crate::service::{Edits, RolePatch, StatedName, narrowing};

type Fields = Map<String, Value>;

pub struct RoleInput {
    pub id: Option<Id<Role>>,
    pub version: Option<i32>,
    patch: RolePatch,
    names: Vec<StatedName>,
}

impl RoleInput {
    pub fn read(body: Value, tenant: &TenantId) -> Result<Self> {
        let Value::Object(mut fields) = body else {
            let message = "the request must be a JSON object";
            return Err(Error::violation(Path::default(), Fault::Invalid, message));
        };
        let mut violations = Violations::default();
        narrowing::refuse_in_request(&fields, &mut violations);
        empty_null_grants(&mut fields);
        let id = take(&fields, "uniqueId", "text", &mut violations);
        let version = take(&fields, "version", "a whole number", &mut violations);
        if take::<TenantId>(&fields, "tenantId", "text", &mut violations)
            .is_some_and(|sent| sent != *tenant)
        {
            let message = "is not the tenant in the address";
            violations.add("tenantId", Fault::Contradictory, message);
        }
        let names = stated_names::read(&fields, &mut violations);
        match RolePatch::from_json(fields) {
            Ok(patch) => {
                violations.into_result()?;
                let names = names.into_iter().filter_map(|it| it.with_id_from(&patch));
                Ok(Self {
                    id,
                    version,
                    names: names.collect(),
                    patch,
                })
            }
            Err(more) => {
                violations.0.extend(more.0);
                Err(Error::Violations(violations))
            }
        }
    }

    pub fn apply(self, role: &mut Role, edits: &mut Edits) {
        self.patch.apply(role, edits);
        edits.expect_names(self.names);
    }
}

fn take<T: DeserializeOwned>(
    fields: &Fields,
    name: &str,
    expected: &str,
    violations: &mut Violations,
) -> Option<T> {
    let value = fields.get(name).filter(|value| !value.is_null())?;
    T::deserialize(value)
        .map_err(|_| violations.add(name, Fault::Invalid, format!("must be {expected}")))
        .ok()
}

/// Go writes an empty list as null. HPE's provider does so when a role's last device or permission
/// set is taken away, and also for the holders, which it does not manage and means to keep.
fn empty_null_grants(fields: &mut Fields) {
    let grants = |it: &Relation| !it.is_assignment() && *it != Relation::ExcludedClients;
    for relation in Kind::Role.relations().filter(grants) {
        if let Some(list @ Value::Null) = fields.get_mut(relation.field()) {
            *list = Value::Array(Vec::new());
        }
    }
}
