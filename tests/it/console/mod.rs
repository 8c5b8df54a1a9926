//! The console over HTTP. `tests/clients` goes through it in a browser.

mod asking;
mod forms;
mod repeats;
mod roles;
mod selected;
mod session;
mod sign_in_again;

use reqwest::header::HeaderMap;
use reqwest::{Client, Method, RequestBuilder, redirect};

use crate::support::Actor;

#[derive(Clone)]
pub struct Browser {
    pub url: String,
    pub cookie: String,
    pub token: String,
    client: Client,
}

pub struct Page {
    pub status: u16,
    pub headers: HeaderMap,
    pub html: String,
}

impl Browser {
    pub fn at(url: &str) -> Self {
        let client = Client::builder().no_proxy().tls_built_in_root_certs(false);
        Self {
            url: url.to_owned(),
            cookie: String::new(),
            token: String::new(),
            client: client.redirect(redirect::Policy::none()).build().unwrap(),
        }
    }

    /// It has no session if the key is refused.
    pub async fn of(actor: &Actor) -> Self {
        let mut browser = Self::at(&actor.url);
        let answer = browser.post("sign-in", &[("key", &actor.secret)]).await;
        if answer.status == 303 {
            browser.cookie = answer.cookie();
            browser.token = browser.get("check").await.field("token");
        }
        browser
    }

    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let request = self.client.request(method, format!("{}{path}", self.url));
        request.header("cookie", &self.cookie)
    }

    pub async fn get(&self, path: &str) -> Page {
        Page::of(self.request(Method::GET, &format!("/console/{path}"))).await
    }

    /// Opens where an answer leads, with the cookies that it set.
    pub async fn follow(&self, answer: &Page) -> Page {
        assert_eq!(answer.status, 303, "{}", answer.html);
        let set = answer.headers.get_all("set-cookie").iter();
        let set = set.map(|it| it.to_str().unwrap().split(';').next().unwrap());
        let request = self.request(Method::GET, answer.header("location"));
        Page::of(set.fold(request, |request, it| request.header("cookie", it))).await
    }

    pub fn form(&self, path: &str, fields: &[(&str, &str)]) -> RequestBuilder {
        let fields = [fields, &[("token", self.token.as_str())]].concat();
        self.request(Method::POST, &format!("/console/{path}"))
            .form(&fields)
    }

    pub async fn post(&self, path: &str, fields: &[(&str, &str)]) -> Page {
        Page::of(self.form(path, fields)).await
    }

    /// Posts a form, and confirms its review if it gets one.
    pub async fn save(&self, path: &str, fields: &[(&str, &str)]) -> Page {
        let page = self.post(path, fields).await;
        if !page.html.contains(r#"name="reviewed""#) {
            return page;
        }
        let digest = page.field("reviewed");
        self.post(
            path,
            &[fields, &[("step", "save"), ("reviewed", digest.as_str())]].concat(),
        )
        .await
    }
}

impl Page {
    pub async fn of(request: RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        Self {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            html: response.text().await.unwrap(),
        }
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    /// The first that it sets.
    pub fn cookie(&self) -> String {
        self.header("set-cookie")
            .split(';')
            .next()
            .unwrap()
            .to_owned()
    }

    /// The value of a hidden field.
    pub fn field(&self, name: &str) -> String {
        let (_, rest) = self
            .html
            .split_once(&format!(r#"name="{name}" value=""#))
            .unwrap();
        rest.split('"').next().unwrap().to_owned()
    }

    /// The pages of the console that it links to.
    pub fn links(&self) -> Vec<String> {
        let links = self.html.split(r#"href="/console/"#).skip(1);
        let links = links.map(|it| it.split('"').next().unwrap().replace("&amp;", "&"));
        links.filter(|it| !it.starts_with("assets/")).collect()
    }
}
