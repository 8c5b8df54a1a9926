//! The report or the review as a file, a piece at a time.

use std::collections::VecDeque;

use serde::Serialize;

use super::caption::Caption;
use super::findings::{Findings, Review};
use super::holdings::{About, Holding, Holdings};
use super::inquiry::Inquiry;
use super::lines::{FindingLine, Line, ROLES_AT_ONCE, spell_out};
use super::sheet;
use crate::model::{PartnerId, Result, Set, Timestamp};
use crate::service::{Operator, Session};

const PIECE_BYTES: usize = 1 << 16;

pub enum Content {
    Report(About),
    Review(Review),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Csv,
    /// One list, with an item on each line.
    Json,
}

pub struct Download {
    pub caption: Caption,
    inquiry: Inquiry,
    source: Source,
    format: Format,
    rows: VecDeque<Holding>,
    lines: VecDeque<Line>,
    piece: Vec<u8>,
    items: u64,
    has_ended: bool,
}

enum Source {
    Report(Box<Holdings>),
    Review(Box<Findings>),
}

#[derive(Serialize)]
struct Captioned<'a, T> {
    #[serde(flatten)]
    item: &'a T,
    #[serde(flatten)]
    caption: &'a Caption,
}

impl Operator<'_> {
    pub(crate) async fn download(
        &self,
        partner: &PartnerId,
        at: Option<Timestamp>,
        content: &Content,
        format: Format,
    ) -> Result<Download> {
        Download::new(
            Inquiry::of_operator(self, partner, at).await?,
            content,
            format,
        )
        .await
    }
}

impl Session {
    pub(crate) async fn download(&self, content: &Content, format: Format) -> Result<Download> {
        Download::new(Inquiry::of_session(self).await?, content, format).await
    }
}

impl Download {
    async fn new(inquiry: Inquiry, content: &Content, format: Format) -> Result<Self> {
        let (source, caption) = match content {
            Content::Report(about) => {
                let rows = Holdings::new(inquiry.clone(), about, None).await?;
                let caption = Caption::new(&inquiry, about, rows.restricted).await?;
                (Source::Report(rows.into()), caption)
            }
            Content::Review(review) => {
                let findings = Findings::new(inquiry.clone(), review).await?;
                let about = About {
                    tenant: review.tenant.clone(),
                    ..About::default()
                };
                let caption = Caption::new(&inquiry, &about, findings.restricted).await?;
                (Source::Review(findings.into()), caption)
            }
        };
        Ok(Self {
            caption,
            inquiry,
            source,
            format,
            rows: VecDeque::new(),
            lines: VecDeque::new(),
            piece: Vec::new(),
            items: 0,
            has_ended: false,
        })
    }

    /// None at the end.
    pub async fn next(&mut self) -> Result<Option<Vec<u8>>> {
        while self.piece.len() < PIECE_BYTES && !self.has_ended {
            self.has_ended = !self.advance().await?;
            if self.has_ended {
                self.end()?;
            }
        }
        Ok(Some(std::mem::take(&mut self.piece)).filter(|it| !it.is_empty()))
    }

    /// At the end, what the file is about, if it had no row to say so.
    pub fn remark(&self) -> Option<String> {
        (self.items == 0).then(|| self.caption.without_rows())
    }

    /// False if nothing is left.
    async fn advance(&mut self) -> Result<bool> {
        if let Some(line) = self.lines.pop_front() {
            self.write(&line, sheet::write_line)?;
            return Ok(true);
        }
        if !self.rows.is_empty() {
            let mut roles = Set::default();
            let few = self.rows.iter().take_while(|it| {
                roles.insert(it.reach.role.id.clone());
                roles.len() <= ROLES_AT_ONCE
            });
            let few = few.count();
            let rows = Vec::from_iter(self.rows.drain(..few));
            self.lines = spell_out(&self.inquiry, &rows).await?.into();
            return Ok(true);
        }
        match &mut self.source {
            Source::Report(holdings) => {
                let rows = holdings.next().await?;
                Ok(rows.map(|it| self.rows = it.into()).is_some())
            }
            Source::Review(findings) => {
                let findings = findings.next().await?;
                for finding in findings.iter().flatten() {
                    self.write(&FindingLine::from(finding), sheet::write_finding)?;
                }
                Ok(findings.is_some())
            }
        }
    }

    fn write<T: Serialize>(
        &mut self,
        item: &T,
        as_csv: fn(&mut Vec<u8>, &T, &Caption) -> Result<()>,
    ) -> Result<()> {
        let (is_first, caption) = (self.items == 0, &self.caption);
        self.items += 1;
        if self.format == Format::Json {
            self.piece.extend(if is_first { b"[\n" } else { b",\n" });
            let captioned = Captioned { item, caption };
            return Ok(serde_json::to_writer(&mut self.piece, &captioned)?);
        }
        if is_first {
            sheet::write_header(&mut self.piece, self.source.header(), None)?;
        }
        as_csv(&mut self.piece, item, caption)
    }

    fn end(&mut self) -> Result<()> {
        match (self.format, self.remark()) {
            (Format::Json, None) => self.piece.extend(b"\n]\n"),
            (Format::Json, Some(_)) => self.piece.extend(b"[\n]\n"),
            (Format::Csv, None) => {}
            // A program would take a further row for data.
            (Format::Csv, Some(remark)) => {
                sheet::write_header(&mut self.piece, self.source.header(), Some(&remark))?;
            }
        }
        Ok(())
    }
}

impl Source {
    fn header(&self) -> &'static [&'static str] {
        match self {
            Self::Report(_) => &sheet::REPORT_HEADER,
            Self::Review(_) => &sheet::REVIEW_HEADER,
        }
    }
}
