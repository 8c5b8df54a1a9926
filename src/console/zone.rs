//! Times as a person reads and types them: in their own zone, which is always shown.

use chrono::{NaiveDateTime, TimeZone};
use chrono_tz::Tz;
use maud::{Markup, html};

use crate::model::Timestamp;

const TYPED: &str = "%Y-%m-%dT%H:%M";

#[derive(Clone, Copy)]
pub struct Zone(Tz);

impl Zone {
    /// UTC, unless the browser has named another.
    pub fn named(name: Option<&str>) -> Self {
        Self(name.and_then(|it| it.parse().ok()).unwrap_or(Tz::UTC))
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    pub fn show(self, instant: Timestamp) -> Markup {
        let local = instant.utc().with_timezone(&self.0);
        let abbreviation = local.format("%Z").to_string();
        let prefix = if abbreviation.starts_with(['+', '-']) {
            "UTC"
        } else {
            ""
        };
        html! { time datetime=(instant) { (local.format("%-d %b %Y, %H:%M")) " " (prefix) (abbreviation) } }
    }

    /// For a `datetime-local` input.
    pub fn typed(self, instant: Timestamp) -> String {
        instant
            .utc()
            .with_timezone(&self.0)
            .format(TYPED)
            .to_string()
    }

    /// Of a time that the clocks pass twice, the earlier.
    pub fn read(self, text: &str) -> Result<Timestamp, &'static str> {
        let local = NaiveDateTime::parse_from_str(text, TYPED)
            .or_else(|_| NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M:%S%.f"))
            .map_err(|_| "needs a date and a time")?;
        let instant = self.0.from_local_datetime(&local).earliest();
        let instant = instant.ok_or("does not exist, as the clocks change then")?;
        instant
            .to_utc()
            .to_rfc3339()
            .parse()
            .map_err(|_| "must lie before the year 10000")
    }
}
