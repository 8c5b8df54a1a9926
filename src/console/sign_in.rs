//! The pages for someone who is not signed in. They show nothing of any partner.

use maud::{Markup, html};
use reqwest::Url;

use super::frame::{brand, document};
use super::input::Input;
use super::words::sentence;
use crate::model::Error;

/// Where a sign-in ends that was only for a form that waits in another tab.
pub const SIGNED_IN: &str = "/console/signed-in";

pub fn sign_in_page(providers: &[&str], next: &str, problem: Option<&Error>) -> String {
    let key_form = html! {
        form method="post" action="/console/sign-in" {
            input type="hidden" name="next" value=(next);
            div.field {
                label for="key" { "Key" }
                input #key name="key" type="password" autocomplete="off" required aria-describedby="key-hint";
                p.hint #key-hint { "It starts with rg_. Your administrator can issue one." }
            }
            button.primary[providers.is_empty()] { "Sign in" }
        }
    };
    let body = html! {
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
    };
    lone_page("Sign in", body)
}

/// For someone whom their provider accepts. It does not say whether they are unknown or switched
/// off, or one client's provider could find out who else exists.
pub fn no_account_page(issuer: &str, name: &str, next: &str) -> String {
    let body = html! {
        p.notice.bad role="alert" {
            (label(issuer, &[issuer])) " signed you in as " bdi { (name) }
            ", but here that account does not exist or is switched off."
        }
        p { "Ask your administrator to add you or to switch you on, and tell them that name. Until then, signing in again will not help." }
        form method="post" action="/console/sign-in" {
            input type="hidden" name="next" value=(next);
            input type="hidden" name="provider" value=(issuer);
            button name="account" value="another" { "Use another account" }
        }
        p { a href=(next) { "Back to the sign-in page" } }
    };
    lone_page("You have no access", body)
}

/// Signing in takes another tab, so that this one keeps the form however that goes, and so that no
/// key stays in this tab's history.
pub fn held_form_page(address: &str, form: &Input) -> String {
    let body = html! {
        p.notice.warning role="alert" { "Nothing was saved. What you entered is kept for as long as this tab is open." }
        p { "Sign in again in a new tab. Then continue here, check your form and send it again." }
        form #held-form method="post" action=(address) {
            (hidden_fields(form))
            p { a.button.primary href=(SIGNED_IN) target="_blank" { "Sign in again" } }
            button { "Continue to my form" }
        }
    };
    lone_page("Your session has ended", body)
}

pub fn signed_in_page() -> String {
    let body = html! {
        p #signed-in-again { "Close this tab, and continue in the one that has your form." }
        p { a href="/console" { "Open the console" } }
    };
    lone_page("You are signed in", body)
}

/// For a request that was refused before any page was made.
pub fn bare_error_page(error: &Error) -> String {
    let body = html! {
        p.notice.bad role="alert" { (sentence(&error.to_string())) }
        p { a href="/console" { "Back to the console" } }
    };
    lone_page("That did not work", body)
}

pub fn hidden_fields(form: &Input) -> Markup {
    html! { @for (name, value) in form.pairs() { input type="hidden" name=(name) value=(value); } }
}

fn lone_page(title: &str, body: Markup) -> String {
    let body = html! { main.lone { p.brand { (brand()) } h1 { (title) } (body) } };
    document(title, body)
}

/// Its host, unless another provider has the same.
fn label(issuer: &str, all: &[&str]) -> String {
    let host = |it: &str| Url::parse(it).ok().map(|url| url.authority().to_owned());
    let is_unique = all.iter().filter(|it| host(it) == host(issuer)).count() == 1;
    host(issuer)
        .filter(|_| is_unique)
        .unwrap_or_else(|| issuer.to_owned())
}
