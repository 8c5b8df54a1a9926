//! A line of a transcript: what a release was asked, and what it answered.

use std::collections::BTreeMap;

use reqwest::Method;
use serde::Deserialize;
use serde_json::Value;

use super::difference::{assert_same, assert_same_csv};
use super::recording::Recording;
use crate::console::{Browser, Page};

#[derive(Deserialize)]
#[serde(untagged)]
pub enum Exchange {
    Request(Request),
    Page {
        caller: String,
        page: String,
        status: u16,
        shows: Vec<String>,
    },
    Download {
        caller: String,
        page: String,
        csv: String,
    },
    Form {
        caller: String,
        page: String,
        fields: BTreeMap<String, String>,
        status: u16,
    },
    CsvCommand {
        arguments: Vec<String>,
        csv: String,
    },
    JsonCommand {
        arguments: Vec<String>,
        json: Value,
    },
}

/// To GraphQL, REST or SCIM.
#[derive(Deserialize)]
pub struct Request {
    caller: String,
    method: String,
    path: String,
    body: Option<Value>,
    status: u16,
    answer: Value,
}

impl Exchange {
    /// Asks today's code, and expects the recorded answer.
    pub async fn replay(&self, recording: &Recording, place: &str) {
        let run = |arguments: &[String]| {
            let arguments = Vec::from_iter(arguments.iter().map(String::as_str));
            let run = recording.app.database.run(&arguments);
            assert!(run.succeeded, "{place}: {}", run.stderr);
            run.stdout
        };
        match self {
            Self::Request(request) => request.replay(recording, place).await,
            Self::Page {
                caller,
                page,
                status,
                shows,
            } => {
                let now = recording.browser(caller).get(page).await;
                assert_eq!(now.status, *status, "{place}: {}", now.html);
                for text in shows {
                    assert!(now.html.contains(text), "{place}: {text:?} is not shown");
                }
            }
            Self::Download { caller, page, csv } => {
                let path = format!("/console/{page}");
                let request = recording.browser(caller).request(Method::GET, &path);
                // As bytes, since reading it as text drops the byte-order mark.
                let bytes = request.send().await.unwrap().bytes().await.unwrap();
                assert_same_csv(csv, str::from_utf8(&bytes).unwrap(), place);
            }
            Self::Form {
                caller,
                page,
                fields,
                status,
            } => {
                let now = submit(recording.browser(caller), page, fields).await;
                assert_eq!(now.status, *status, "{place}: {}", now.html);
            }
            Self::CsvCommand { arguments, csv } => assert_same_csv(csv, &run(arguments), place),
            Self::JsonCommand { arguments, json } => {
                assert_same(json, &run(arguments).parse().unwrap(), place);
            }
        }
    }
}

impl Request {
    async fn replay(&self, recording: &Recording, place: &str) {
        let actor = recording.actor(&self.caller);
        let mut request = actor.request(self.method.parse().unwrap(), &self.path);
        if let Some(body) = &self.body {
            request = request.json(body);
        }
        let response = request.send().await.unwrap();
        let status = response.status().as_u16();
        // SCIM's links are recorded without the server's address.
        let answer = match &*response.text().await.unwrap().replace(&actor.url, "") {
            "" => Value::Null,
            text => serde_json::from_str(text).unwrap_or_else(|_| text.into()),
        };
        assert_eq!(status, self.status, "{place}: {answer}");
        if self.answer.get("errors").is_none() {
            assert_eq!(answer.get("errors"), None, "{place}");
        }
        assert_same(&self.answer, &answer, place);
    }
}

async fn submit(mut browser: Browser, page: &str, fields: &BTreeMap<String, String>) -> Page {
    browser.token = browser.get("check").await.field("token");
    let fields = fields.iter().map(|(name, value)| (&**name, &**value));
    browser.post(page, &Vec::from_iter(fields)).await
}
