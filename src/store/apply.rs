//! Turns changes into rows. The number of statements depends on the tables touched, not on the
//! number of records, so one role and a whole import take the same path.

use serde::Serialize;

use super::Reader;
use super::entities::{ObjectRow, Table, audit_table, link, table_of};
use super::writer::BATCH;
use crate::model::{AnyId, Change, Kind, Object, Relation, Result, Timestamp, fold};

impl Reader {
    /// In the order that foreign keys allow: objects, their links, then deletions.
    pub(super) async fn apply(
        &self,
        changes: &[&Change],
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<()> {
        let of_kind = |kind| {
            changes
                .iter()
                .copied()
                .filter(move |it| it.object().kind() == kind)
        };
        for kind in Kind::ALL {
            self.free_names(kind, of_kind(kind).collect()).await?;
            let saved = of_kind(kind).filter_map(Change::after);
            let rows: Vec<_> = saved
                .map(|it| ObjectRow(&self.partner, &it.object))
                .collect();
            let replaces = of_kind(kind).any(|change| change.before().is_some());
            for batch in rows.chunks(BATCH) {
                self.insert(table_of(kind), batch, replaces).await?;
                progress(batch.len());
            }
        }
        for relation in Relation::ALL {
            self.relink(relation, of_kind(relation.owner()).collect())
                .await?;
        }
        for kind in Kind::ALL.into_iter().rev() {
            let deleted = of_kind(kind).filter(|change| change.after().is_none());
            let ids: Vec<_> = deleted.map(|change| change.object().id()).collect();
            self.for_ids(&format!("DELETE FROM {}", table_of(kind)), &ids)
                .await?;
        }
        Ok(())
    }

    pub(super) async fn insert<R: Serialize>(
        &self,
        table: &Table,
        rows: &[R],
        replace: bool,
    ) -> Result<()> {
        let mut sql = self.sql();
        let (columns, select) = (
            table.columns.join(", "),
            sql.rows(table, &table.columns, rows)?,
        );
        // The condition uses the bound partner, and SQLite needs one before ON CONFLICT.
        let mut text = format!("INSERT INTO {table} ({columns}) {select} WHERE $1 IS NOT NULL");
        if replace {
            let values = table
                .columns
                .iter()
                .filter(|column| !table.key.contains(column));
            let values: Vec<_> = values
                .map(|column| format!("{column} = excluded.{column}"))
                .collect();
            text += &format!(
                " ON CONFLICT ({}) DO UPDATE SET {}",
                table.key.join(", "),
                values.join(", ")
            );
        }
        self.query(sql.finish(text)).await.map(drop)
    }

    /// Lets an import pass a unique name from one record to another. The placeholder cannot clash,
    /// because real names are trimmed.
    async fn free_names(&self, kind: Kind, changes: Vec<&Change>) -> Result<()> {
        if changes.len() < 2 || !matches!(kind, Kind::User | Kind::Role) {
            return Ok(());
        }
        let place = |it: &Object| (it.owner().clone(), fold(it.name()));
        let renamed = changes.iter().filter(|change| {
            change
                .before()
                .is_some_and(|it| place(&it.object) != place(change.object()))
        });
        let ids: Vec<_> = renamed.map(|change| change.object().id()).collect();
        self.for_ids(
            &format!("UPDATE {} SET name_key = ' ' || id", table_of(kind)),
            &ids,
        )
        .await
    }

    async fn relink(&self, relation: Relation, changes: Vec<&Change>) -> Result<()> {
        let table = link::table(relation);
        let (mut removed, mut added) = (Vec::new(), Vec::new());
        for change in &changes {
            let row = |target_id, expires_at: Option<Timestamp>| link::Row {
                partner_id: &self.partner,
                owner_id: change.object().id(),
                target_id,
                expires_at: expires_at.map(Timestamp::micros),
            };
            removed.extend(change.removed(relation).map(|id| row(id, None)));
            added.extend(change.added(relation).map(|(id, expiry)| row(id, expiry)));
        }
        for batch in removed.chunks(BATCH) {
            let mut sql = self.sql();
            let (key, select) = (table.key.join(", "), sql.rows(table, &table.key, batch)?);
            let text =
                format!("DELETE FROM {table} WHERE ({key}) IN ({select} WHERE $1 IS NOT NULL)");
            self.query(sql.finish(text)).await?;
        }
        let replaces = relation.is_assignment() && changes.iter().any(|it| it.before().is_some());
        for batch in added.chunks(BATCH) {
            self.insert(table, batch, replaces).await?;
        }
        Ok(())
    }

    async fn for_ids(&self, statement: &str, ids: &[AnyId]) -> Result<()> {
        for batch in ids.chunks(BATCH) {
            let mut sql = self.sql();
            let text = format!(
                "{statement} WHERE partner_id = $1 AND {}",
                sql.one_of("id", batch)
            );
            self.query(sql.finish(text)).await?;
        }
        Ok(())
    }
}

pub(super) fn all_tables() -> String {
    let objects = Kind::ALL
        .into_iter()
        .filter(|it| *it != Kind::Partner)
        .map(table_of);
    let tables = objects
        .chain(Relation::ALL.map(link::table))
        .chain([audit_table()]);
    tables
        .map(|table| table.name)
        .collect::<Vec<_>>()
        .join(", ")
}
