//! A form that arrives after its session has ended. It goes back to the browser inside a page, which
//! sends it again once the person has signed in. So the server stores nothing for a stranger.

use axum::body::{Body, HttpBody, to_bytes};
use axum::http::StatusCode;
use axum::response::Response;

use super::form_token::FormToken;
use super::response;
use crate::console::{Input, held_form_page};
use crate::http::app::App;
use crate::http::status::Rejection;

/// Anyone can send these, so only a few that are larger than this are handled at once.
const SMALL: u64 = 32 << 10;

pub async fn hold(app: &App, address: &str, body: Body) -> Result<Response, Rejection> {
    let is_large = body.size_hint().upper().is_none_or(|it| it > SMALL);
    let slot = is_large.then(|| app.admission.held_forms.enter());
    let slot = slot.transpose()?;
    let bytes = to_bytes(body, app.limits.max_body_bytes).await;
    let mut form = Input::default();
    if let Some(bytes) = bytes.ok().filter(|it| is_as_browsers_encode(it)) {
        form.read(&bytes)?;
    }
    let Some(token) = FormToken::without_proof(form.text("token")) else {
        return Ok(response::sign_in(app, "", None));
    };
    form.set("token", &token);
    let page = held_form_page(address, &form);
    Ok(response::page(StatusCode::UNAUTHORIZED, page, slot))
}

/// Other bytes could grow sixfold as HTML.
fn is_as_browsers_encode(form: &[u8]) -> bool {
    form.iter()
        .all(|it| it.is_ascii_alphanumeric() || b"*-._+%&=".contains(it))
}
