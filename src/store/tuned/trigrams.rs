//! Finds devices and users by three-letter pieces of their search text: `pg_trgm` on PostgreSQL, and FTS5
//! on SQLite. No builder can express either. Without them, a rare term costs a look at every row.

use sea_orm::{ConnectionTrait, DbBackend, DbErr};

use super::rendered::Rendered;
use super::static_sql::StaticSql;
use crate::model::{Kind, PartnerId};
use crate::store::builder::bindable;

pub const KINDS: [Kind; 2] = [Kind::Device, Kind::User];
/// The start of a longer term is rare enough.
const MOST_LETTERS: usize = 40;

/// The partner is left out, because an entry that most rows have costs every search a walk along it.
/// Every search also reads the whole list of pending entries, so that is kept short.
/// Other writes queue up behind one that this waits for, so it soon gives up.
macro_rules! create_on_postgres {
    ($table:literal) => {
        concat!(
            "SET LOCAL lock_timeout = '3s';
            DO $$ BEGIN
                CREATE EXTENSION IF NOT EXISTS pg_trgm;
                EXECUTE format(
                    'CREATE INDEX IF NOT EXISTS ",
            $table,
            "_search ON ",
            $table,
            " USING gin (search_text %s.gin_trgm_ops) WITH (gin_pending_list_limit = 512)',
                    (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_trgm'));
            END $$"
        )
    };
}

/// Citus needs the test of the partner to choose a worker. Elsewhere `$4` is false.
macro_rules! on_postgres {
    ($table:literal) => {
        concat!(
            "SELECT CASE partner_id WHEN $1 THEN id END FROM ",
            $table,
            " WHERE search_text LIKE $2 AND (NOT $4 OR partner_id = $1) LIMIT $3"
        )
    };
}

macro_rules! on_sqlite {
    ($table:literal) => {
        concat!(
            "SELECT iif(partner_id = $1, id, NULL) FROM ",
            $table,
            "_search($2) AS found CROSS JOIN ",
            $table,
            "_search_rows ON number = found.rowid LIMIT $3"
        )
    };
}

pub async fn exist(db: &impl ConnectionTrait) -> Result<bool, DbErr> {
    if db.get_database_backend() != DbBackend::Postgres {
        return Ok(true);
    }
    let both = StaticSql::new(
        "SELECT 1 WHERE to_regclass('devices_search') IS NOT NULL AND to_regclass('users_search') IS NOT NULL",
    );
    both.has_rows(db).await
}

/// For PostgreSQL.
pub async fn create(db: &impl ConnectionTrait, kind: Kind) -> Result<(), DbErr> {
    let script = match kind {
        Kind::User => create_on_postgres!("users"),
        _ => create_on_postgres!("devices"),
    };
    StaticSql::run_script(db, script).await
}

/// The look-up of a piece of text, of three letters or more.
pub struct Candidates<'a> {
    pub partner: &'a PartnerId,
    /// One of [`KINDS`].
    pub kind: Kind,
    pub letters: &'a [char],
    pub limit: usize,
}

impl Candidates<'_> {
    /// Unless it reaches the limit, its ids include every row that holds the letters. Another partner's row
    /// gives NULL, so that the limit bounds the work.
    pub fn select(&self, backend: DbBackend, is_citus: bool) -> Rendered {
        let letters = &self.letters[..self.letters.len().min(MOST_LETTERS)];
        let (text, wanted) = match (backend, self.kind) {
            (DbBackend::Postgres, Kind::User) => (on_postgres!("users"), pattern(letters)),
            (DbBackend::Postgres, _) => (on_postgres!("devices"), pattern(letters)),
            (_, Kind::User) => (on_sqlite!("users"), each_trigram(letters)),
            _ => (on_sqlite!("devices"), each_trigram(letters)),
        };
        let mut select = StaticSql::new(text)
            .bind(bindable(self.partner.as_str()))
            .bind(wanted)
            .bind(self.limit as i64);
        if backend == DbBackend::Postgres {
            select = select.bind(is_citus);
        }
        Rendered::of_static(backend, select)
    }
}

fn pattern(letters: &[char]) -> String {
    let mut pattern = String::from("%");
    for letter in letters {
        pattern.extend(matches!(letter, '%' | '_' | '\\').then_some('\\'));
        pattern.push(*letter);
    }
    pattern + "%"
}

/// Quoted, so that none is taken for one of FTS5's operators.
fn each_trigram(letters: &[char]) -> String {
    let quoted = |it: &[char]| format!("\"{}\"", String::from_iter(it).replace('"', "\"\""));
    Vec::from_iter(letters.windows(3).map(quoted)).join(" AND ")
}
