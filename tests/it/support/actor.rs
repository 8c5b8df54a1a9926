use reqwest::{Client, Method, RequestBuilder};
use serde_json::{Value, json};

/// Someone with a key, who talks to a server over HTTP.
#[derive(Clone)]
pub struct Actor {
    pub url: String,
    pub secret: String,
    client: Client,
}

impl Actor {
    pub fn new(url: &str, secret: &str) -> Self {
        let client = Client::builder().no_proxy().tls_built_in_root_certs(false);
        Self {
            url: url.to_owned(),
            secret: secret.to_owned(),
            client: client.build().unwrap(),
        }
    }

    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.client
            .request(method, format!("{}{path}", self.url))
            .bearer_auth(&self.secret)
    }

    pub async fn ask(&self, query: &str) -> Answer {
        self.ask_with(query, json!({})).await
    }

    pub async fn ask_with(&self, query: &str, variables: Value) -> Answer {
        let body = json!({"query": query, "variables": variables});
        Answer::of(self.request(Method::POST, "/graphql").json(&body)).await
    }

    /// Its `value()` has the role's `id`, `name` and `version`.
    pub async fn create_role(&self, tenant: &str, input: Value) -> Answer {
        let query = "mutation($tenant: ID!, $input: CreateRoleInput!) {
            createRole(tenantId: $tenant, input: $input) { id name version }
        }";
        self.ask_with(query, json!({"tenant": tenant, "input": input}))
            .await
    }

    pub async fn update_role(&self, id: &str, input: Value) -> Answer {
        let query = "mutation($id: ID!, $input: UpdateRoleInput!) {
            updateRole(id: $id, input: $input) { id name version }
        }";
        self.ask_with(query, json!({"id": id, "input": input}))
            .await
    }
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub body: Value,
}

impl Answer {
    pub async fn of(request: RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        let status = response.status().as_u16();
        let text = response.text().await.unwrap();
        let body = serde_json::from_str(&text).unwrap_or_else(|_| panic!("{status}: {text}"));
        Self { status, body }
    }

    /// Panics if there are errors.
    #[track_caller]
    pub fn data(&self) -> Value {
        assert!(self.body.get("errors").is_none(), "{:#}", self.body);
        self.body["data"].clone()
    }

    /// The data of the only root field.
    #[track_caller]
    pub fn value(&self) -> Value {
        let data = self.data();
        let fields = data.as_object().unwrap();
        assert_eq!(fields.len(), 1, "{data:#}");
        fields.values().next().unwrap().clone()
    }

    #[track_caller]
    pub fn id(&self) -> String {
        self.value()["id"].as_str().unwrap().to_owned()
    }

    /// The first error's code, or `OK`.
    pub fn code(&self) -> &str {
        match self.body.get("errors") {
            Some(errors) => errors[0]["extensions"]["code"]
                .as_str()
                .unwrap_or("NO CODE"),
            None => "OK",
        }
    }

    pub fn message(&self) -> &str {
        self.body["errors"][0]["message"]
            .as_str()
            .unwrap_or_default()
    }

    /// Each as `users.1.id UNKNOWN_REFERENCE`, sorted.
    pub fn violations(&self) -> Vec<String> {
        let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
        let line = |violation: &Value| {
            let path: Vec<_> = violation["path"]
                .as_array()
                .unwrap()
                .iter()
                .map(text)
                .collect();
            format!("{} {}", path.join("."), text(&violation["code"]))
        };
        let violations = self.body["errors"][0]["extensions"]["violations"].as_array();
        let mut lines: Vec<_> = violations.into_iter().flatten().map(line).collect();
        lines.sort();
        lines
    }
}
