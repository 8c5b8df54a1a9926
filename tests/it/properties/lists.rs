//! Every list, page by page, against the model.

use serde_json::{Value, json};

use super::checks::expected_code;
use super::model::Model;
use super::state::{Object, PARTNER, id_of};
use super::tally::Tally;
use super::writes::arguments;
use crate::support::Actor;

/// One caller's view of the directory.
pub struct Reader<'a> {
    pub actor: &'a Actor,
    pub model: &'a Model,
    pub caller: &'a Object,
    pub tally: &'a Tally,
}

/// What the lists are asked about. Any of it may have been deleted since it was chosen.
pub struct Subjects {
    /// Whether to read the lists inside objects, or the paged ones.
    pub nested: bool,
    pub action: &'static str,
    pub page_size: usize,
    pub user: String,
    pub resource: Object,
    pub role: String,
    pub tenant: String,
    pub user_group: String,
    pub device_group: String,
}

pub struct Expected {
    pub shown: Vec<String>,
    /// What a full administrator gets.
    pub whole: Vec<String>,
}

struct List {
    /// With `PAGE` for the paging arguments and `FIELDS` for the selection.
    field: String,
    expected: Expected,
    seen: usize,
    after: Value,
}

impl Reader<'_> {
    pub fn visible(&self, kind: &'static str, wanted: impl Fn(&Object) -> bool) -> Expected {
        let objects = self.model.all(kind).filter(|object| wanted(object));
        let whole: Vec<_> = objects.map(|object| object.id.clone()).collect();
        let mut shown = whole.clone();
        shown.retain(|id| self.find_visible(id).is_some());
        Expected { shown, whole }
    }

    /// A list must own up if anything is missing from it.
    pub fn compare_restricted(&self, restricted: &Value, is_whole: bool, list: &str) {
        let (restricted, caller) = (restricted.as_bool().unwrap(), &self.caller.id);
        assert!(
            restricted || is_whole,
            "{caller} is not told that {list} is short"
        );
        if self.model.is_full_administrator(self.caller) {
            assert!(!restricted, "{list} is restricted for {caller}");
        } else {
            self.tally.note(if restricted {
                "a restricted list"
            } else {
                "a whole list"
            });
        }
    }

    pub fn find_visible(&self, id: &str) -> Option<&Object> {
        self.model
            .find(id)
            .filter(|object| self.model.may_view(self.caller, object))
    }

    fn lists(&self, subjects: &Subjects) -> Vec<List> {
        let Self { model, caller, .. } = self;
        let Subjects { action, tenant, .. } = subjects;
        let mut fields = Vec::new();
        let mut add = |name: &str, filter: Value, expected| {
            fields.push((
                format!("{name}({} PAGE) FIELDS", arguments(&filter)),
                expected,
            ));
        };
        for kind in [
            "clients",
            "users",
            "userGroups",
            "devices",
            "deviceGroups",
            "credentialSets",
            "permissionSets",
        ] {
            add(kind, json!({}), self.visible(kind, |_| true));
        }
        for (kind, filter) in [
            ("roles", "tenantId"),
            ("users", "tenantId"),
            ("userGroups", "tenantId"),
            ("devices", "clientId"),
            ("deviceGroups", "clientId"),
            ("credentialSets", "clientId"),
        ] {
            let owned = self.visible(kind, |object| object.tenant == *tenant);
            if !owned.shown.is_empty() || self.find_visible(tenant).is_some() {
                add(kind, json!({filter: tenant}), owned);
            }
        }
        if self.find_visible(tenant).is_some() {
            let usable = |set: &Object| {
                set.tenant == *tenant || (set.tenant == PARTNER && set.scope == "CLIENT")
            };
            add(
                "permissionSets",
                json!({"tenantId": tenant}),
                self.visible("permissionSets", usable),
            );
        }
        for (kind, id) in [
            ("users", &subjects.user_group),
            ("devices", &subjects.device_group),
        ] {
            if let Some(group) = self.find_visible(id) {
                add(
                    kind,
                    json!({"groupId": id}),
                    self.visible(kind, |object| group.names(kind, &object.id)),
                );
            }
        }
        if let Some(parent) = self.find_visible(&subjects.device_group) {
            let children = self.visible("deviceGroups", |group| {
                group.parent.as_ref() == Some(&parent.id)
            });
            add("deviceGroups", json!({"parentId": parent.id}), children);
        }

        let user = match expected_code(model, caller, &subjects.user) {
            "OK" => model.get(&subjects.user),
            _ => caller,
        };
        for (name, kind) in [
            ("accessibleDevices", "devices"),
            ("accessibleCredentialSets", "credentialSets"),
            ("accessibleClients", "clients"),
        ] {
            let expected = self.visible(kind, |resource| model.allows(user, action, resource));
            add(name, json!({"userId": user.id, "action": action}), expected);
        }
        let resource = model.find(&subjects.resource.id);
        let mut with_access = self.visible("users", |user| {
            resource.is_some_and(|resource| model.allows(user, action, resource))
        });
        with_access.shown.retain(|user| {
            model.may_check(caller, model.get(user))
                && self.find_visible(&subjects.resource.id).is_some()
        });
        add(
            "usersWithAccess",
            json!({"action": action, "resource": subjects.resource.as_resource()}),
            with_access,
        );
        if let Some(role) = self.find_visible(&subjects.role) {
            let field = format!("role(id: {:?}) {{ effectiveUsers(PAGE) FIELDS }}", role.id);
            fields.push((field, self.visible("users", |user| model.holds(user, role))));
        }
        fields
            .into_iter()
            .map(|(field, expected)| List {
                field,
                expected,
                seen: 0,
                after: Value::Null,
            })
            .collect()
    }

    /// Each request takes the next page of every list that has one.
    pub async fn compare_pages(&self, subjects: &Subjects) {
        let mut lists = self.lists(subjects);
        while !lists.is_empty() {
            let field = |(alias, list): (usize, &List)| {
                let page = format!("first: {}, after: {}", subjects.page_size, list.after);
                format!(
                    "list{alias}: {} ",
                    list.field
                        .replace(
                            "FIELDS",
                            "{ restricted totalCount nodes { id } pageInfo { hasNextPage endCursor } }"
                        )
                        .replace("PAGE", &page)
                )
            };
            let fields: String = lists.iter().enumerate().map(field).collect();
            let data = self.actor.ask(&format!("{{ {fields} }}")).await.data();
            for (alias, list) in lists.iter_mut().enumerate() {
                let page = &data[format!("list{alias}")];
                let page = page.get("effectiveUsers").unwrap_or(page);
                let Expected { shown, whole } = &list.expected;
                self.compare_restricted(&page["restricted"], shown == whole, &list.field);
                let end = shown.len().min(list.seen + subjects.page_size);
                assert_eq!(
                    json!([
                        ids(&page["nodes"]),
                        page["totalCount"],
                        page["pageInfo"]["hasNextPage"]
                    ]),
                    json!([shown[list.seen..end], shown.len(), end < shown.len()]),
                    "{} reads {} from item {}",
                    self.caller.id,
                    list.field,
                    list.seen
                );
                list.seen = end;
                list.after = page["pageInfo"]["endCursor"].clone();
            }
            lists.retain(|list| list.seen < list.expected.shown.len());
        }
    }
}

pub fn ids(nodes: &Value) -> Vec<String> {
    nodes.as_array().unwrap().iter().map(id_of).collect()
}
