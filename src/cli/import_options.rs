//! The options that say how to read an import's file, and what to prune.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use clap::{Args, ValueEnum};

use super::failure::Failure;
use super::output::note;
use crate::model::Kind;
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
    /// The id or name of the tenant for a spreadsheet's rows that name none
    #[arg(long, value_name = "TENANT", conflicts_with = "tenant")]
    default_tenant: Option<String>,
    /// The id or name of the group, for a spreadsheet that lists only members
    #[arg(long, value_parser = filled)]
    group: Option<String>,
    /// A spreadsheet's encoding, such as cp850, cp437 or windows-1250 [default: Unicode, or else
    /// windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Complete a spreadsheet's logins that have no @ with this, such as @lab.example
    #[arg(long, value_name = "DOMAIN", value_parser = login_suffix)]
    login_suffix: Option<String>,
    /// Put this before each id in a spreadsheet's columns of ids
    #[arg(long, value_name = "TEXT", value_parser = filled)]
    id_prefix: Option<String>,
    /// Read a field from this column of a spreadsheet. May be repeated
    #[arg(long, value_name = "FIELD=HEADER", value_parser = field_and_header)]
    column: Vec<(String, String)>,
    /// Do not read this column of a spreadsheet. May be repeated
    #[arg(long, value_name = "HEADER")]
    ignore_column: Vec<String>,
    /// Deactivate the users and delete the devices of the file's tenants that it no longer has. With
    /// a file of group members, remove those that it does not list from its groups
    #[arg(long)]
    prune: bool,
    /// Do not prune the members of the group with this id or name. May be repeated
    #[arg(long, value_name = "GROUP", requires = "prune", value_parser = filled)]
    spare: Vec<String>,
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
        if self.prune && matches!(self.kind, Some(RowKind::Clients)) {
            return refuse("--prune is only for users, devices and the members of groups");
        }
        Ok(self.prune.then(|| Prune {
            kind: self.kind.map(|it| SheetKind::from(it).subject()),
            tenant: self.tenant.clone(),
            spare: self.spare.clone(),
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
        let kind = SheetKind::from(kind);
        let names_tenant = self.tenant.is_some() || self.default_tenant.is_some();
        if names_tenant && kind == SheetKind::Clients {
            return refuse(
                "clients belong to the partner, so --tenant and --default-tenant do not apply",
            );
        }
        if self.group.is_some() && kind.membership().is_none() {
            return refuse("--group is for --kind group-members and device-group-members");
        }
        if self.login_suffix.is_some() && kind.subject() != Kind::User {
            return refuse("--login-suffix is for --kind users and group-members");
        }
        let options = SheetOptions {
            partner: partner.as_str().into(),
            kind,
            tenant: self.tenant.clone(),
            default_tenant: self.default_tenant.clone(),
            group: self.group.clone(),
            encoding: self.encoding.clone(),
            login_suffix: self.login_suffix.clone(),
            id_prefix: self.id_prefix.clone(),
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
        let for_sheets = [
            ("--column", !self.column.is_empty()),
            ("--ignore-column", !self.ignore_column.is_empty()),
            ("--default-tenant", self.default_tenant.is_some()),
            ("--group", self.group.is_some()),
            ("--encoding", self.encoding.is_some()),
            ("--login-suffix", self.login_suffix.is_some()),
            ("--id-prefix", self.id_prefix.is_some()),
        ];
        if let Some((flag, _)) = for_sheets.iter().find(|it| it.1) {
            return refuse(&format!(
                "{flag} is for a spreadsheet, with --partner and --kind"
            ));
        }
        let membership = self.kind.and_then(|it| SheetKind::from(it).membership());
        if self.prune && membership.is_some() {
            return refuse(
                "a JSON file replaces each group's members: --kind may be users or devices",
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

fn filled(text: &str) -> Result<String, &'static str> {
    let text = Some(text.trim()).filter(|it| !it.is_empty());
    text.map(str::to_owned).ok_or("must not be empty")
}

fn login_suffix(text: &str) -> Result<String, &'static str> {
    let domain = text.strip_prefix('@').unwrap_or(text);
    match domain.is_empty() || domain.contains(|it: char| it == '@' || it.is_whitespace()) {
        true => Err("write a domain, such as @lab.example"),
        false => Ok(format!("@{domain}")),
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
