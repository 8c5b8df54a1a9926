//! The pages for someone who is not signed in. They show nothing of any partner.

use maud::html;
use reqwest::Url;

use super::frame::{brand, document};
use super::words::sentence;
use crate::model::Error;

pub fn sign_in_page(providers: &[&str], next: &str, problem: Option<&Error>) -> String {
    let key_form = html! {
        form method="post" action="/console/sign-in" {
            input type="hidden" name="next" value=(next);
            div.field {
                label for="key" { "Key" }
                input #key name="key" type="password" autocomplete="off" required aria-describedby="key-hint";
                p.hint #key-hint { "It starts with rg_. Your provider's administrator can issue one." }
            }
            button.primary[providers.is_empty()] { "Sign in" }
        }
    };
    let body = html! {
        main.lone {
            p.brand { (brand()) }
            h1 { "Sign in" }
            @if let Some(error) = problem { p.notice.bad role="alert" { (sentence(&error.to_string())) } }
            @if providers.is_empty() {
                (key_form)
            } @else {
                form method="post" action="/console/sign-in" {
                    input type="hidden" name="next" value=(next);
                    @for issuer in providers {
                        button.primary name="provider" value=(issuer) { "Sign in with " (label(issuer, providers)) }
                    }
                }
                details { summary { "My organization is not listed" } (key_form) }
            }
        }
    };
    document("Sign in", body)
}

/// For a request that was refused before any page was made.
pub fn bare_error_page(error: &Error) -> String {
    let body = html! {
        main.lone {
            p.brand { (brand()) }
            h1 { "That did not work" }
            p.notice.bad role="alert" { (sentence(&error.to_string())) }
            p { a href="/console" { "Back to the console" } }
        }
    };
    document("That did not work", body)
}

/// Its host, unless another provider has the same.
fn label(issuer: &str, all: &[&str]) -> String {
    let host = |it: &str| Url::parse(it).ok().map(|url| url.authority().to_owned());
    let is_unique = all.iter().filter(|it| host(it) == host(issuer)).count() == 1;
    host(issuer)
        .filter(|_| is_unique)
        .unwrap_or_else(|| issuer.to_owned())
}
