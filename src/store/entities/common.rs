use crate::model::search::{search_text, sort_key};
use crate::model::{Object, PartnerId};

/// The columns that the row of every object has beside its own fields.
pub struct Common {
    pub partner_id: String,
    pub version: i32,
    pub sort_key: String,
    pub search_text: String,
}

impl Common {
    pub fn of(partner: &PartnerId, object: &Object, version: i32) -> Self {
        Self {
            partner_id: partner.to_string(),
            version,
            sort_key: sort_key(object.name()),
            search_text: search_text(object),
        }
    }
}
