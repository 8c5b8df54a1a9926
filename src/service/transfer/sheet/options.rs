//! What the operator says about a spreadsheet.

use crate::model::{Kind, PartnerId, Relation};

/// What each row stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SheetKind {
    Users,
    Devices,
    Clients,
    UserGroupMembers,
    DeviceGroupMembers,
}

impl SheetKind {
    /// The kind that a row's id and name belong to.
    pub fn subject(self) -> Kind {
        match self {
            Self::Users | Self::UserGroupMembers => Kind::User,
            Self::Devices | Self::DeviceGroupMembers => Kind::Device,
            Self::Clients => Kind::Client,
        }
    }

    /// The list that the rows join.
    pub fn membership(self) -> Option<Relation> {
        match self {
            Self::UserGroupMembers => Some(Relation::UserGroupMembers),
            Self::DeviceGroupMembers => Some(Relation::DeviceGroupMembers),
            Self::Users | Self::Devices | Self::Clients => None,
        }
    }
}

pub(crate) struct SheetOptions {
    pub partner: PartnerId,
    pub kind: SheetKind,
    /// An id or a name.
    pub tenant: Option<String>,
    /// The same, for the rows that name none.
    pub default_tenant: Option<String>,
    /// An id or a name, for a file that lists only members.
    pub group: Option<String>,
    /// Without it, the encoding is worked out.
    pub encoding: Option<String>,
    /// What follows each login that has no `@`.
    pub login_suffix: Option<String>,
    /// What precedes each cell of a column of ids.
    pub id_prefix: Option<String>,
    /// Fields, each with the header to read it from.
    pub chosen: Vec<(String, String)>,
    /// Headers.
    pub ignored: Vec<String>,
}
