//! What a file says of itself, so that it can stand as evidence without the request that made it.

use serde::Serialize;

use super::holdings::About;
use super::inquiry::Inquiry;
use super::lines::Named;
use crate::model::{AnyId, Kind, Result, Timestamp};

const MOST_OF_SUBJECT_IN_A_FILE_NAME: usize = 60;

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Caption {
    pub as_of: Timestamp,
    /// Such as `client Example Lab (client_8)`.
    pub about: String,
    /// Why rows or parts of them may be missing. The command line sees everything.
    #[serde(skip)]
    pub gap: Option<String>,
    #[serde(skip)]
    names: Vec<String>,
}

impl Caption {
    pub async fn new(inquiry: &Inquiry, about: &About, is_restricted: bool) -> Result<Self> {
        let partner = (Kind::Partner, inquiry.reader.partner().cast());
        let tenant = about
            .tenant
            .as_ref()
            .map(|it| match it.cast() == partner.1 {
                true => partner.clone(),
                false => (Kind::Client, it.cast()),
            });
        let user = about.user.as_ref().map(|it| (Kind::User, it.cast()));
        let subjects = [user, about.resource.clone(), tenant];
        let subjects: Vec<(Kind, AnyId)> = subjects.into_iter().flatten().collect();
        let (mut described, mut names) = (Vec::new(), Vec::new());
        let is_whole_partner = subjects.is_empty();
        for (kind, id) in subjects
            .into_iter()
            .chain(is_whole_partner.then_some(partner))
        {
            let found = inquiry.visible(kind, [id.clone()]).await?;
            let name = found.get(&id).map_or("", |it| it.name());
            let named = Named {
                id: id.to_string(),
                name: name.to_owned(),
            };
            described.push(format!("{} {named}", kind.noun()));
            names.push(if name.is_empty() { id.as_str() } else { name }.to_owned());
        }
        let mut about = described.join(", ");
        if is_whole_partner {
            about += " and its clients";
            names = vec!["everything".to_owned()];
        }
        Ok(Self {
            as_of: inquiry.now,
            about,
            gap: is_restricted.then(|| "It shows only what its reader may view.".to_owned()),
            names,
        })
    }

    pub fn completeness(&self) -> String {
        match &self.gap {
            Some(gap) => format!("Partial. {gap}"),
            None => "Complete".to_owned(),
        }
    }

    /// For a file that has no row to say it in.
    pub fn without_rows(&self) -> String {
        let (about, instant, completeness) = (&self.about, self.as_of, self.completeness());
        format!("No rows about {about} as of {instant}. {completeness}")
    }

    /// Such as `access-report_example-lab_2030-01-31T090000Z_partial.csv`. It is safe in a header.
    pub fn file_name(&self, title: &str) -> String {
        let ascii = self.names.join(" ");
        let ascii = String::from_iter(ascii.chars().map(any_ascii::any_ascii_char));
        let words = ascii.split(|it: char| !it.is_ascii_alphanumeric());
        let mut subject = Vec::from_iter(words.filter(|it| !it.is_empty())).join("-");
        subject.truncate(MOST_OF_SUBJECT_IN_A_FILE_NAME);
        subject.make_ascii_lowercase();
        let instant = self.as_of.utc().format("%Y-%m-%dT%H%M%SZ");
        let partial = if self.gap.is_some() { "_partial" } else { "" };
        format!("{title}_{subject}_{instant}{partial}.csv")
    }
}
