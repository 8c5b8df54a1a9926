//! The lists inside roles, users and groups, against the model.

use serde_json::{Value, json};

use super::lists::{Expected, Reader, ids};
use super::state::{Object, ROLE_LISTS, end_of, id_of};

impl Reader<'_> {
    pub async fn compare_nested(&self) {
        let role_lists = ROLE_LISTS
            .map(|(list, _)| format!("{list} {{ id }}"))
            .join(" ");
        let role = |role: &Object| format!("{0}: role(id: {0:?}) {{ ...Lists }} ", role.id);
        let roles: String = self.model.all("roles").map(role).collect();
        let query = format!(
            "{{ {roles} users {{ nodes {{ id active suspended suspensionReason rolesRestricted roles {{ id }} }} }} userGroups {{ nodes {{ id users {{ id }} }} }}
                deviceGroups {{ nodes {{ id parent {{ id }} devices {{ id }} }} }} }}
            fragment Lists on Role {{ restricted {role_lists} assignments {{ user {{ id }} userGroup {{ id }} expiresAt }} }}"
        );
        let data = self.actor.ask(&query).await.data();
        let caller = &self.caller.id;
        for role in self.model.all("roles") {
            self.compare_role(role, &data[&role.id]);
        }
        for (kind, list) in [
            ("users", "roles"),
            ("userGroups", "users"),
            ("deviceGroups", "devices"),
        ] {
            for node in data[kind]["nodes"].as_array().unwrap() {
                let object = self.model.get(&id_of(node));
                let expected = self.visible(list, |item| match list {
                    "roles" => self.model.holds(object, item),
                    _ => object.names(list, &item.id),
                });
                let is_whole = expected.shown == expected.whole;
                if kind == "users" {
                    let suspended = object.is_suspended();
                    assert_eq!(
                        json!([node["active"], node["suspended"], node["suspensionReason"]]),
                        json!([object.active && !suspended, suspended, object.suspension]),
                        "{caller} reads {}",
                        object.id
                    );
                    let roles = format!("the roles of {}", object.id);
                    self.compare_restricted(&node["rolesRestricted"], is_whole, &roles);
                } else {
                    assert!(is_whole, "{caller} views {} but not its members", object.id);
                }
                assert_eq!(
                    ids(&node[list]),
                    expected.shown,
                    "{caller} reads the {list} of {}",
                    object.id
                );
                let parent = object
                    .parent
                    .as_deref()
                    .filter(|parent| self.find_visible(parent).is_some());
                assert_eq!(
                    node["parent"]["id"].as_str(),
                    parent,
                    "{caller} reads the parent of {}",
                    object.id
                );
            }
        }
    }

    fn compare_role(&self, role: &Object, read: &Value) {
        let context = format!("{} reads {}", self.caller.id, role.id);
        assert_eq!(
            read.is_null(),
            self.find_visible(&role.id).is_none(),
            "{context}"
        );
        if read.is_null() {
            return;
        }
        for (list, kind) in ROLE_LISTS {
            let is_named = |object: &Object| {
                role.names(list, &object.id) || (list == "clients" && object.id == role.tenant)
            };
            let Expected { shown, whole } = self.visible(kind, is_named);
            assert_eq!(ids(&read[list]), shown, "{context}: {list}");
            let name = format!("the {list} of {}", role.id);
            self.compare_restricted(&read["restricted"], shown == whole, &name);
        }
        let mut expected = [role.entries("users"), role.entries("userGroups")].concat();
        expected.retain(|(holder, _)| self.find_visible(holder).is_some());
        let assignment = |read: &Value| {
            let holder = if read["user"].is_null() {
                "userGroup"
            } else {
                "user"
            };
            (id_of(&read[holder]), end_of(read))
        };
        let assignments: Vec<_> = read["assignments"]
            .as_array()
            .unwrap()
            .iter()
            .map(assignment)
            .collect();
        assert_eq!(assignments, expected, "{context}: assignments");
    }
}
