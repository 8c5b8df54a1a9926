//! The SeaORM entities, and the way between their rows and the model's objects.

mod api_key;
pub mod audit_event;
mod credential_set;
mod device;
mod device_group;
pub mod link;
pub mod partner;
mod permission_set;
mod role;
mod tenant;
mod user;
mod user_group;

use std::fmt;

use sea_orm::{EntityTrait, IdenStatic, Iterable, PrimaryKeyToColumn};
use serde::{Serialize, Serializer};

use super::row::Row;
use crate::model::{Action, Kind, Object, PartnerId, Result, Scope};

/// Columns that only serve to find rows. An object's entity declares them last.
const NEVER_READ: [&str; 4] = ["partner_id", "name_key", "visible_key", "search_text"];

/// An entity's names, for statements that serve every table alike.
pub struct Table {
    pub name: &'static str,
    pub columns: Vec<&'static str>,
    pub key: Vec<&'static str>,
}

impl Table {
    fn new<E: EntityTrait>() -> Self {
        Self {
            name: E::default().table_name(),
            columns: E::Column::iter().map(|column| column.as_str()).collect(),
            key: E::PrimaryKey::iter()
                .map(|key| key.into_column().as_str())
                .collect(),
        }
    }

    /// The columns of the table aliased `t`. With `*`, a later migration would break the prepared
    /// statements of nodes that are still running.
    pub fn select_list(&self) -> String {
        format!("t.{}", self.columns.join(", t."))
    }

    /// The part of that list which [`read_object`] reads.
    pub fn object_columns(&self) -> String {
        let read = self
            .columns
            .iter()
            .take_while(|it| !NEVER_READ.contains(it));
        format!("t.{}", read.copied().collect::<Vec<_>>().join(", t."))
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

macro_rules! table {
    ($module:ident) => {{
        static TABLE: std::sync::LazyLock<Table> =
            std::sync::LazyLock::new(Table::new::<$module::Entity>);
        &*TABLE
    }};
}
use table;

pub fn audit_table() -> &'static Table {
    table!(audit_event)
}

/// An object, serialized as its entity's row.
pub struct ObjectRow<'a>(pub &'a PartnerId, pub &'a Object);

macro_rules! owned_entities {
    ($($kind:ident in $module:ident,)*) => {
        pub fn table_of(kind: Kind) -> &'static Table {
            match kind {
                Kind::Partner | Kind::Client => table!(tenant),
                $(Kind::$kind => table!($module),)*
            }
        }

        pub fn read_object(kind: Kind, row: Row) -> Result<Object> {
            Ok(match kind {
                Kind::Partner => tenant::read_partner(row)?.into(),
                Kind::Client => tenant::read_client(row)?.into(),
                $(Kind::$kind => $module::read(row)?.into(),)*
            })
        }

        impl Serialize for ObjectRow<'_> {
            fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                let Self(partner, object) = self;
                match object {
                    Object::Partner(it) => {
                        tenant::Model::new(partner, &it.id, &it.name, true).serialize(out)
                    }
                    Object::Client(it) => {
                        tenant::Model::new(partner, &it.id, &it.name, it.activated).serialize(out)
                    }
                    $(Object::$kind(it) => $module::Model::new(partner, it).serialize(out),)*
                }
            }
        }
    };
}

owned_entities! {
    User in user,
    UserGroup in user_group,
    Device in device,
    DeviceGroup in device_group,
    CredentialSet in credential_set,
    PermissionSet in permission_set,
    Role in role,
    ApiKey in api_key,
}

/// The column of the table aliased `t` that names the owner tenant.
pub fn owner_column(kind: Kind) -> &'static str {
    match kind {
        Kind::Partner | Kind::Client => "t.id",
        _ => "t.tenant_id",
    }
}

/// Tells clients from the partner, which share the table aliased `t`.
pub fn kind_condition(kind: Kind) -> &'static str {
    match kind {
        Kind::Partner => " AND t.id = t.partner_id",
        Kind::Client => " AND t.id <> t.partner_id",
        _ => "",
    }
}

pub fn read_scope(stored: &str) -> Scope {
    if stored == Scope::Msp.as_str() {
        Scope::Msp
    } else {
        Scope::Client
    }
}

pub fn read_actions(stored: &str) -> Vec<Action> {
    stored
        .split(' ')
        .filter_map(|it| Action::parse(it).ok())
        .collect()
}

fn or_empty(text: &Option<String>) -> &str {
    text.as_deref().unwrap_or_default()
}
