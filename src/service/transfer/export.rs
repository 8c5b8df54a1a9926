//! Writes a partner's directory and roles as they were at one moment: in id order, a record a line.

use std::io::{self, Write};

use super::sections::SECTIONS;
use crate::model::{Error, Kind, PartnerId, Result};
use crate::service::Operator;
use crate::store::Window;

const CHUNK: usize = 2_000;

impl Operator<'_> {
    pub async fn export(&self, partner: &PartnerId, out: &mut (dyn Write + Send)) -> Result<()> {
        let reader = self.0.store.snapshot(partner).await?;
        let id = partner.cast();
        let own = reader.record(Kind::Partner, &id).await?;
        let own = own.ok_or_else(|| Error::not_found(Kind::Partner, &id))?;
        write!(out, "{{\n  \"partner\": {}", own.to_json()?).map_err(unwritable)?;
        for (kind, section) in SECTIONS {
            write!(out, ",\n  \"{section}\": [").map_err(unwritable)?;
            let mut last = None;
            loop {
                let objects = reader
                    .list(kind, &[], &Window::first(CHUNK, last.clone()))
                    .await?;
                if objects.is_empty() {
                    break;
                }
                for record in reader.with_links(kind, objects).await? {
                    let comma = if last.is_some() { "," } else { "" };
                    write!(out, "{comma}\n    {}", record.to_json()?).map_err(unwritable)?;
                    last = Some(record.object.id());
                }
            }
            write!(out, "{}]", if last.is_some() { "\n  " } else { "" }).map_err(unwritable)?;
        }
        writeln!(out, "\n}}")
            .and_then(|()| out.flush())
            .map_err(unwritable)
    }
}

fn unwritable(error: io::Error) -> Error {
    Error::Unavailable {
        message: "the export could not be written",
        cause: error.to_string(),
    }
}
