//! Ids that count up differ between installations. A name beside one shows which object was meant.

use crate::model::{AnyId, Kind, Object, Path, visible_form};

/// What a reference calls the object that it names.
pub(crate) struct StatedName {
    pub kind: Kind,
    pub id: AnyId,
    pub name: String,
    /// Whether a user's first and last name will do, as well as their login name.
    pub may_be_full_name: bool,
    pub path: Path,
}

impl StatedName {
    pub(super) fn fits(&self, object: &Object) -> bool {
        let stated = visible_form(self.name.trim());
        let is_stated = |name: &str| visible_form(name.trim()) == stated;
        let full_name = match object {
            Object::User(user) if self.may_be_full_name => {
                let parts = [&user.first_name, &user.last_name].into_iter().flatten();
                Vec::from_iter(parts.map(|it| it.trim())).join(" ")
            }
            _ => String::new(),
        };
        is_stated(object.name()) || !full_name.is_empty() && is_stated(&full_name)
    }
}
