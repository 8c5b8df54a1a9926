//! Reads a URL in libpq's form, which may name several hosts, and the `PG…` variables behind it.

use percent_encoding::percent_decode_str;

use crate::store::connection::open_error::OpenError;

/// Those that the driver would not read, or not as a list.
const VARIABLES: [(&str, &str); 19] = [
    ("channel_binding", "PGCHANNELBINDING"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("gssencmode", "PGGSSENCMODE"),
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("port", "PGPORT"),
    ("require_auth", "PGREQUIREAUTH"),
    ("requirepeer", "PGREQUIREPEER"),
    ("requiressl", "PGREQUIRESSL"),
    ("service", "PGSERVICE"),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
    ("sslcert", "PGSSLCERT"),
    ("sslcertmode", "PGSSLCERTMODE"),
    ("sslcrl", "PGSSLCRL"),
    ("sslcrldir", "PGSSLCRLDIR"),
    ("sslkey", "PGSSLKEY"),
    ("sslmode", "PGSSLMODE"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
];

/// An unknown name with one of these is a misspelling, or another driver's way to ask for security.
const SUSPECT: [&str; 11] = [
    "auth", "binding", "cert", "crypt", "gss", "require", "secur", "ssl", "tls", "trust", "verif",
];

/// By libpq's names. Of several with one name, the last counts.
pub struct Parameters(Vec<(String, String)>);

impl Parameters {
    pub fn read(url: &str) -> Result<Self, OpenError> {
        let (_, rest) = url.trim().split_once("://").ok_or(OpenError::Url)?;
        let (login, rest) = split_login(rest);
        // The driver has always dropped a fragment, but one with parameters may be meant as libpq reads it.
        let rest = rest
            .split_once('#')
            .filter(|(_, it)| !it.contains('='))
            .map_or(rest, |(it, _)| it);
        let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (hosts, database) = rest.split_once('/').unwrap_or((rest, ""));
        let (user, password) = login.split_once(':').unwrap_or((login, ""));
        let (hosts, ports): (Vec<_>, Vec<_>) = hosts.split(',').map(host_and_port).unzip();
        let ports = Some(ports).filter(|all| all.iter().any(|it| !it.is_empty()));

        let mut parameters = Self(Vec::new());
        for (name, variable) in VARIABLES {
            parameters.add(name, &std::env::var(variable).unwrap_or_default());
        }
        for (name, value) in [
            ("user", user),
            ("password", password),
            ("host", &hosts.join(",")),
            ("port", &ports.unwrap_or_default().join(",")),
            ("dbname", database.trim_start_matches('/')),
        ] {
            let value = percent_decode_str(value).decode_utf8();
            parameters.add(name, &value.map_err(|_| OpenError::Url)?);
        }
        for pair in query.split('&') {
            let Some((name, value)) = form_urlencoded::parse(pair.as_bytes()).next() else {
                continue;
            };
            let name = standard_name(&name);
            if name != "password" && hides_a_parameter(&value) {
                return Err(OpenError::Parameter(
                    "parameters must be joined by &".to_owned(),
                ));
            }
            match (name, &*value) {
                ("ssl", "") => parameters.add(name, "true"),
                (_, "") if name == "sslmode" || !pair.contains('=') && is_suspect(name) => {
                    return Err(OpenError::Parameter(format!(
                        "{} has no value",
                        shown(name)
                    )));
                }
                _ => parameters.add(name, &value),
            }
        }
        Ok(parameters)
    }

    pub fn take(&mut self, name: &str) -> Option<String> {
        let all = self.0.extract_if(.., |(other, _)| other == name);
        all.last().map(|(_, it)| it)
    }

    pub fn take_list(&mut self, name: &str) -> Vec<String> {
        let list = self.take(name);
        let items = list.iter().flat_map(|it| it.split(','));
        items.map(|it| it.trim().to_owned()).collect()
    }

    pub fn rest(self) -> Vec<(String, String)> {
        self.0
    }

    fn add(&mut self, name: &str, value: &str) {
        if !value.is_empty() {
            self.0.push((name.to_owned(), value.to_owned()));
        }
    }
}

/// For a parameter that nothing reads.
pub fn refuse_if_suspect(name: &str) -> Result<(), OpenError> {
    let why = || format!("{} is not supported, and may ask for security", shown(name));
    match is_suspect(name) {
        true => Err(OpenError::Parameter(why())),
        false => Ok(()),
    }
}

/// What does not look like a name may be part of a password.
pub fn shown(name: &str) -> &str {
    if is_name(name) { name } else { "a parameter" }
}

fn is_name(text: &str) -> bool {
    text.bytes()
        .all(|it| it.is_ascii_alphanumeric() || b"_-.[]".contains(&it))
}

fn is_suspect(name: &str) -> bool {
    let name = name.to_lowercase();
    SUSPECT.iter().any(|it| name.contains(it))
}

/// As when a second `?`, or a `;`, stands for an `&`.
fn hides_a_parameter(value: &str) -> bool {
    let mut pairs = value
        .split(['?', ';'])
        .skip(1)
        .filter_map(|it| it.split_once('='));
    pairs.any(|(name, _)| is_suspect(name))
}

/// As for libpq, a password may hold a `?`. But in `host?user=a@b` the `@` is a parameter's.
fn split_login(url: &str) -> (&str, &str) {
    let starts_query = |at: &usize| {
        url[at + 1..]
            .split_once('=')
            .is_some_and(|(it, _)| is_name(it))
    };
    let query = url.match_indices('?').map(|(at, _)| at).find(starts_query);
    let end = query
        .into_iter()
        .chain(url.find('/'))
        .min()
        .unwrap_or(url.len());
    url[..end]
        .rfind('@')
        .map_or(("", url), |at| (&url[..at], &url[at + 1..]))
}

fn host_and_port(address: &str) -> (&str, &str) {
    match address.strip_prefix('[').and_then(|it| it.split_once(']')) {
        Some((host, port)) => (host, port.strip_prefix(':').unwrap_or(port)),
        None => address.split_once(':').unwrap_or((address, "")),
    }
}

/// The driver has second names for these.
fn standard_name(name: &str) -> &str {
    match name {
        "ssl-mode" => "sslmode",
        "ssl-root-cert" | "ssl-ca" => "sslrootcert",
        "ssl-cert" => "sslcert",
        "ssl-key" => "sslkey",
        other => other,
    }
}
