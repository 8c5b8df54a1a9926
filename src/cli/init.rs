use clap::Args;
use serde_json::json;

use super::failure::Outcome;
use super::output::print;
use crate::service::{NewPartner, Service};

#[derive(Args)]
pub struct Init {
    /// The new partner's id
    #[arg(long, value_name = "ID", default_value = "msp_1")]
    partner: String,
    /// Its name [default: its id]
    #[arg(long)]
    name: Option<String>,
    /// The first administrator's login name
    #[arg(long, value_name = "LOGIN", default_value = "admin")]
    admin: String,
    /// Print {"partnerId", "userId", "keyId", "secret"}
    #[arg(long)]
    json: bool,
}

impl Init {
    pub async fn run(self, service: &Service) -> Outcome {
        let new = NewPartner {
            id: self.partner.as_str().into(),
            name: self.name.unwrap_or(self.partner),
            administrator_login: self.admin,
        };
        let key = service.operator().init(&new).await?;
        let (partner, user) = (&new.id, NewPartner::ADMINISTRATOR);
        if self.json {
            return print(
                json!({"partnerId": partner, "userId": user, "keyId": key.id, "secret": key.secret}),
            );
        }
        print(format_args!(
            "Partner:        {partner}\n\
             Administrator:  {user}\n\
             Key id:         {}\n\
             Secret:         {}\n\n\
             The secret is not shown again. Run `rolegraph serve`, and send it as\n\
             `Authorization: Bearer <secret>`.",
            key.id, key.secret
        ))
    }
}
