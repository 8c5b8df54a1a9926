//! Asks the database how it runs a statement.

use sea_orm::sea_query::{PostgresQueryBuilder, QueryBuilder};
use sea_orm::{
    ConnectionTrait, DatabaseConnection, DbBackend, Statement, TransactionTrait, Value as Bound,
};
use serde_json::Value;

use super::database::citus_workers;

/// What a statement reads beyond the rows that it was asked about. Empty for a good plan.
/// `most_rows` is how many PostgreSQL may read of one table.
pub async fn waste(db: &DatabaseConnection, statement: Statement, most_rows: f64) -> Vec<String> {
    match db.get_database_backend() {
        DbBackend::Postgres if !citus_workers().is_empty() => {
            extra_workers(&postgres_plan(db, statement, false).await)
        }
        DbBackend::Postgres => {
            let mut waste = Vec::new();
            overlong_scans(
                &postgres_plan(db, statement, true).await,
                most_rows,
                &mut waste,
            );
            waste
        }
        _ => {
            let mut steps = sqlite_plan(db, statement).await;
            steps.retain(|it| is_sqlite_scan(it));
            steps
        }
    }
}

/// What is `run` is then undone. Only a prepared statement gets the plan that the product's do,
/// which is made without the values.
async fn postgres_plan(db: &DatabaseConnection, statement: Statement, run: bool) -> Value {
    let values = statement.values.map(|it| it.0).unwrap_or_default();
    let types = values.iter().map(|value| match value {
        Bound::Array(..) => "text[]",
        Bound::Bool(_) => "boolean",
        Bound::String(_) => "text",
        Bound::BigInt(_) | Bound::BigUnsigned(_) => "bigint",
        other => panic!("{other:?} is new to this test"),
    });
    let literals = values
        .iter()
        .map(|it| PostgresQueryBuilder.value_to_string(it));
    let (types, literals) = (
        Vec::from_iter(types).join(", "),
        Vec::from_iter(literals).join(", "),
    );
    let transaction = db.begin().await.unwrap();
    let name = format!("probe_{}", uuid::Uuid::new_v4().simple());
    let prepare = format!("PREPARE {name} ({types}) AS {}", statement.sql);
    transaction.execute_unprepared(&prepare).await.unwrap();
    let explain = format!("EXPLAIN (ANALYZE {run}, FORMAT JSON) EXECUTE {name} ({literals})");
    let explain = Statement::from_string(DbBackend::Postgres, explain);
    let row = transaction.query_one_raw(explain).await.unwrap().unwrap();
    transaction.rollback().await.unwrap();
    let text = sea_orm::sqlx::Row::try_get_unchecked::<&str, _>(row.try_as_pg_row().unwrap(), 0);
    serde_json::from_str::<Value>(text.unwrap()).unwrap()[0]["Plan"].take()
}

fn overlong_scans(node: &Value, most_rows: f64, waste: &mut Vec<String>) {
    let number = |name: &str| node[name].as_f64().unwrap_or_default();
    let rows = (number("Actual Rows") + number("Rows Removed by Filter")) * number("Actual Loops");
    if let Some(table) = node["Relation Name"].as_str()
        && rows > most_rows
    {
        waste.push(format!(
            "{} reads {rows} rows of {table}",
            node["Node Type"]
        ));
    }
    for child in node["Plans"].as_array().into_iter().flatten() {
        overlong_scans(child, most_rows, waste);
    }
}

/// The workers' own plans are those that plain PostgreSQL is checked for. A bulk insert has no task
/// in its plan: the coordinator sends each row to its partner's shard.
fn extra_workers(plan: &Value) -> Vec<String> {
    let is_bulk_insert = plan["INSERT/SELECT method"] == "pull to coordinator";
    let job = &plan["Distributed Query"]["Job"];
    let is_routed = job["Task Count"] == 1 && plan["Distributed Query"]["Subplans"].is_null();
    Vec::from_iter((!is_routed && !is_bulk_insert).then(|| format!("not one task: {plan}")))
}

async fn sqlite_plan(db: &DatabaseConnection, mut statement: Statement) -> Vec<String> {
    statement.sql.insert_str(0, "EXPLAIN QUERY PLAN ");
    let rows = db.query_all_raw(statement).await.unwrap();
    assert!(!rows.is_empty());
    let steps = rows.iter().map(|it| it.try_get("", "detail").unwrap());
    steps.collect()
}

/// Whether the step reads a whole table, or all of a partner's rows in one, or sorts them.
fn is_sqlite_scan(step: &str) -> bool {
    /// The statements' own names for lists of keys and for their interim results.
    const NOT_TABLES: [&str; 6] = ["CONSTANT", "above", "batch", "partners", "sent", "value"];
    match Vec::from_iter(step.split(' '))[..] {
        ["SCAN" | "SEARCH", table, ..] if NOT_TABLES.contains(&table) => false,
        ["SCAN", _, "VIRTUAL", "TABLE", "INDEX", how] if how.contains('M') => false,
        ["SCAN", ..] => true,
        ["SEARCH", ..] => step.contains("AUTOMATIC") || step.ends_with("(partner_id=?)"),
        _ => step.contains("FOR ORDER BY"),
    }
}
