//! Keeps a file's records in batches, to be read again as often as an import needs. The file itself may
//! be a pipe, or change meanwhile.

use std::io::{self, Read, Seek, SeekFrom, Write};

use serde_json::value::RawValue;
use tempfile::SpooledTempFile;

use super::stored::CHUNK;
use crate::model::Kind;

const IN_MEMORY_BYTES: usize = 1 << 20;
const BATCH_BYTES: usize = 1 << 20;

pub struct Spool {
    file: SpooledTempFile,
    /// In the order in which the kinds are written.
    batches: Vec<Batch>,
    open: Option<OpenBatch>,
}

struct OpenBatch {
    kind: Kind,
    /// A list without its end.
    json: Vec<u8>,
    records: usize,
    bytes_read: usize,
}

#[derive(Clone, Copy)]
struct Batch {
    kind: Kind,
    start: u64,
    bytes: usize,
}

/// Each record with its place in its section.
pub type Records = Vec<(usize, Box<RawValue>)>;

impl Spool {
    pub fn in_memory() -> Self {
        Self::rolling_over_at(usize::MAX)
    }

    /// The file has no name, and only this process can read it. Without a folder for it, memory will do.
    pub fn in_temporary_file() -> Self {
        match tempfile::tempfile() {
            Ok(_) => Self::rolling_over_at(IN_MEMORY_BYTES),
            Err(_) => Self::in_memory(),
        }
    }

    fn rolling_over_at(bytes: usize) -> Self {
        Self {
            file: SpooledTempFile::new(bytes),
            batches: Vec::new(),
            open: None,
        }
    }

    /// A section's records must follow each other, and end with [`Spool::end_batch`]. `bytes_read` is the
    /// record's size in the file.
    pub fn push(
        &mut self,
        kind: Kind,
        index: usize,
        record: &str,
        bytes_read: usize,
    ) -> io::Result<()> {
        let open = self.open.get_or_insert_with(|| OpenBatch {
            kind,
            json: Vec::new(),
            records: 0,
            bytes_read: 0,
        });
        let separator = if open.records == 0 { '[' } else { ',' };
        write!(open.json, "{separator}[{index},{record}]")?;
        open.records += 1;
        open.bytes_read += bytes_read;
        // Device groups are judged together, since any may be the parent of another.
        match kind != Kind::DeviceGroup && (open.records >= CHUNK || open.bytes_read >= BATCH_BYTES)
        {
            true => self.end_batch(),
            false => Ok(()),
        }
    }

    pub fn end_batch(&mut self) -> io::Result<()> {
        if let Some(OpenBatch { kind, mut json, .. }) = self.open.take() {
            json.push(b']');
            let (start, bytes) = (self.file.stream_position()?, json.len());
            self.file.write_all(&json)?;
            let place = self.batches.partition_point(|it| it.kind <= kind);
            self.batches.insert(place, Batch { kind, start, bytes });
        }
        Ok(())
    }

    /// None after the last. Nothing can be pushed any more.
    pub fn batch(&mut self, number: usize) -> io::Result<Option<(Kind, Records)>> {
        let Some(&Batch { kind, start, bytes }) = self.batches.get(number) else {
            return Ok(None);
        };
        let mut json = vec![0; bytes];
        self.file.seek(SeekFrom::Start(start))?;
        self.file.read_exact(&mut json)?;
        Ok(Some((kind, serde_json::from_slice(&json)?)))
    }
}
