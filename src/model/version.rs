use std::ops::Deref;

use super::{AnyId, Kind, Map, Object};

pub const FIRST_VERSION: i32 = 1;

/// An object with its version, which rises with each change to it or to its lists.
///
/// The two are read in one statement and stay together. A newer version beside older fields would
/// let a caller overwrite a change that they have not seen.
#[derive(Clone, Debug)]
pub struct Versioned {
    pub object: Object,
    pub version: i32,
}

impl Deref for Versioned {
    type Target = Object;

    fn deref(&self) -> &Object {
        &self.object
    }
}

/// The versions that a write's records get at least. A stored version also rises by itself.
#[derive(Debug, Default)]
pub struct Versions(Map<(Kind, AnyId), i32>);

impl Versions {
    pub fn set(&mut self, object: &Object, version: i32) {
        self.0.insert((object.kind(), object.id()), version);
    }

    pub fn of(&self, object: &Object) -> i32 {
        let version = match object {
            Object::Role(role) => Some(&role.version),
            _ => self.0.get(&(object.kind(), object.id())),
        };
        version.map_or(FIRST_VERSION, |it| FIRST_VERSION.max(*it))
    }
}
