//! Users and groups as SCIM shows them.

use reqwest::Url;
use serde_json::{Value, json};

use crate::model::{Kind, Object, Record, Relation};

pub const USER_SCHEMA: &str = "urn:ietf:params:scim:schemas:core:2.0:User";
pub const GROUP_SCHEMA: &str = "urn:ietf:params:scim:schemas:core:2.0:Group";

/// Of the one e-mail address or telephone number that is kept.
pub fn kept_type(is_mobile: bool) -> &'static str {
    if is_mobile { "mobile" } else { "work" }
}

/// The address of one tenant's SCIM service, as its caller reached it.
#[derive(Clone)]
pub struct Base(pub Url);

impl Base {
    pub fn locate(&self, segments: &[&str]) -> String {
        let mut url = self.0.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.extend(segments);
        }
        url.into()
    }

    pub fn location_of(&self, object: &Object) -> String {
        let endpoint = if object.kind() == Kind::User {
            "Users"
        } else {
            "Groups"
        };
        self.locate(&[endpoint, object.id_text()])
    }

    /// An attribute without a value is left out.
    pub fn show(&self, record: &Record) -> Value {
        let Record { object, links } = record;
        let provisioned = links.provisioned();
        let entry = |text: &Option<String>, is_mobile| {
            text.as_ref()
                .map(|it| json!([{"value": it, "type": kept_type(is_mobile), "primary": true}]))
        };
        let (schema, resource_type, own) = match object {
            Object::User(user) => {
                // Or the directory would send its own value again in every cycle.
                let active = record.is_active_but_for_suspension();
                let own = json!({
                    "userName": user.login_name,
                    "name": without_empty(json!({"givenName": user.first_name, "familyName": user.last_name})),
                    "emails": entry(&user.email, false),
                    "phoneNumbers": entry(&user.phone_number, provisioned.phone_is_mobile),
                    "active": (active || !provisioned.active_is_unassigned).then_some(active),
                });
                (USER_SCHEMA, "User", own)
            }
            _ => {
                let members = links.get(Relation::UserGroupMembers).keys();
                let members = members
                    .map(|id| json!({"value": id, "$ref": self.locate(&["Users", id.as_str()])}));
                (
                    GROUP_SCHEMA,
                    "Group",
                    json!({"displayName": object.name(), "members": Value::from_iter(members)}),
                )
            }
        };
        let mut resource = json!({"schemas": [schema], "id": object.id_text(), "externalId": provisioned.external_id});
        if let (Value::Object(resource), Value::Object(own)) = (&mut resource, own) {
            resource.extend(own);
        }
        resource["meta"] =
            json!({"resourceType": resource_type, "location": self.location_of(object)});
        without_empty(resource)
    }
}

/// Null if nothing is left. An empty list of members stays, as clients look for it.
fn without_empty(mut object: Value) -> Value {
    if let Value::Object(fields) = &mut object {
        fields.retain(|_, value| !value.is_null());
        if fields.is_empty() {
            return Value::Null;
        }
    }
    object
}

pub fn list_response(total: u64, start_index: u64, resources: Vec<Value>) -> Value {
    let mut list = json!({
        "schemas": ["urn:ietf:params:scim:api:messages:2.0:ListResponse"],
        "totalResults": total,
        "startIndex": start_index,
        "itemsPerPage": resources.len(),
    });
    list["Resources"] = resources.into();
    list
}
