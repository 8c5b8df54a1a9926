//! The entities say what the migrations made.

use std::collections::BTreeSet;

use sea_orm::sea_query::{ColumnType, ForeignKeyAction, TableName, TableRef};
use sea_orm::{
    ColumnTrait, ConnectionTrait, DbBackend, EntityTrait, IdenStatic, Identity, Iterable,
    ModelTrait, PrimaryKeyToColumn, RelationTrait, Statement,
};

use super::filled::{Filled, PARTNER, id};
use crate::store::entities::link::*;
use crate::store::entities::*;
use crate::store::tuned::maintenance::POSTGRES_ANALYZE;

/// Each gives the same lines as [`describe`].
const SQLITE_CATALOG: &str = "
    WITH tables AS (SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%')
    SELECT t.name || '.' || c.name || ' ' || lower(c.type) || iif(c.\"notnull\", '', ' null')
    FROM tables t, pragma_table_info(t.name) c
    UNION ALL
    SELECT t.name || ' key (' || group_concat(c.name, ', ' ORDER BY c.pk) || ')'
    FROM tables t, pragma_table_info(t.name) c WHERE c.pk > 0 GROUP BY t.name
    UNION ALL
    SELECT t.name || ' (' || group_concat(f.\"from\", ', ' ORDER BY f.seq) || ') refers to '
        || f.\"table\" || ' (' || group_concat(f.\"to\", ', ' ORDER BY f.seq) || ')'
        || iif(f.on_delete = 'CASCADE', ' and goes with it', '')
    FROM tables t, pragma_foreign_key_list(t.name) f GROUP BY t.name, f.id";
const POSTGRES_CATALOG: &str = r"
    SELECT table_name || '.' || column_name || ' ' || data_type
        || CASE is_nullable WHEN 'YES' THEN ' null' ELSE '' END
    FROM information_schema.columns WHERE table_schema = current_schema()
    UNION ALL
    SELECT conrelid::regclass || ' ' || replace(replace(replace(replace(
        regexp_replace(pg_get_constraintdef(oid), 'REFERENCES (\w+)', 'refers to \1 '),
        'PRIMARY KEY', 'key'), 'FOREIGN KEY ', ''), 'ON DELETE CASCADE', 'and goes with it'),
        ' DEFERRABLE INITIALLY DEFERRED', '')
    FROM pg_constraint WHERE contype IN ('p', 'f') AND connamespace = current_schema()::regnamespace";

/// One line for each column, for the primary key and for each relation.
fn describe<E: EntityTrait>(entity: E) -> Vec<String> {
    let table = entity.table_name();
    let columns = E::Column::iter().map(|column| {
        let definition = column.def();
        let kind = match definition.get_column_type() {
            ColumnType::String(_) | ColumnType::Text => "text",
            ColumnType::Boolean => "boolean",
            ColumnType::Integer => "integer",
            ColumnType::BigInteger => "bigint",
            other => panic!("{other:?} is new to this test"),
        };
        let null = if definition.is_null() { " null" } else { "" };
        format!("{table}.{} {kind}{null}", column.as_str())
    });
    let key = E::PrimaryKey::iter().map(|it| it.into_column().as_str());
    let key = format!("{table} key ({})", Vec::from_iter(key).join(", "));
    let relations = E::Relation::iter().map(|relation| {
        let relation = relation.def();
        let list =
            |it: Identity| Vec::from_iter(it.into_iter().map(|it| it.to_string())).join(", ");
        let TableRef::Table(TableName(_, target), _) = relation.to_tbl else {
            panic!("a relation of {table} leads to no table");
        };
        let (from, to) = (list(relation.from_col), list(relation.to_col));
        let cascade = match relation.on_delete {
            Some(ForeignKeyAction::Cascade) => " and goes with it",
            _ => "",
        };
        format!("{table} ({from}) refers to {target} ({to}){cascade}")
    });
    columns.chain([key]).chain(relations).collect()
}

fn declared() -> BTreeSet<String> {
    macro_rules! describe_all {
        ($($module:ident)*) => { [$(describe($module::Entity)),*].into_iter().flatten().collect() };
    }
    describe_all!(
        access_token api_key audit_event console_session credential_set device device_group early_event ended_link partner permission_set
        provisioned receipt role tenant user user_group role_client role_excluded_client role_user role_user_group
        role_device role_device_group role_credential_set role_permission_set user_group_member
        device_group_member
    )
}

#[tokio::test]
async fn columns_keys_and_relations_are_those_of_the_migrated_tables() {
    let filled = Filled::new(1).await;
    let backend = filled.db.get_database_backend();
    let catalog = match backend {
        DbBackend::Postgres => POSTGRES_CATALOG,
        _ => SQLITE_CATALOG,
    };
    let rows = filled
        .db
        .query_all_raw(Statement::from_string(backend, catalog));
    let lines = rows.await.unwrap().into_iter();
    let mut migrated =
        BTreeSet::from_iter(lines.map(|it| it.try_get_by_index::<String>(0).unwrap()));
    // Those of SeaORM, of Citus, and of SQLite's search indexes.
    let not_entities = [
        "seaql_migrations",
        "citus_",
        "devices_search",
        "users_search",
    ];
    migrated.retain(|line| !not_entities.iter().any(|it| line.starts_with(it)));

    let declared = declared();
    let only_declared = Vec::from_iter(declared.difference(&migrated));
    let only_migrated = Vec::from_iter(migrated.difference(&declared));
    assert!(
        only_declared.is_empty() && only_migrated.is_empty(),
        "only in the entities: {only_declared:#?}\nonly in the database: {only_migrated:#?}"
    );
}

#[tokio::test]
async fn relations_lead_through_link_tables_and_stay_in_the_partner() {
    let filled = Filled::new(3).await;
    let db = &filled.db;
    let key = (PARTNER.to_owned(), id(1));
    let role = role::Entity::find_by_id(key.clone()).one(db).await;
    let role = role.unwrap().unwrap();

    let users = role.find_related(user::Entity).all(db).await.unwrap();
    let keys = users
        .iter()
        .map(|it| (it.partner_id.clone(), it.id.clone()));
    assert_eq!(Vec::from_iter(keys), [key]);
    let roles = users[0].find_related(role::Entity).all(db).await.unwrap();
    assert_eq!(roles, [role]);
    let home = users[0].find_related(tenant::Entity).one(db).await;
    let home = home.unwrap().unwrap();
    let devices = home.find_related(device::Entity).all(db).await.unwrap();
    assert_eq!(Vec::from_iter(devices.into_iter().map(|it| it.id)), [id(1)]);
}

#[test]
fn an_import_updates_the_statistics_of_every_table_that_it_fills() {
    let declared = declared();
    let tables = declared.iter().filter_map(|it| it.split_once(" key "));
    let mut tables = BTreeSet::from_iter(tables.map(|(table, _)| table));
    tables.retain(|it| {
        ![
            "partners",
            "access_tokens",
            "console_sessions",
            "early_events",
            "receipts",
        ]
        .contains(it)
    });
    let (_, analyzed) = POSTGRES_ANALYZE.split_once(')').unwrap();
    assert_eq!(
        BTreeSet::from_iter(analyzed.split(',').map(str::trim)),
        tables
    );
}

#[test]
fn every_table_is_copied_and_distributed_after_those_that_it_refers_to() {
    let (declared, names) = (
        declared(),
        Vec::from_iter(Table::all().iter().map(|it| it.name)),
    );
    let place = |line: &str| {
        names
            .iter()
            .position(|it| Some(*it) == line.split([' ', '.']).next())
    };
    for line in &declared {
        let own = place(line).unwrap_or_else(|| panic!("Table::all lacks {line}"));
        if let Some((_, target)) = line.split_once("refers to ") {
            assert!(place(target).unwrap() <= own, "{line}");
        }
    }
}
