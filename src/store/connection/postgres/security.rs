//! Honours or refuses each parameter that asks for security. The driver would ignore most of them.

use sea_orm::sqlx::postgres::{PgConnectOptions, PgSslMode};

use super::parameters::Parameters;
use crate::store::connection::open_error::OpenError;

/// With the values that ask for no more than what is done anyway.
const UNSUPPORTED: [(&str, &[&str]); 9] = [
    ("channel_binding", &["disable", "prefer"]),
    ("gssencmode", &["disable", "prefer"]),
    ("require_auth", &[]),
    ("requirepeer", &[]),
    // Its file could ask for anything.
    ("service", &[]),
    ("ssl_min_protocol_version", &["TLSv1", "TLSv1.1", "TLSv1.2"]),
    ("sslcertmode", &["allow"]),
    ("sslcrl", &[]),
    ("sslcrldir", &[]),
];
/// They sound like security, and ask for none.
const HARMLESS: [&str; 5] = [
    "gssdelegation",
    "gsslib",
    "ssl_max_protocol_version",
    "sslcompression",
    "sslsni",
];
/// As `sslrootcert`, it stands for the public authorities.
const SYSTEM: &str = "system";

#[derive(Clone)]
pub struct Tls {
    pub mode: PgSslMode,
    /// Each of these is a file's name, or PEM itself.
    pub authority: Option<String>,
    pub certificate: Option<String>,
    pub key: Option<String>,
}

impl Tls {
    /// Takes every parameter that is about security.
    pub fn take_from(parameters: &mut Parameters) -> Result<Self, OpenError> {
        use PgSslMode::{Allow, Disable, Prefer, Require, VerifyCa, VerifyFull};
        for (name, allowed) in UNSUPPORTED {
            let is_allowed = |value: &str| allowed.iter().any(|it| it.eq_ignore_ascii_case(value));
            if parameters.take(name).is_some_and(|it| !is_allowed(&it)) {
                return Err(refusal(match allowed {
                    [] => format!("{name} is not supported"),
                    _ => format!("{name} must be one of {}", allowed.join(", ")),
                }));
            }
        }
        for name in HARMLESS {
            parameters.take(name);
        }
        let mut authority = parameters.take("sslrootcert").or_else(default_authority);
        let is_public = authority.take_if(|it| it == SYSTEM).is_some();
        let mode = match parameters.take("sslmode") {
            Some(mode) => mode.parse().map_err(|_| {
                refusal("sslmode must be disable, allow, prefer, require, verify-ca or verify-full")
            })?,
            None if is_public => VerifyFull,
            None => Prefer,
        };
        let is_direct = parameters
            .take("sslnegotiation")
            .is_some_and(|it| it == "direct");
        let is_demanded = flag(parameters, "ssl")? | flag(parameters, "requiressl")? | is_direct;
        let mode = match mode {
            Disable | Allow | Prefer if is_demanded => Require,
            other => other,
        };
        let mode = match (mode, &authority) {
            (VerifyFull, _) => VerifyFull,
            _ if is_public => return Err(refusal("sslrootcert=system needs sslmode=verify-full")),
            // Anyone can get a certificate from a public authority, for some name.
            (VerifyCa, None) => return Err(refusal("sslmode=verify-ca needs sslrootcert")),
            (Require, Some(_)) => VerifyCa,
            (other, _) => other,
        };
        Ok(Self {
            mode,
            authority,
            certificate: parameters.take("sslcert"),
            key: parameters.take("sslkey"),
        })
    }

    pub fn apply(&self, options: PgConnectOptions) -> PgConnectOptions {
        let mut options = match &self.authority {
            Some(pem) if is_pem(pem) => options.ssl_root_cert_from_pem(pem.clone().into()),
            Some(file) => options.ssl_root_cert(file),
            // The driver would take PGSSLROOTCERT=system for a file.
            None => options.ssl_root_cert_from_pem(Vec::new()),
        };
        // The driver finds PEM in the variables by itself.
        if let Some(file) = self.certificate.as_ref().filter(|it| !is_pem(it)) {
            options = options.ssl_client_cert(file);
        }
        if let Some(file) = self.key.as_ref().filter(|it| !is_pem(it)) {
            options = options.ssl_client_key(file);
        }
        options.ssl_mode(self.mode)
    }
}

pub fn is_pem(source: &str) -> bool {
    source.trim_start().starts_with("-----BEGIN")
}

/// Where libpq looks without being told.
fn default_authority() -> Option<String> {
    let file = std::env::home_dir()?.join(".postgresql/root.crt");
    file.is_file().then(|| file.to_string_lossy().into_owned())
}

fn flag(parameters: &mut Parameters, name: &str) -> Result<bool, OpenError> {
    match parameters.take(name).map(|it| it.to_lowercase()).as_deref() {
        Some("1" | "on" | "require" | "true" | "yes") => Ok(true),
        Some("0" | "false" | "no" | "off") | None => Ok(false),
        Some(_) => Err(refusal(format!("{name} must be true or false"))),
    }
}

fn refusal(why: impl Into<String>) -> OpenError {
    OpenError::Parameter(why.into())
}
