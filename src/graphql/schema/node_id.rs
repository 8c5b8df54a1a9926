//! Ids that are unique among all kinds and partners, for normalized caches.

use async_graphql::Context;
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;

use crate::graphql::context::Api;
use crate::model::{AnyId, Error, Fault, Kind, Object, Result, limits};

/// The other kinds go by their [`Kind::noun`].
const AUDIT_EVENT: &str = "audit event";
/// No id holds a control character.
const SEPARATOR: char = '\u{1f}';
/// Room for two of the longest ids, at four bytes a character, in Base64.
const MAX_NODE_ID: usize = 12 * limits::ID;

pub enum Named {
    Object(Kind, AnyId),
    AuditEvent(AnyId),
    OfAnotherPartner,
}

pub fn of_object(ctx: &Context<'_>, object: &Object) -> AnyId {
    encode(ctx, object.kind().noun(), object.id_text())
}

pub fn of_audit_event(ctx: &Context<'_>, id: &str) -> AnyId {
    encode(ctx, AUDIT_EVENT, id)
}

pub fn read(ctx: &Context<'_>, node_id: &str) -> Result<Named> {
    decode(ctx, node_id).ok_or_else(|| {
        let message = "is not a nodeId: pass an object's nodeId, and not its id";
        Error::violation("nodeId", Fault::Invalid, message)
    })
}

fn encode(ctx: &Context<'_>, kind: &str, id: &str) -> AnyId {
    let text = format!("{kind}{SEPARATOR}{}{SEPARATOR}{id}", partner(ctx));
    BASE64_URL_SAFE_NO_PAD.encode(text).into()
}

fn decode(ctx: &Context<'_>, node_id: &str) -> Option<Named> {
    let node_id = Some(node_id).filter(|it| it.len() <= MAX_NODE_ID)?;
    let bytes = BASE64_URL_SAFE_NO_PAD.decode(node_id).ok()?;
    let (kind, rest) = str::from_utf8(&bytes).ok()?.split_once(SEPARATOR)?;
    let (of_partner, id) = rest.split_once(SEPARATOR)?;
    let named = match Kind::ALL.into_iter().find(|it| it.noun() == kind) {
        Some(kind) => Named::Object(kind, id.into()),
        None if kind == AUDIT_EVENT => Named::AuditEvent(id.into()),
        None => return None,
    };
    Some(match of_partner == partner(ctx) {
        true => named,
        false => Named::OfAnotherPartner,
    })
}

fn partner<'a>(ctx: &'a Context<'a>) -> &'a str {
    Api(ctx).state().map_or("", |it| it.partner.as_str())
}
