//! The options that say how to read an import's file, and what to prune.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use clap::{Args, ValueEnum};

use super::failure::Failure;
use super::output::note;
use crate::service::{
    Directory, ImportFile, Prune, Sheet, SheetKind, SheetOptions, looks_like_json,
};

#[derive(Args)]
pub struct ImportOptions {
    /// The partner's id. A spreadsheet needs it
    #[arg(long, value_name = "ID")]
    partner: Option<String>,
    /// What a spreadsheet's rows are. With JSON, the only kind to prune
    #[arg(long, ignore_case = true)]
    kind: Option<RowKind>,
    /// The id or name of the tenant that the rows belong to. With JSON, the only one to prune
    #[arg(long)]
    tenant: Option<String>,
    /// Read a field from this column of a spreadsheet. May be repeated
    #[arg(long, value_name = "FIELD=HEADER", value_parser = field_and_header)]
    column: Vec<(String, String)>,
    /// Do not read this column of a spreadsheet. May be repeated
    #[arg(long, value_name = "HEADER")]
    ignore_column: Vec<String>,
    /// Deactivate the users and delete the devices of the file's tenants that it no longer has
    #[arg(long)]
    prune: bool,
    /// Prune even by an empty file, more than a fifth, or the last full administrator
    #[arg(long, requires = "prune")]
    force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum RowKind {
    Users,
    Devices,
    Clients,
    #[value(alias = "members", alias = "user-group-members")]
    GroupMembers,
    DeviceGroupMembers,
}

impl ImportOptions {
    pub fn prune(&self) -> Result<Option<Prune>, Failure> {
        if self.prune && !matches!(self.kind, None | Some(RowKind::Users | RowKind::Devices)) {
            return refuse("--prune is only for users and devices");
        }
        Ok(self.prune.then(|| Prune {
            kind: self.kind.map(|it| SheetKind::from(it).subject()),
            tenant: self.tenant.clone(),
            force: self.force,
        }))
    }

    /// Also tells the operator what is not read.
    pub fn parse(&self, path: &Path, mut source: impl Read) -> Result<ImportFile, Failure> {
        const ENOUGH_TO_TELL: u64 = 1 << 16;
        let mut bytes = Vec::new();
        let start = source.by_ref().take(ENOUGH_TO_TELL).read_to_end(&mut bytes);
        start.map_err(|why| unreadable(path, &why))?;
        let ends_in = |it: &str| {
            path.extension()
                .is_some_and(|end| end.eq_ignore_ascii_case(it))
        };
        let hints_at_sheet =
            ends_in("csv") || ends_in("tsv") || self.kind.is_some() || self.partner.is_some();
        if !hints_at_sheet || ends_in("json") || looks_like_json(&bytes) {
            let whole = BufReader::new(bytes.as_slice().chain(source));
            return self.parse_json(whole).map(ImportFile::Json);
        }
        let rest = source.read_to_end(&mut bytes);
        rest.map_err(|why| unreadable(path, &why))?;
        self.parse_sheet(&bytes).map(ImportFile::Sheet)
    }

    fn parse_sheet(&self, bytes: &[u8]) -> Result<Sheet, Failure> {
        let (Some(partner), Some(kind)) = (&self.partner, self.kind) else {
            return refuse("a spreadsheet needs --partner and --kind");
        };
        if self.tenant.is_some() && matches!(kind, RowKind::Clients) {
            return refuse("clients belong to the partner, so --tenant does not apply");
        }
        let options = SheetOptions {
            partner: partner.as_str().into(),
            kind: kind.into(),
            tenant: self.tenant.clone(),
            chosen: self.column.clone(),
            ignored: self.ignore_column.clone(),
        };
        let sheet = Sheet::parse(bytes, options)?;
        if sheet.is_blank() && !self.prune {
            return refuse("the file is empty");
        }
        sheet.summary().into_iter().for_each(note);
        Ok(sheet)
    }

    fn parse_json(&self, source: impl BufRead) -> Result<Directory, Failure> {
        if !self.column.is_empty() || !self.ignore_column.is_empty() {
            return refuse(
                "--column and --ignore-column are for a spreadsheet, with --partner and --kind",
            );
        }
        // Someone who passes these must not believe that they confine the import.
        if !self.prune && (self.kind.is_some() || self.tenant.is_some()) {
            return refuse("a JSON file is imported whole: --kind and --tenant only limit --prune");
        }
        let directory = Directory::read(source)?;
        let own = directory.partner();
        if let Some(other) = self.partner.as_ref().filter(|it| *it != own.as_str()) {
            return refuse(&format!(
                "the file is for the partner {own:?}, not {other:?}"
            ));
        }
        directory
            .warnings()
            .for_each(|warning| note(format_args!("warning: {warning}")));
        Ok(directory)
    }
}

impl From<RowKind> for SheetKind {
    fn from(kind: RowKind) -> Self {
        match kind {
            RowKind::Users => Self::Users,
            RowKind::Devices => Self::Devices,
            RowKind::Clients => Self::Clients,
            RowKind::GroupMembers => Self::UserGroupMembers,
            RowKind::DeviceGroupMembers => Self::DeviceGroupMembers,
        }
    }
}

fn field_and_header(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|it| !it.1.trim().is_empty());
    pair.map(|(field, header)| (field.to_owned(), header.to_owned()))
        .ok_or("write FIELD=HEADER, such as loginName=Account")
}

pub fn unreadable(path: &Path, why: &io::Error) -> Failure {
    Failure(format!("cannot read {path:?}: {why}"))
}

fn refuse<T>(why: &str) -> Result<T, Failure> {
    Err(Failure(why.to_owned()))
}
