//! Decides which tenant each row belongs to.

use std::collections::BTreeMap;

use super::columns::Columns;
use super::faults::{Faults, Place};
use super::fields::Field;
use super::header::Header;
use super::options::SheetOptions;
use super::row::Row;
use crate::model::{Kind, TenantId};
use crate::service::transfer::error::ImportError;
use crate::service::transfer::tenants::Tenants;
use crate::store::Reader;

/// Only under a header with one of these does a bare number count as a client's id, or any cell in one
/// client's own file. Another client could otherwise block that file by calling itself `Sales`.
const OWNER_WORDS: [&str; 5] = ["company", "organi", "customer", "client", "tenant"];

pub struct Placement {
    kind: Kind,
    tenants: Tenants,
    partner: TenantId,
    /// From `--tenant`. A cell may only agree with it.
    only: Option<TenantId>,
    /// For the rows that name none.
    usual: Option<TenantId>,
}

#[derive(Default)]
pub struct Placed {
    pub rows: Vec<(Row, TenantId)>,
    /// Those whose tenant was not found.
    pub homeless: Vec<Row>,
}

impl Placement {
    pub async fn load(
        reader: &Reader,
        options: &SheetOptions,
        columns: &Columns,
    ) -> Result<Self, ImportError> {
        let (tenants, partner) = (Tenants::load(reader).await?, reader.partner_tenant());
        let of_flag = |flag, text: &Option<String>| {
            let tenant = text.as_ref().map(|it| tenants.of_option(flag, it));
            tenant.transpose()
        };
        let only = of_flag("--tenant", &options.tenant)?;
        let default = of_flag("--default-tenant", &options.default_tenant)?;
        let implied = (!columns.has(Field::Tenant)).then(|| partner.clone());
        Ok(Self {
            kind: options.kind.subject(),
            usual: only.clone().or(default).or(implied),
            only,
            tenants,
            partner,
        })
    }

    /// The tenant of a file that names none.
    pub fn usual(&self) -> Result<&TenantId, ImportError> {
        let usual = self.usual.as_ref().unwrap_or(&self.partner);
        if self.kind.belongs_to_client() && *usual == self.partner {
            let message = "devices belong to a client: name one with --tenant, \
                           or a column of them with --column tenant=HEADER";
            return Err(ImportError::Unreadable(message.to_owned()));
        }
        Ok(usual)
    }

    pub fn place(
        &self,
        rows: Vec<Row>,
        columns: &Columns,
        faults: &mut Faults,
    ) -> Result<Placed, ImportError> {
        if !columns.has(Field::Tenant) && !rows.is_empty() {
            self.usual()?;
        }
        let mut placed = Placed::default();
        for row in rows {
            match self.tenant_of(&row, faults) {
                Some(it) if self.kind.belongs_to_client() && it == self.partner => {
                    let cause = "must be a client, not the partner";
                    faults.add(row.line, Place::Field(Field::Tenant), cause);
                }
                Some(tenant) => placed.rows.push((row, tenant)),
                None => placed.homeless.push(row),
            }
        }
        if self.kind != Kind::Client {
            self.mark_misplaced(&mut placed.rows, columns, faults);
        }
        Ok(placed)
    }

    fn tenant_of(&self, row: &Row, faults: &mut Faults) -> Option<TenantId> {
        let tenant = match (row.filled(Field::Tenant), &self.only) {
            (None, _) => (self.usual.clone())
                .ok_or_else(|| "is empty, and there is no --tenant or --default-tenant".to_owned()),
            (Some(cell), Some(only)) if self.tenants.meant_by(cell).contains(only) => {
                Ok(only.clone())
            }
            (Some(cell), Some(only)) => {
                Err(format!("{cell:?} is not {only:?}, which --tenant names"))
            }
            (Some(cell), None) => {
                let tenant = self.tenants.of_cell(cell);
                let skip = |why| faults.skip(row.line, (Field::Tenant, why));
                return tenant.map_err(skip).ok();
            }
        };
        faults.check(row.line, tenant.map_err(|it| (Field::Tenant, it)))
    }

    /// An unused column such as `companyName` may say that a row is another client's. Each such column
    /// is reported once, since the remedy is the same for all its rows.
    fn mark_misplaced(&self, rows: &mut [(Row, TenantId)], columns: &Columns, faults: &mut Faults) {
        let mut telling = BTreeMap::new();
        for (row, tenant) in rows {
            for (index, cell) in std::mem::take(&mut row.overlooked) {
                if let Some(client) = self.other_client(&columns.headers[index], &cell, tenant) {
                    let first = (row.line, client, tenant.clone(), 0);
                    telling.entry(index).or_insert(first).3 += 1;
                    row.seems_misplaced = true;
                }
            }
        }
        for (index, (line, client, tenant, count)) in telling {
            let header = columns.describe(index);
            let cause = format!(
                "names the client {client:?}, but the row would belong to {tenant:?} \
                 (such rows: {count}): pass --column tenant={header}, or --ignore-column {header}"
            );
            let outcome = "Those rows create nothing, and add nobody to a group";
            faults.add_conflict(line, Place::Column(index), cause, outcome);
        }
    }

    fn other_client(&self, header: &Header, cell: &str, own: &TenantId) -> Option<&TenantId> {
        let is_of_owners = || OWNER_WORDS.iter().any(|it| header.plain.contains(it));
        let may_be_chance = cell.bytes().all(|it| it.is_ascii_digit())
            || self.only.as_ref().is_some_and(|it| *it != self.partner);
        // No flag could name a column without a header.
        if header.text.is_empty() || may_be_chance && !is_of_owners() {
            return None;
        }
        let meant = self.tenants.meant_by(cell);
        let client = meant.iter().find(|it| **it != self.partner);
        client.filter(|_| !meant.contains(own))
    }
}
