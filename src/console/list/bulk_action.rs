//! What can be done to several rows at once, and the words for it.

use crate::console::switch::switching;
use crate::model::{Kind, Object};
use crate::service::{Command, Deed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BulkAction {
    SwitchOff,
    SwitchOn,
    Delete,
}

impl BulkAction {
    pub fn all_for(kind: Kind) -> &'static [Self] {
        match kind {
            Kind::User | Kind::Client => &[Self::SwitchOff, Self::SwitchOn, Self::Delete],
            _ => &[Self::Delete],
        }
    }

    /// Its value in a form.
    pub fn name(self) -> &'static str {
        match self {
            Self::SwitchOff => "off",
            Self::SwitchOn => "on",
            Self::Delete => "delete",
        }
    }

    pub fn verb(self, kind: Kind) -> &'static str {
        match (self, kind) {
            (Self::SwitchOff, Kind::Client) => "Deactivate",
            (Self::SwitchOn, Kind::Client) => "Activate",
            (Self::SwitchOff, _) => "Switch off",
            (Self::SwitchOn, _) => "Switch on",
            (Self::Delete, _) => "Delete",
        }
    }

    pub fn participle(self, kind: Kind) -> &'static str {
        match (self, kind) {
            (Self::SwitchOff, Kind::Client) => "deactivated",
            (Self::SwitchOn, Kind::Client) => "activated",
            (Self::SwitchOff, _) => "switched off",
            (Self::SwitchOn, _) => "switched on",
            (Self::Delete, _) => "deleted",
        }
    }

    pub fn consequence(self, kind: Kind) -> &'static str {
        match (self, kind) {
            (Self::SwitchOff, Kind::Client) => {
                "All of their people lose their roles and are signed out."
            }
            (Self::SwitchOn, Kind::Client) => {
                "Their people hold their roles again, and can sign in."
            }
            (Self::SwitchOff, _) => {
                "They lose their roles, and their keys and sessions stop working."
            }
            (Self::SwitchOn, _) => "They hold their roles again, and their keys work again.",
            (Self::Delete, Kind::User) => {
                "Their keys go with them. This cannot be undone. Their history stays."
            }
            (Self::Delete, Kind::Role) => {
                "Their holders lose what these roles allow. This cannot be undone. Their history stays."
            }
            (Self::Delete, _) => {
                "Access that comes through them ends. This cannot be undone. Their history stays."
            }
        }
    }

    pub fn deed(self) -> Deed {
        match self {
            Self::SwitchOff => Deed::Deactivate,
            Self::SwitchOn => Deed::Activate,
            Self::Delete => Deed::Delete,
        }
    }

    /// Whether the object is as the action would leave it. A user who is only inactive is not yet off
    /// for good: the next sync could switch them on.
    pub fn is_done_to(self, object: &Object, is_suspended: bool) -> bool {
        match (self, object) {
            (Self::SwitchOff, Object::User(_)) => is_suspended,
            (Self::SwitchOn, Object::User(it)) => it.active,
            (Self::SwitchOff, Object::Client(it)) => !it.activated,
            (Self::SwitchOn, Object::Client(it)) => it.activated,
            _ => false,
        }
    }

    /// The same write as the object's own page makes.
    pub fn command(self, object: &Object, version: i32, is_suspended: bool) -> Command {
        let (kind, id) = (object.kind(), object.id());
        let switch = |to| switching(kind, id.clone(), to, None);
        match self {
            Self::Delete => Command::delete_any(kind, id).expecting(Some(version)),
            Self::SwitchOff => switch("off"),
            Self::SwitchOn if is_suspended => switch("resumed").expecting(Some(version)),
            Self::SwitchOn => switch("on").expecting(Some(version)),
        }
    }
}
