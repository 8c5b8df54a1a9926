//! Filtered, ordered and counted lists of any kind of object.

use super::Reader;
use super::entities::{kind_condition, link, owner_column, read_object, table_of};
use super::row::Row;
use super::sql::Sql;
use crate::access::Selection;
use crate::model::{
    AnyId, DeviceGroup, Id, Kind, Object, Relation, Result, Role, Scope, TenantId, Timestamp, User,
    fold,
};

/// One condition on a list. A list holds the objects that meet all of its criteria.
#[derive(Clone, Debug)]
pub enum Criterion {
    In(Selection),
    OwnedBy(TenantId),
    OwnedByAny(Vec<TenantId>),
    /// A part of the name, in any letter case. Users also match by full name and e-mail address,
    /// and devices by IP address.
    Search(String),
    HasId(AnyId),
    /// A part of the name alone, in any letter case.
    NameContains(String),
    /// A part of the field, with A to Z in either case.
    Contains(TextField, String),
    /// For users and clients.
    Active(bool),
    /// In the given owner's list.
    LinkedFrom(Relation, AnyId),
    ChildOf(Id<DeviceGroup>),
    KeyOf(Id<User>),
    HasScope(Scope),
    /// Permission sets that roles of this tenant can use.
    UsableIn(TenantId),
    /// Active users of activated tenants who hold one of these roles at this instant.
    Holds(Vec<Id<Role>>, Timestamp),
}

/// A field of a user or of a device.
#[derive(Clone, Copy, Debug)]
pub enum TextField {
    FirstName,
    LastName,
    Email,
    IpAddresses,
    DeviceType,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Order {
    pub by_name: bool,
    pub descending: bool,
}

/// The part of a list to read.
#[derive(Clone, Debug, Default)]
pub struct Window {
    pub order: Order,
    /// For the default order only.
    pub after: Option<AnyId>,
    pub skip: u64,
    /// None reads to the end.
    pub limit: Option<usize>,
}

impl Window {
    pub fn first(limit: usize, after: Option<AnyId>) -> Self {
        Self {
            after,
            limit: Some(limit),
            ..Self::default()
        }
    }
}

impl Reader {
    pub async fn list(
        &self,
        kind: Kind,
        criteria: &[Criterion],
        window: &Window,
    ) -> Result<Vec<Object>> {
        let mut sql = self.sql();
        let columns = table_of(kind).object_columns();
        let mut text = format!(
            "SELECT (SELECT stamp FROM partners WHERE id = $1) AS partner_stamp, {columns} {}",
            sql.matching(kind, criteria)
        );
        if let Some(after) = &window.after {
            text += &format!(" AND t.id > {}", sql.text(after.as_str()));
        }
        let direction = if window.order.descending {
            "DESC"
        } else {
            "ASC"
        };
        text += &match window.order.by_name {
            true => format!(" ORDER BY t.name_key {direction}, t.id {direction}"),
            false => format!(" ORDER BY t.id {direction}"),
        };
        if let Some(limit) = window.limit {
            // Written out, because a plan made for an unknown limit assumes a large one.
            text += &format!(" LIMIT {limit}");
            if window.skip > 0 {
                text += &format!(
                    " OFFSET {}",
                    sql.bind(i64::try_from(window.skip).unwrap_or(i64::MAX))
                );
            }
        }
        let rows = self.query(sql.finish(text)).await?;
        if let Some(row) = rows.first() {
            self.saw_stamp(row.try_get_by_index(0)?);
        }
        rows.iter()
            .map(|row| read_object(kind, Row::new(row).skip(1)))
            .collect()
    }

    pub async fn ids(&self, kind: Kind, criteria: &[Criterion]) -> Result<Vec<AnyId>> {
        let mut sql = self.sql();
        let text = format!("SELECT t.id {} ORDER BY t.id", sql.matching(kind, criteria));
        self.query_ids(sql.finish(text)).await
    }

    pub async fn count(&self, kind: Kind, criteria: &[Criterion]) -> Result<u64> {
        let mut sql = self.sql();
        let text = format!("SELECT COUNT(*) {}", sql.matching(kind, criteria));
        self.query_count(sql.finish(text)).await
    }

    pub async fn any(&self, kind: Kind, criteria: &[Criterion]) -> Result<bool> {
        let found = self.list(kind, criteria, &Window::first(1, None)).await?;
        Ok(!found.is_empty())
    }
}

impl Sql {
    /// `FROM … WHERE …` over the kind's table, aliased `t`. The first criterion that can name its
    /// objects drives the query.
    fn matching(&mut self, kind: Kind, criteria: &[Criterion]) -> String {
        let mut driver = String::new();
        let mut conditions = kind_condition(kind).to_owned();
        for criterion in criteria {
            let enumerated = match criterion {
                _ if !driver.is_empty() => None,
                Criterion::In(selection) => self.enumerate(selection, kind),
                _ => None,
            };
            match enumerated {
                Some((ids, rest)) => {
                    driver = format!("({ids}) AS driver CROSS JOIN ");
                    conditions += &format!(" AND t.id = driver.id{rest}");
                }
                None => conditions += &format!(" AND {}", self.condition(kind, criterion)),
            }
        }
        format!(
            "FROM {driver}{} t WHERE t.partner_id = $1{conditions}",
            table_of(kind)
        )
    }

    fn condition(&mut self, kind: Kind, criterion: &Criterion) -> String {
        let owner = owner_column(kind);
        match criterion {
            Criterion::In(selection) => self.admits(selection, kind, "t.id", owner),
            Criterion::OwnedBy(tenant) => self.one_of(owner, [tenant]),
            Criterion::OwnedByAny(tenants) => self.one_of(owner, tenants),
            Criterion::Search(part) => match kind {
                Kind::User | Kind::Device => self.contains("t.search_text", &fold(part)),
                _ => self.contains("t.name_key", &fold(part)),
            },
            Criterion::HasId(id) => self.one_of("t.id", [id]),
            Criterion::NameContains(part) => self.contains("t.name_key", &fold(part)),
            Criterion::Contains(field, part) => {
                let column = self.ascii_lowercase(match field {
                    TextField::FirstName => "t.first_name",
                    TextField::LastName => "t.last_name",
                    TextField::Email => "t.email",
                    TextField::IpAddresses => "t.ip_addresses",
                    TextField::DeviceType => "t.device_type",
                });
                self.contains(&column, &part.to_ascii_lowercase())
            }
            Criterion::Active(active) => match kind {
                Kind::Client => format!("t.activated = {}", self.bind(*active)),
                _ => format!("t.active = {}", self.bind(*active)),
            },
            Criterion::LinkedFrom(relation, id) => format!(
                "t.id IN (SELECT target_id FROM {} WHERE partner_id = $1 AND {})",
                link::table(*relation),
                self.one_of("owner_id", [id]),
            ),
            Criterion::ChildOf(parent) => self.one_of("t.parent_id", [parent]),
            Criterion::KeyOf(user) => self.one_of("t.user_id", [user]),
            Criterion::HasScope(scope) => format!("t.scope = {}", self.text(scope.as_str())),
            Criterion::UsableIn(tenant) => format!(
                "({} OR t.tenant_id = $1 AND t.scope = 'CLIENT')",
                self.one_of(owner, [tenant]),
            ),
            Criterion::Holds(roles, now) => {
                let (roles, now) = (self.keys(roles), self.bind(now.micros()));
                let in_force = format!(
                    "l.partner_id = $1 AND l.owner_id = k.value \
                     AND (l.expires_at IS NULL OR l.expires_at > {now})"
                );
                format!(
                    "t.active AND t.id IN ( \
                        SELECT l.target_id FROM {roles} CROSS JOIN role_users l WHERE {in_force} \
                        UNION ALL \
                        SELECT m.target_id FROM {roles} CROSS JOIN role_user_groups l \
                        CROSS JOIN user_group_members m \
                        WHERE {in_force} AND m.partner_id = $1 AND m.owner_id = l.target_id) \
                     AND EXISTS (SELECT 1 FROM tenants c \
                        WHERE c.partner_id = $1 AND c.id = t.tenant_id AND c.activated)"
                )
            }
        }
    }
}
