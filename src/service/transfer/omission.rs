//! A file never widens access by leaving a field out. For example, an inactive user stays inactive
//! if the file omits `active`, though the default is true.

use super::notes::Notes;
use super::parse::{Details, Parsed};
use crate::model::{Client, Entity, Object, Record, Relation, Role, User};
use crate::service::{Reference, RolePatch};

/// Fills in what the file leaves out and `stored` restricts.
pub fn keep_restrictions(parsed: &mut Parsed, stored: &Record, notes: &mut Notes) {
    match (&mut parsed.details, &stored.object) {
        (Details::Switch { given: false }, Object::User(_))
            if !stored.is_active_but_for_suspension() =>
        {
            if let Some(user) = User::of_mut(&mut parsed.object) {
                user.active = false;
            }
            notes.add(&stored.object, "users kept inactive", || {
                kept(r#""active": false"#, "true")
            });
        }
        (Details::Switch { given: false }, Object::Client(client)) if !client.activated => {
            if let Some(client) = Client::of_mut(&mut parsed.object) {
                client.activated = false;
            }
            notes.add(&stored.object, "clients kept deactivated", || {
                kept(r#""activated": false"#, "true")
            });
        }
        (Details::Role(patch), Object::Role(role)) => {
            keep_reach(patch, role, stored, notes);
            note_expiries(patch, stored, notes);
        }
        _ => {}
    }
}

fn keep_reach(patch: &mut RolePatch, role: &Role, stored: &Record, notes: &mut Notes) {
    if role.clients_only && patch.clients_only.is_none() {
        patch.clients_only = Some(true);
        notes.add(&stored.object, "roles kept to clients only", || {
            kept(r#""clientsOnly": true"#, "false")
        });
    }
    let excluded = stored.links.ids(Relation::ExcludedClients);
    if patch.all_clients == Some(true)
        && !excluded.is_empty()
        && !patch.lists.contains_key(&Relation::ExcludedClients)
    {
        let excluded = excluded.into_iter().map(Reference::from).collect();
        patch.lists.insert(Relation::ExcludedClients, excluded);
        notes.add(&stored.object, "roles kept their exclusions", || {
            kept(r#""excludedClients""#, "[]")
        });
    }
}

/// These are kept by every write, so they only need mentioning.
fn note_expiries(patch: &RolePatch, stored: &Record, notes: &mut Notes) {
    for (relation, references) in &patch.lists {
        for Reference { id, .. } in references.iter().filter(|it| it.expires_at.is_none()) {
            if let Some(Some(end)) = stored.links.get(*relation).get(id) {
                notes.add(&stored.object, "holders kept their expiry", || {
                    let holder = relation.target().describe(id);
                    kept(&format!(r#""expiresAt": "{end}" for {holder}"#), "null")
                });
            }
        }
    }
}

fn kept(what: &str, lifted_by: &str) -> String {
    format!("kept the stored {what}, which the file leaves out; write {lifted_by} to lift it")
}
