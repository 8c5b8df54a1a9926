//! Names that tell objects apart. An id is shown only where nothing else does.

use maud::{Markup, html};

use super::words::{id_of, name_of};
use crate::model::{AnyId, Kind, Map, Object, Set};

/// A person's login, or a device's address, unless that is its name already.
pub fn second_name_of(object: &Object) -> Option<&str> {
    let second = match object {
        Object::User(user) => Some(user.login_name.as_str()),
        Object::Device(device) => device.general_info.ip_addresses.as_deref(),
        _ => None,
    };
    second.filter(|it| !it.is_empty() && *it != name_of(object))
}

/// For the objects that one list, sentence or difference shows together.
#[derive(Default)]
pub struct Labels {
    /// Those that have a twin with the same name and second name.
    alike: Set<(Kind, AnyId)>,
}

impl Labels {
    pub fn among<'a>(objects: impl IntoIterator<Item = &'a Object>) -> Self {
        let mut by_label: Map<_, Set<_>> = Map::default();
        for object in objects {
            let label = (object.kind(), name_of(object), second_name_of(object));
            by_label
                .entry(label)
                .or_default()
                .insert((object.kind(), object.id()));
        }
        let alike = by_label.into_values().filter(|it| it.len() > 1).flatten();
        Self {
            alike: alike.collect(),
        }
    }

    /// What goes beside its name.
    pub fn remark(&self, object: &Object) -> Option<String> {
        let is_alike = self.alike.contains(&(object.kind(), object.id()));
        let id = is_alike.then(|| format!("id {}", id_of(object)));
        let parts = Vec::from_iter(
            second_name_of(object)
                .map(str::to_owned)
                .into_iter()
                .chain(id),
        );
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// Such as `Sam Smith (sam.smith)`.
    pub fn of(&self, object: &Object) -> String {
        match self.remark(object) {
            Some(remark) => format!("{} ({remark})", name_of(object)),
            None => name_of(object),
        }
    }
}

/// Keeps a text out of the way until it is wanted. `what` completes "Copy" and "Show".
pub fn copy_button(what: &str, text: &str) -> Markup {
    html! {
        button.quiet.copy.with-script type="button" data-copy=(text) title=(text) { "Copy " (what) }
        details.identifier.without-script { summary { "Show " (what) } code { (text) } }
    }
}
