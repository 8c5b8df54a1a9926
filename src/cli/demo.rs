//! The sample partner that `serve --demo` starts with.

use std::net::SocketAddr;

use super::failure::{Failure, Outcome};
use super::output::print;
use crate::service::{Directory, NewPartner, Service};

const SAMPLE: &[u8] = include_bytes!("sample_directory.json");

/// A third client with a few roles to look at. It changes nobody's access in the other two.
const SHOWCASE: &[u8] = include_bytes!("sample_roles.json");

const REQUEST: &str = r#"{"query": "mutation { createRole(tenantId: \"client_8\", input: {name: \"Lab Support\", users: [{id: \"USR0000000014\"}], devices: [{id: \"ad0a218d-7512-435c-9b58-614470ee8658\"}], credentialSets: [{uniqueId: \"GxGJJk65Vr6mGUTx8uGBgMNx\"}], permissions: [{id: 6}]}) { id name users { loginName } devices { generalInfo { hostName } } credentialSets { name } permissions { name actions } } }"}"#;

/// Loads the sample, and returns the secret of a key for its administrator.
pub async fn populate(service: &Service) -> Result<String, Failure> {
    let (operator, directory) = (service.operator(), Directory::parse(SAMPLE)?);
    let (partner, user) = (
        directory.partner().clone(),
        NewPartner::ADMINISTRATOR.into(),
    );
    operator.import(directory, false, &|_| {}).await?;
    operator
        .import(Directory::parse(SHOWCASE)?, false, &|_| {})
        .await?;
    let key = operator
        .create_key(&partner, &user, Some("Demo".to_owned()), None)
        .await?;
    Ok(key.secret)
}

pub fn welcome(address: SocketAddr, secret: &str, has_console: bool) -> Outcome {
    let console = match has_console {
        true => format!("Console:   http://{address}/console/demo?key={secret}\n"),
        false => String::new(),
    };
    print(format_args!(
        "Rolegraph demo with the sample partner msp_6. Its data is gone when you stop it.\n\n\
         {console}\
         GraphiQL:  http://{address}/graphiql\n\
         Key:       {secret}\n\n\
         curl http://{address}/graphql -H 'Authorization: Bearer {secret}' \
         -H 'Content-Type: application/json' -d '{REQUEST}'\n"
    ))
}
