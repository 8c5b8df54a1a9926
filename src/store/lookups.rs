//! The remaining questions of validation and delegation: those that follow links backwards.

use super::Reader;
use super::entities::{link, table_of};
use super::reader::id_at;
use crate::model::{
    AnyId, DeviceGroup, Id, Kind, Map, Relation, Result, Role, TenantId, User, fold, visible_form,
};

impl Reader {
    /// The owners whose list names one of `targets`, in id order.
    pub async fn referrers<T, U>(
        &self,
        relation: Relation,
        targets: &[Id<T>],
    ) -> Result<Vec<Id<U>>> {
        if targets.is_empty() {
            return Ok(Vec::new());
        }
        let mut sql = self.sql();
        let text = format!(
            "SELECT DISTINCT l.owner_id FROM {} ORDER BY l.owner_id",
            sql.lookup(targets)
                .by_key(link::table(relation), "l", "target_id"),
        );
        self.query_ids(sql.finish(text)).await
    }

    /// The roles given to any user or group of a tenant, whether or not that has expired.
    pub async fn roles_assigned_in(&self, tenant: &TenantId) -> Result<Vec<Id<Role>>> {
        let mut sql = self.sql();
        let keys = sql.lookup([tenant]);
        let assigned = |relation: Relation| {
            let holders = keys.by_key(table_of(relation.target()), "t", "tenant_id");
            let links = holders.then(link::table(relation), "l", "target_id", "t.id");
            format!("SELECT l.owner_id FROM {links}")
        };
        let text = [Relation::Users, Relation::UserGroups].map(assigned);
        self.query_ids(sql.finish(text.join(" UNION "))).await
    }

    pub async fn roles_over_all_clients(&self) -> Result<Vec<Id<Role>>> {
        let text = "SELECT id FROM roles WHERE partner_id = $1 AND all_clients";
        self.query_ids(self.sql().finish(text.to_owned())).await
    }

    /// At least the roles that cover a tenant, or everything of `kind` in it.
    pub async fn roles_covering_all(&self, kind: Kind, tenant: &TenantId) -> Result<Vec<Id<Role>>> {
        let mut sql = self.sql();
        let tenant = sql.text(tenant.as_str());
        let flag = match kind {
            Kind::Device => "r.all_devices",
            Kind::CredentialSet => "r.all_credentials",
            _ => "TRUE",
        };
        let text = format!(
            "SELECT r.id FROM roles r WHERE r.partner_id = $1 AND r.all_clients AND {flag} \
             UNION SELECT r.id FROM roles r \
             WHERE r.partner_id = $1 AND r.tenant_id = {tenant} AND {flag} \
             UNION SELECT r.id FROM role_clients l CROSS JOIN roles r \
             WHERE l.partner_id = $1 AND l.target_id = {tenant} \
             AND r.partner_id = $1 AND r.id = l.owner_id AND {flag}"
        );
        self.query_ids(sql.finish(text)).await
    }

    /// The user with this login name. Invisible characters count here, so that a name which only
    /// looks like a user's never signs in as them.
    pub async fn user_with_login(&self, login: &str) -> Result<Option<Id<User>>> {
        let mut sql = self.sql();
        let text = format!(
            "SELECT t.id FROM {}",
            sql.lookup([&AnyId::from(fold(login))])
                .by_key(table_of(Kind::User), "t", "name_key"),
        );
        Ok(self.query_ids(sql.finish(text)).await?.pop())
    }

    /// The users or roles whose names look like one of `names`, as `(id, tenant, visible form)`.
    pub async fn named(
        &self,
        kind: Kind,
        names: &[&str],
        tenant: Option<&TenantId>,
    ) -> Result<Vec<(AnyId, TenantId, String)>> {
        let mut sql = self.sql();
        let keys: Vec<AnyId> = names.iter().map(|name| visible_form(name).into()).collect();
        let keys = sql.lookup(&keys);
        let mut key = "k.value".to_owned();
        if let Some(tenant) = tenant {
            // Inside the look-up, where the index can use it.
            key += &format!(" AND {}", sql.one_of("t.tenant_id", [tenant]));
        }
        let by = |column| {
            let rows = keys.then(table_of(kind), "t", column, &key);
            format!("SELECT t.id, t.tenant_id, t.{column} FROM {rows}")
        };
        let text = ["name_key", "visible_key"].map(by).join(" UNION ALL ");
        let rows = self.query(sql.finish(text)).await?;
        let read = |row| Ok((id_at(row, 0)?, id_at(row, 1)?, row.try_get_by_index(2)?));
        rows.iter().map(read).collect()
    }

    /// The parent of each nested device group of these clients.
    pub async fn group_parents(
        &self,
        clients: &[TenantId],
    ) -> Result<Map<Id<DeviceGroup>, Id<DeviceGroup>>> {
        let mut sql = self.sql();
        let text = format!(
            "SELECT g.id, g.parent_id FROM {} WHERE g.parent_id IS NOT NULL",
            sql.lookup(clients)
                .by_key("device_groups", "g", "tenant_id"),
        );
        let rows = self.query(sql.finish(text)).await?;
        rows.iter()
            .map(|row| Ok((id_at(row, 0)?, id_at(row, 1)?)))
            .collect()
    }
}
