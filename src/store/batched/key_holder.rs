//! All that signing in with a key reads, on PostgreSQL without a cache: the key, its user's
//! assignments, and those roles' policies.

use std::sync::Arc;

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{
    BinOper, CommonTableExpression, Expr, ExprTrait, Func, Query, SelectStatement, WithClause,
};

use super::policy::PolicyOf;
use super::principal::PrincipalOf;
use super::query::{BatchQuery, QueryKind, SUBJECT, Subjects};
use super::union_row::{OWN_ROW, Part, UnionRow};
use crate::access::{Policy, Principal};
use crate::model::{AnyId, ApiKey, Id, Map, PartnerId, Result, Role, Timestamp};
use crate::store::builder::{IndexJoin, constant, rest_of, union_all};
use crate::store::entities::AnyColumn;
use crate::store::entities::api_key::Column;
use crate::store::row::Row;

/// A question is the secret's hash, an instant, and the key's id. These are the first two's lengths.
const HASH: usize = 64;
const INSTANT: usize = 20;
/// Rounding the instant down lets one key's requests ask the same question.
const MINUTE: i64 = 60_000_000;

/// A key, a user and a role may have the same id. So each subject starts with its section's name.
const KEY: &str = "key:";
const USER: &str = "user:";
const ROLE: &str = "role:";

#[derive(Clone)]
pub struct KeyHolder {
    /// Only its id, user, hash and expiry.
    pub key: Arc<ApiKey>,
    pub principal: Arc<Principal>,
    pub policies: Arc<Map<Id<Role>, Arc<Policy>>>,
}

/// It leaves out keys and roles that cannot count, so that large policies are not read for nothing.
/// What ended within the last minute may still be there: the caller must check each expiry.
#[derive(Clone, Copy)]
pub struct KeyHolderOf;

impl KeyHolderOf {
    pub fn question(key: &Id<ApiKey>, hash: &str, now: Timestamp) -> AnyId {
        let instant = now.micros().div_euclid(MINUTE).saturating_mul(MINUTE);
        format!("{hash}{instant:0INSTANT$}{key}").into()
    }
}

impl BatchQuery for KeyHolderOf {
    type Value = KeyHolder;

    fn kind(self) -> QueryKind {
        QueryKind::KeyHolder
    }

    fn select(self, questions: &IndexJoin) -> SelectStatement {
        const USER_IDS: &str = "user_ids";
        const ROLE_IDS: &str = "role_ids";
        let (table, column) = IndexJoin::KEY;
        let start_at = |ids: &'static str| {
            let ids = Query::select().column(column).from(ids).take();
            questions.builder().start_from(ids, table)
        };
        let [_, user, ..] = UnionRow::COLUMNS;
        let mut user_ids = Query::select();
        user_ids.distinct().column(user).from(KEY);
        let mut earliest = Query::select();
        let instants = instant_in(Expr::col((KEY, SUBJECT)));
        earliest.expr(Func::min(instants)).from(KEY);

        let mut steps = WithClause::new();
        for (name, rows) in [
            (KEY, open_keys(questions)),
            (USER_IDS, user_ids),
            (USER, PrincipalOf.select(&start_at(USER_IDS))),
            (ROLE_IDS, PrincipalOf::roles_in_force(USER, earliest.into())),
            (ROLE, PolicyOf.select(&start_at(ROLE_IDS))),
        ] {
            let mut step = CommonTableExpression::new();
            step.table_name(name).query(rows);
            if [USER_IDS, ROLE_IDS].contains(&name) {
                step.column(column);
            }
            steps.cte(step);
        }
        let mut all = union_all(rows_of(KEY), [USER, ROLE].map(rows_of));
        all.with_cte(steps);
        all
    }

    /// Only the key. [`Self::read_all`] adds the rest, which several keys may share.
    fn read(self, _: &PartnerId, question: &AnyId, rows: &[Row]) -> Result<Option<KeyHolder>> {
        let (Some(row), Some(id)) = (rows.first(), question.as_str().get(HASH + INSTANT..)) else {
            return Ok(None);
        };
        let row = UnionRow::read(*row)?;
        Ok(Some(KeyHolder {
            key: Arc::new(ApiKey {
                id: id.into(),
                user_id: row.id.cast(),
                secret_hash: row.text.unwrap_or_default().to_owned(),
                expires_at: row.number.map(Timestamp::from_micros),
                ..ApiKey::default()
            }),
            principal: Arc::default(),
            policies: Arc::default(),
        }))
    }

    fn read_all(self, partner: &PartnerId, rows: Subjects) -> Result<Map<AnyId, KeyHolder>> {
        let section = |name: &'static str| {
            let own = rows.iter();
            own.filter_map(move |(subject, rows)| Some((subject.strip_prefix(name)?, rows.clone())))
        };
        let principals = PrincipalOf.read_all(partner, section(USER).collect())?;
        let policies = PolicyOf.read_all(partner, section(ROLE).collect())?;
        let policies = Arc::new(Map::from_iter(
            policies.into_iter().map(|(id, it)| (id.cast(), it)),
        ));
        let mut holders = Map::default();
        for (question, rows) in section(KEY) {
            let question = AnyId::from(question);
            if let Some(mut holder) = self.read(partner, &question, &rows)?
                && let Some(principal) = principals.get(&holder.key.user_id.cast())
            {
                (holder.principal, holder.policies) = (principal.clone(), policies.clone());
                holders.insert(question, holder);
            }
        }
        Ok(holders)
    }
}

/// The users' keys that have the hash, and had not ended at the instant.
fn open_keys(questions: &IndexJoin) -> SelectStatement {
    let (question, expiry) = (IndexJoin::key(), Column::ExpiresAt.into_expr());
    let hash = rest_of(question.clone(), 0).arg(constant(HASH as i32));
    let lasts = expiry.clone().gt(instant_in(question.clone()));
    let is_open = (Column::SecretHash.into_expr().eq(hash))
        .and(Column::RevokedAt.is_null())
        .and(Column::UserId.is_not_null())
        .and(Column::ExpiresAt.is_null().or(lasts));
    let id = rest_of(question, HASH + INSTANT);
    let (table, column) = IndexJoin::KEY;
    Part::new(OWN_ROW, AnyColumn::new(table, column), Column::UserId)
        .text(Column::SecretHash)
        .number(expiry)
        .from(&questions.by_and(Column::Id, id.into(), Some(is_open)))
}

fn instant_in(question: Expr) -> Expr {
    let digits = rest_of(question, HASH).arg(constant(INSTANT as i32));
    digits.cast_as("BIGINT")
}

fn rows_of(section: &'static str) -> SelectStatement {
    let subject = constant(section).binary(BinOper::Custom("||"), Expr::col(SUBJECT));
    Query::select()
        .expr_as(subject, SUBJECT)
        .columns(UnionRow::COLUMNS)
        .from(section)
        .take()
}
