//! Writes a partner's directory and roles as they were at one moment: in id order, a record a line.

use std::io::{self, Write};

use super::sections::SECTIONS;
use crate::model::{AnyId, Error, FIRST_VERSION, Kind, PartnerId, Record, Result};
use crate::service::Operator;
use crate::store::{Filter, Reader, Window};

const CHUNK: usize = 2_000;

impl Operator<'_> {
    pub async fn export(&self, partner: &PartnerId, out: &mut (dyn Write + Send)) -> Result<()> {
        let reader = self.0.store.snapshot(partner).await?;
        let id = partner.cast();
        let own = records(&reader, Kind::Partner, None).await?.pop();
        let (_, own) = own.ok_or_else(|| Error::not_found(Kind::Partner, &id))?;
        write!(out, "{{\n  \"partner\": {own}").map_err(unwritable)?;
        for (kind, section) in SECTIONS {
            write!(out, ",\n  \"{section}\": [").map_err(unwritable)?;
            let mut last = None;
            loop {
                let records = records(&reader, kind, last.clone()).await?;
                if records.is_empty() {
                    break;
                }
                for (id, json) in records {
                    let comma = if last.is_some() { "," } else { "" };
                    write!(out, "{comma}\n    {json}").map_err(unwritable)?;
                    last = Some(id);
                }
            }
            write!(out, "{}]", if last.is_some() { "\n  " } else { "" }).map_err(unwritable)?;
        }
        writeln!(out, "\n}}")
            .and_then(|()| out.flush())
            .map_err(unwritable)
    }
}

/// The next few, each with its id. They become JSON one at a time, as that takes far more memory.
async fn records(
    reader: &Reader,
    kind: Kind,
    after: Option<AnyId>,
) -> Result<Vec<(AnyId, String)>> {
    let (all, window) = (Filter::new(kind, []), Window::first(CHUNK, after));
    let stored = reader.lists().window(&all, &window).await?.into_iter();
    let (objects, versions): (_, Vec<_>) = stored.map(|it| (it.object, it.version)).unzip();
    let records = reader.with_links(kind, objects).await?.into_iter();
    let line = |(record, version): (Record, i32)| {
        let mut json = record.to_json()?;
        if version > FIRST_VERSION {
            json["version"] = version.into();
        }
        Ok((record.object.id(), json.to_string()))
    };
    records.zip(versions).map(line).collect()
}

fn unwritable(error: io::Error) -> Error {
    Error::Unavailable {
        message: "the export could not be written",
        cause: error.to_string(),
    }
}
