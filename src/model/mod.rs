//! The vocabulary that every other layer shares: ids, actions, objects, records and errors.

mod action;
mod audit;
mod collections;
pub(crate) mod collector;
pub(crate) mod cursor;
mod difference;
mod digest;
mod directory;
mod error;
pub(crate) mod event_selection;
mod fingerprint;
mod id;
mod kind;
mod lifecycle;
pub mod limits;
mod object;
mod page;
pub(crate) mod paging;
pub(crate) mod past;
mod provisioned;
mod record;
mod role;
pub(crate) mod search;
pub(crate) mod spacing;
mod suspension;
mod text;
mod time;
mod version;
mod violation;

pub use action::Action;
pub use audit::{Actor, AuditEvent, AuditFilter, Operation, Source};
pub use collections::{Map, Set};
pub(crate) use difference::FieldChange;
pub(crate) use digest::digest_of;
pub use directory::{
    ApiKey, Client, CredentialSet, Device, DeviceGroup, GeneralInfo, ParentRef, Partner, PartnerId,
    TenantId, User, UserGroup,
};
pub use error::{Code, Error, Result};
pub(crate) use fingerprint::Fingerprint;
pub use id::{AnyId, Id};
pub use kind::{Kind, Relation};
pub use object::{Entity, Object};
pub use page::{Page, PageRequest};
pub(crate) use provisioned::Provisioned;
pub use record::{Change, Links, Record, Targets};
pub(crate) use record::{entry_to_json, id_in_entry};
pub use role::{PermissionSet, Role, Scope};
pub(crate) use suspension::Suspension;
pub use text::fold;
pub(crate) use text::{is_blank, visible_form, visible_key};
pub use time::{Clock, Timestamp};
pub(crate) use version::{FIRST_VERSION, Versioned, Versions};
pub use violation::{Fault, Path, Segment, Violation, Violations};
