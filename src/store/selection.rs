//! A [`Selection`] as SQL, so that lists are filtered, counted and paged in the database.

use super::entities::{owner_column, table_of};
use super::sql::Sql;
use crate::access::{Selection, TenantSet};
use crate::model::Kind;

const SHARED_SETS: &str = "t.tenant_id = $1 AND t.scope = 'CLIENT'";

impl Sql {
    /// Tests each row of the table aliased `t`, whose column `id` names an object of `kind`.
    pub fn admits(&mut self, selection: &Selection, kind: Kind, id: &str, owner: &str) -> String {
        let mut ways = Vec::new();
        match &selection.tenants {
            all if all.is_everything() => return "TRUE".to_owned(),
            TenantSet::AllBut(excluded) => {
                ways.push(format!("NOT ({})", self.one_of(owner, excluded)))
            }
            TenantSet::Only(listed) if listed.is_empty() => {}
            TenantSet::Only(listed) => ways.push(self.one_of(owner, listed)),
        }
        let named = self.named(selection, kind);
        if !named.is_empty() {
            // `IS TRUE` has PostgreSQL hash the ids once, where a join could scan them for each row.
            ways.push(format!("({id} IN ({})) IS TRUE", named.join(" UNION ALL ")));
        }
        if selection.shared_sets {
            ways.push(SHARED_SETS.to_owned());
        }
        match ways.is_empty() {
            true => "FALSE".to_owned(),
            false => format!("({}){}", ways.join(" OR "), self.within(selection, owner)),
        }
    }

    /// A `SELECT` of the distinct ids in a selection that names objects one by one or by group,
    /// with the condition that remains. Starting from these costs as much as the selection is
    /// large; testing each row would cost as much as the partner is.
    pub fn enumerate(&mut self, selection: &Selection, kind: Kind) -> Option<(String, String)> {
        let TenantSet::Only(tenants) = &selection.tenants else {
            return None;
        };
        if selection.shared_sets || !selection.names_some() {
            return None;
        }
        let owner = owner_column(kind);
        let mut parts = self.named(selection, kind);
        if !tenants.is_empty() {
            parts.push(format!(
                "SELECT t.id FROM {} CROSS JOIN {} t WHERE t.partner_id = $1 AND {owner} = k.value",
                self.keys(tenants),
                table_of(kind),
            ));
        }
        let ids = format!(
            "SELECT DISTINCT id FROM ({}) AS named",
            parts.join(" UNION ALL ")
        );
        Some((ids, self.within(selection, owner)))
    }

    fn named(&mut self, selection: &Selection, kind: Kind) -> Vec<String> {
        let mut parts = Vec::new();
        if !selection.ids.is_empty() {
            parts.push(format!(
                "SELECT k.value AS id FROM {}",
                self.keys(&selection.ids)
            ));
        }
        if let Some(user) = &selection.keys_of {
            parts.push(format!(
                "SELECT id FROM api_keys WHERE partner_id = $1 AND user_id = {}",
                self.text(user.as_str())
            ));
        }
        if !selection.groups.is_empty() {
            let contents = match kind {
                Kind::DeviceGroup => "SELECT id FROM below",
                _ => {
                    "SELECT m.target_id AS id FROM below b CROSS JOIN device_group_members m \
                     WHERE m.partner_id = $1 AND m.owner_id = b.id"
                }
            };
            parts.push(format!(
                "SELECT id FROM (WITH RECURSIVE below (id) AS ( \
                    SELECT g.id FROM {} CROSS JOIN device_groups g \
                    WHERE g.partner_id = $1 AND g.id = k.value \
                    UNION \
                    SELECT g.id FROM below b CROSS JOIN device_groups g \
                    WHERE g.partner_id = $1 AND g.parent_id = b.id) \
                 {contents}) AS grouped",
                self.keys(&selection.groups),
            ));
        }
        parts
    }

    fn within(&mut self, selection: &Selection, owner: &str) -> String {
        match &selection.within {
            Some(client) => format!(" AND {owner} = {}", self.text(client.as_str())),
            None => String::new(),
        }
    }
}
