//! All that signing in with a key reads, for a reader without a cache: the key, its user's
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
use crate::store::builder::{IndexJoin, constant, union_all};
use crate::store::entities::AnyColumn;
use crate::store::entities::api_key::Column;
use crate::store::row::Row;

/// SHA-256, in hexadecimal.
const HASH_LENGTH: i32 = 64;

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

/// Finds only a user's key that has the hash and is not revoked, so that nobody without one can have
/// large policies read.
#[derive(Clone, Copy)]
pub struct KeyHolderOf;

impl KeyHolderOf {
    pub fn question(key: &Id<ApiKey>, hash: &str) -> AnyId {
        format!("{hash}{key}").into()
    }
}

impl BatchQuery for KeyHolderOf {
    type Value = KeyHolder;

    fn kind(self) -> QueryKind {
        QueryKind::KeyHolder
    }

    fn select(self, questions: &IndexJoin) -> SelectStatement {
        let from = |start: i32| Func::cust("substr").args([IndexJoin::key(), constant(start)]);
        let hash = from(1).arg(constant(HASH_LENGTH));
        let is_open = (Column::SecretHash.into_expr().eq(hash))
            .and(Column::RevokedAt.is_null())
            .and(Column::UserId.is_not_null());
        let found = questions.by_and(Column::Id, from(HASH_LENGTH + 1).into(), Some(is_open));
        let (table, question) = IndexJoin::KEY;
        let keys = Part::new(OWN_ROW, AnyColumn::new(table, question), Column::UserId)
            .text(Column::SecretHash)
            .number(Column::ExpiresAt.into_expr())
            .from(&found);

        let start_at = |section: &'static str, id: Expr| {
            let mut ids = Query::select();
            ids.distinct().expr_as(id, question).from(section);
            questions.builder().start_from(ids, table)
        };
        let [_, user, ..] = UnionRow::COLUMNS;
        let users = PrincipalOf.select(&start_at(KEY, Expr::col(user)));
        let roles = PolicyOf.select(&start_at(USER, PrincipalOf::role_in_row()));

        let mut sections = WithClause::new();
        for (name, rows) in [(KEY, keys), (USER, users), (ROLE, roles)] {
            let mut section = CommonTableExpression::new();
            section.table_name(name).query(rows);
            sections.cte(section);
        }
        let mut all = union_all(rows_of(KEY), [USER, ROLE].map(rows_of));
        all.with_cte(sections);
        all
    }

    /// It holds nothing as yet.
    fn read(self, _: &PartnerId, question: &AnyId, rows: &[Row]) -> Result<Option<KeyHolder>> {
        let (Some(row), Some(id)) = (rows.first(), question.as_str().get(HASH_LENGTH as usize..))
        else {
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
        let policies = PolicyOf
            .read_all(partner, section(ROLE).collect())?
            .into_iter();
        let policies = Arc::new(Map::from_iter(policies.map(|(id, it)| (id.cast(), it))));
        let mut holders = Map::default();
        for (question, rows) in section(KEY) {
            let question = AnyId::from(question);
            if let Some(KeyHolder { key, .. }) = self.read(partner, &question, &rows)?
                && let Some(principal) = principals.get(&key.user_id.cast())
            {
                let holder = KeyHolder {
                    key,
                    principal: principal.clone(),
                    policies: policies.clone(),
                };
                holders.insert(question, holder);
            }
        }
        Ok(holders)
    }
}

fn rows_of(section: &'static str) -> SelectStatement {
    let subject = constant(section).binary(BinOper::Custom("||"), Expr::col(SUBJECT));
    Query::select()
        .expr_as(subject, SUBJECT)
        .columns(UnionRow::COLUMNS)
        .from(section)
        .take()
}
