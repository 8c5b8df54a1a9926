//! Lines as CSV that a spreadsheet opens correctly, and never runs.

use super::caption::Caption;
use super::lines::{FindingLine, Line, Named, Person};
use crate::model::{Error, Result, Timestamp, is_blank};

/// Without it, Excel takes the file for the system's old code page.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// Excel's cells hold 32,767 characters. A longer list goes on in another row.
const CELL_BYTES: usize = 30_000;

pub const REPORT_HEADER: [&str; 13] = [
    "Login",
    "Name",
    "Role",
    "Held through",
    "Actions",
    "Tenants",
    "Devices",
    "Credential sets",
    "Expires",
    "User id",
    "User's tenant",
    "Role id",
    "Group id",
];
pub const REVIEW_HEADER: [&str; 12] = [
    "Finding",
    "Login",
    "Name",
    "Group",
    "Role",
    "Key",
    "Expires",
    "User id",
    "User's tenant",
    "Group id",
    "Role id",
    "Key id",
];

/// These follow either header.
const CAPTION_HEADER: [&str; 3] = ["As of", "About", "Completeness"];

/// `remark` becomes one more column.
pub fn write_header(out: &mut Vec<u8>, header: &[&str], remark: Option<&str>) -> Result<()> {
    out.extend(BYTE_ORDER_MARK);
    write_cells(
        out,
        header.iter().copied().chain(CAPTION_HEADER).chain(remark),
    )
}

fn write_row(out: &mut Vec<u8>, cells: &[impl AsRef<str>], caption: &Caption) -> Result<()> {
    let (instant, completeness) = (caption.as_of.to_string(), caption.completeness());
    let last = [instant.as_str(), &caption.about, &completeness];
    write_cells(out, cells.iter().map(|it| it.as_ref()).chain(last))
}

fn write_cells<'a>(out: &mut Vec<u8>, cells: impl Iterator<Item = &'a str>) -> Result<()> {
    let mut writer = csv::WriterBuilder::new();
    let mut writer = writer.terminator(csv::Terminator::CRLF).from_writer(out);
    let cells = cells.map(as_text);
    writer.write_record(cells).map_err(Error::internal)?;
    writer.flush().map_err(Error::internal)
}

pub fn write_line(out: &mut Vec<u8>, line: &Line, caption: &Caption) -> Result<()> {
    let (reach, [login, name, user_id, tenant]) = (&line.access.reach, of_person(&line.user));
    let flag = |is_set: bool, text: &str| is_set.then(|| text.to_owned());
    let each =
        |prefix: &str, all: &[Named]| Vec::from_iter(all.iter().map(|it| format!("{prefix}{it}")));
    let tenants = flag(reach.partner, "The partner")
        .into_iter()
        .chain(flag(reach.all_clients, "All clients"))
        .chain(each("", &reach.clients))
        .chain(each("except ", &reach.excluded_clients));
    let devices = flag(reach.all_devices, "All devices")
        .into_iter()
        .chain(each("group ", &reach.device_groups))
        .chain(each("", &reach.devices));
    let credentials = flag(reach.all_credentials, "All credential sets")
        .into_iter()
        .chain(each("", &reach.credential_sets));
    let actions = line.access.actions.iter().map(ToString::to_string);
    let lists = [
        packed(actions),
        packed(tenants),
        packed(devices),
        packed(credentials),
    ];
    let [group, group_id] = of_named(&line.via_user_group);
    let way = line
        .via_user_group
        .as_ref()
        .map_or("Direct".to_owned(), |_| format!("Group {group}"));
    let expires = of_time(line.expires_at);
    for part in 0..lists.iter().map(Vec::len).max().unwrap_or(1) {
        // A list that fits one cell is repeated, so that each row stands by itself.
        let [actions, tenants, devices, credentials] =
            lists.each_ref().map(|list| match &list[..] {
                [only] => only.as_str(),
                parts => parts.get(part).map_or("", String::as_str),
            });
        let cells = [
            &login,
            &name,
            &line.role.name,
            &way,
            actions,
            tenants,
            devices,
            credentials,
            &expires,
            &user_id,
            &tenant,
            &line.role.id,
            &group_id,
        ];
        write_row(out, &cells, caption)?;
    }
    Ok(())
}

pub fn write_finding(out: &mut Vec<u8>, line: &FindingLine, caption: &Caption) -> Result<()> {
    let [login, name, user_id, tenant] = of_person(&line.user);
    let [[group, group_id], [role, role_id], [key, key_id]] =
        [&line.user_group, &line.role, &line.api_key].map(of_named);
    let (finding, expires) = (line.finding.to_owned(), of_time(line.expires_at));
    let cells = [
        finding, login, name, group, role, key, expires, user_id, tenant, group_id, role_id, key_id,
    ];
    write_row(out, &cells, caption)
}

/// Where a semicolon separates cells, as in much of Europe, Excel starts a new one after each. It then
/// overlooks the quotes too, so a tab or any kind of line break may start one as well.
fn as_text(cell: &str) -> String {
    const BREAKS: [char; 9] = [
        ';', '\t', '\n', '\u{b}', '\u{c}', '\r', '\u{85}', '\u{2028}', '\u{2029}',
    ];
    let is_overlooked = |it: char| it == '"' || is_blank(it.encode_utf8(&mut [0; 4]));
    let guard = |part: &str| {
        let start = part.trim_start_matches(is_overlooked);
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        match is_formula || part.starts_with(['\t', '\r']) {
            true => format!("'{part}"),
            false => part.to_owned(),
        }
    };
    cell.split_inclusive(BREAKS).map(guard).collect()
}

/// At least one cell.
fn packed(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut cells = vec![String::new()];
    for item in items {
        match cells.last_mut() {
            Some(cell) if cell.is_empty() => *cell = item,
            Some(cell) if cell.len() + item.len() < CELL_BYTES => *cell += &format!(", {item}"),
            _ => cells.push(item),
        }
    }
    cells
}

fn of_person(person: &Option<Person>) -> [String; 4] {
    person.as_ref().map_or_else(Default::default, |it| {
        let names = [&it.first_name, &it.last_name].into_iter().flatten();
        let name = Vec::from_iter(names.map(String::as_str)).join(" ");
        [
            it.login_name.clone(),
            name,
            it.id.to_string(),
            it.tenant_id.to_string(),
        ]
    })
}

fn of_named(named: &Option<Named>) -> [String; 2] {
    named
        .clone()
        .map_or_else(Default::default, |it| [it.name, it.id])
}

fn of_time(instant: Option<Timestamp>) -> String {
    instant.map(|it| it.to_string()).unwrap_or_default()
}
