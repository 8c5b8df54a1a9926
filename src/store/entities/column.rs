use sea_orm::ColumnTrait;
use sea_orm::sea_query::{DynIden, Expr, IntoIden};

/// A column of any entity, for statements that serve every table alike.
#[derive(Clone)]
pub struct AnyColumn {
    pub table: DynIden,
    pub name: DynIden,
}

impl AnyColumn {
    pub fn new(table: impl IntoIden, name: impl IntoIden) -> Self {
        Self {
            table: table.into_iden(),
            name: name.into_iden(),
        }
    }

    /// The partner's column in the same table.
    pub fn partner(&self) -> Self {
        Self::new(self.table.clone(), "partner_id")
    }

    pub fn expr(&self) -> Expr {
        Expr::col((self.table.clone(), self.name.clone()))
    }
}

impl<C: ColumnTrait> From<C> for AnyColumn {
    fn from(column: C) -> Self {
        let (table, name) = column.as_column_ref();
        Self { table, name }
    }
}

impl From<&AnyColumn> for AnyColumn {
    fn from(column: &AnyColumn) -> Self {
        column.clone()
    }
}
