use std::io::{self, Write};

use clap::Args;

use super::failure::{Failure, Outcome};
use super::output::note;
use crate::model::{Kind, Timestamp};
use crate::service::Service;
use crate::service::report::{About, Content, DEFAULT_DAYS, Format, Review};

#[derive(Args)]
pub struct Report {
    /// The partner's id
    #[arg(long, value_name = "ID")]
    partner: String,
    /// Only this tenant's users. A client's report, but not its review, also has the partner's users
    /// who reach it
    #[arg(long, value_name = "ID", group = "subject")]
    tenant: Option<String>,
    /// Only this user
    #[arg(long, value_name = "ID", group = "subject", conflicts_with = "review")]
    user: Option<String>,
    /// Only the roles that cover this device
    #[arg(long, value_name = "ID", group = "subject", conflicts_with = "review")]
    device: Option<String>,
    /// As it was then, such as 2026-01-31T09:00:00Z [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<Timestamp>,
    /// Print what needs attention instead: full administrators, assignments that end soon,
    /// inactive users with roles or keys, and roles that nobody holds
    #[arg(long)]
    review: bool,
    /// How many days ahead "soon" is
    #[arg(long, value_name = "DAYS", requires = "review", default_value_t = DEFAULT_DAYS)]
    ending_within_days: i32,
    /// Print a JSON list instead of CSV
    #[arg(long)]
    json: bool,
}

impl Report {
    pub async fn run(self, service: &Service) -> Outcome {
        let tenant = self.tenant.map(Into::into);
        let content = match self.review {
            true => Content::Review(Review {
                tenant,
                days: self.ending_within_days,
            }),
            false => Content::Report(About {
                tenant,
                user: self.user.map(Into::into),
                resource: self.device.map(|id| (Kind::Device, id.into())),
            }),
        };
        let format = if self.json { Format::Json } else { Format::Csv };
        let (operator, partner) = (service.operator(), self.partner.into());
        let mut download = operator
            .download(&partner, self.at, &content, format)
            .await?;
        let unwritable = |why| Failure(format!("cannot write the report: {why}"));
        while let Some(piece) = download.next().await? {
            io::stdout().write_all(&piece).map_err(unwritable)?;
        }
        if let Some(remark) = download.remark() {
            note(remark);
        }
        io::stdout().flush().map_err(unwritable)
    }
}
