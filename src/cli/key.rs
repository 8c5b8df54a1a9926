use clap::Subcommand;
use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use super::output::print;
use crate::model::{ApiKey, PartnerId, Timestamp};
use crate::service::Service;

#[derive(Subcommand)]
pub enum Key {
    /// Issue a key that acts as a user, or provisions a tenant. Its secret is shown this once
    Create {
        /// The partner's id
        #[arg(long, value_name = "ID")]
        partner: String,
        /// The user's id
        #[arg(long, value_name = "ID", required_unless_present = "provision")]
        user: Option<String>,
        /// Issue a key for SCIM instead, for the users and groups of this partner or client
        #[arg(long, value_name = "TENANT", conflicts_with = "user")]
        provision: Option<String>,
        /// What the key is used for
        #[arg(long)]
        name: Option<String>,
        /// When it stops working, such as 2030-01-31T09:00:00Z [default: never]
        #[arg(long, value_name = "DATE")]
        expires_at: Option<Timestamp>,
        /// Print {"keyId", "secret"}
        #[arg(long)]
        json: bool,
    },
    /// List keys, revoked and expired ones too
    List {
        /// Only this partner's
        #[arg(long, value_name = "ID")]
        partner: Option<String>,
        /// Only this user's
        #[arg(long, value_name = "ID")]
        user: Option<String>,
        /// Print a JSON list
        #[arg(long)]
        json: bool,
    },
    /// Revoke a key at once, on every node
    Revoke {
        /// The key's id, as `key list` shows it
        key_id: String,
        /// Look only in this partner
        #[arg(long, value_name = "ID")]
        partner: Option<String>,
    },
}

impl Key {
    pub async fn run(self, service: &Service) -> Outcome {
        let operator = service.operator();
        match self {
            Self::Create {
                partner,
                user,
                provision,
                name,
                expires_at,
                json,
            } => {
                let (partner, user) = (partner.into(), user.unwrap_or_default().into());
                let key = match provision {
                    Some(tenant) => {
                        operator
                            .create_provisioning_key(&partner, tenant.into(), name, expires_at)
                            .await?
                    }
                    None => {
                        operator
                            .create_key(&partner, &user, name, expires_at)
                            .await?
                    }
                };
                if json {
                    return print(json!({"keyId": key.id, "secret": key.secret}));
                }
                print(format_args!(
                    "Key id:  {}\nSecret:  {}\n\nThe secret is not shown again.",
                    key.id, key.secret
                ))
            }
            Self::List {
                partner,
                user,
                json,
            } => {
                let mut rows = Vec::new();
                for partner in partners(service, partner).await? {
                    let keys = operator
                        .keys(&partner, user.as_deref().map(Into::into))
                        .await?;
                    rows.extend(
                        keys.iter()
                            .map(|key| row(&partner, key, service.clock().now())),
                    );
                }
                if json {
                    print(Value::from(rows))
                } else {
                    print_table(&rows)
                }
            }
            Self::Revoke { key_id, partner } => {
                for partner in partners(service, partner).await? {
                    if operator
                        .revoke_key(&partner, &key_id.as_str().into())
                        .await?
                    {
                        return print(format_args!("Revoked {key_id}."));
                    }
                }
                // The argument is not repeated: it may be a secret, given by mistake.
                Err(Failure(
                    "no key has that id; `rolegraph key list` shows the ids".to_owned(),
                ))
            }
        }
    }
}

async fn partners(service: &Service, only: Option<String>) -> Result<Vec<PartnerId>, Failure> {
    match only {
        Some(partner) => Ok(vec![partner.into()]),
        None => Ok(service.operator().partners().await?),
    }
}

fn row(partner: &PartnerId, key: &ApiKey, now: Timestamp) -> Value {
    let status = match key.revoked_at {
        Some(_) => "revoked",
        None if key.is_valid_at(now) => "active",
        None => "expired",
    };
    json!({
        "keyId": key.id,
        "partnerId": partner,
        "userId": key.user_id,
        "provisions": key.provisions(),
        "status": status,
        "name": key.name,
        "issuedBy": key.issued_by,
        "createdAt": key.created_at,
        "expiresAt": key.expires_at,
        "revokedAt": key.revoked_at,
    })
}

fn print_table(rows: &[Value]) -> Outcome {
    const FIELDS: [&str; 6] = [
        "keyId",
        "partnerId",
        "userId",
        "status",
        "expiresAt",
        "name",
    ];
    let heading = ["KEY", "PARTNER", "USER", "STATUS", "EXPIRES", "NAME"].map(String::from);
    let cell = |row: &Value, field: &str| {
        let text = match row["provisions"].as_str() {
            Some(tenant) if field == "userId" => &format!("(provisions {tenant})"),
            _ => row[field].as_str().unwrap_or("-"),
        };
        text.replace(char::is_control, "\u{fffd}")
    };
    let lines: Vec<_> = [heading]
        .into_iter()
        .chain(rows.iter().map(|row| FIELDS.map(|it| cell(row, it))))
        .collect();
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let widths: Vec<_> = (0..FIELDS.len()).filter_map(width).collect();
    lines.iter().try_for_each(|line| {
        let cells = line
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:width$}  "));
        print(cells.collect::<String>().trim_end())
    })
}
