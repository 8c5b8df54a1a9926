//! Names are judged by how they look. One that is stored stays valid, whatever it looks like.

use crate::model::{
    AnyId, Fault, Fingerprint, Kind, Object, Result, Set, TenantId, fold, is_blank, visible_form,
};
use crate::service::draft::Draft;
use crate::store::Reader;

/// The field that must not be blank, and its text.
fn required_name(object: &Object) -> Option<(&'static str, &str)> {
    match object {
        Object::ApiKey(_) => None,
        Object::Device(device) => Some(("type", &device.device_type)),
        Object::User(user) => Some(("loginName", &user.login_name)),
        _ => Some(("name", object.name())),
    }
}

pub fn check_visible(Draft { object, edits }: &mut Draft) {
    let Some((field, name)) = required_name(object) else {
        return;
    };
    let stays = || edits.stored.as_ref().and_then(required_name) == Some((field, name));
    // An empty one has been reported.
    if !name.is_empty() && is_blank(name) && !stays() {
        let message = "is required and must have a visible character";
        edits
            .faults_of_appearance()
            .add(field, Fault::Required, message);
    }
}

/// What the drafts of one write have done to names so far, so that it can be judged in batches.
#[derive(Default)]
pub struct NewNames {
    keys: Set<Fingerprint>,
    forms: Set<Fingerprint>,
    /// The stored users and roles that give up their name.
    pub renamed: Set<(Kind, AnyId)>,
}

/// Role names are unique in their tenant, and login names in the partner.
pub async fn check_unique(
    reader: &Reader,
    kind: Kind,
    drafts: &mut [Draft],
    so_far: &mut NewNames,
) -> Result<()> {
    let realm = |tenant: &TenantId| (kind == Kind::Role).then(|| tenant.clone());
    let key = |object: &Object| (realm(object.owner()), fold(object.name()));
    let newly_named = |Draft { object, edits }: &&mut Draft| {
        object.kind() == kind
            && !object.name().is_empty()
            && edits
                .stored
                .as_ref()
                .is_none_or(|it| key(it) != key(object))
    };
    let mut drafts: Vec<_> = drafts.iter_mut().filter(newly_named).collect();
    let only_tenant = match drafts.as_slice() {
        [] => return Ok(()),
        [only] if kind == Kind::Role => Some(only.object.owner()),
        _ => None,
    };
    let names: Vec<_> = drafts.iter().map(|draft| draft.object.name()).collect();
    let stored = reader.names().like(kind, &names, only_tenant).await?;

    let NewNames {
        keys,
        forms,
        renamed,
    } = so_far;
    let replacing = drafts.iter().filter(|it| it.edits.stored.is_some());
    renamed.extend(replacing.map(|it| (kind, it.object.id())));
    let own: Set<_> = drafts.iter().map(|draft| draft.object.id()).collect();
    let stays = |id: &AnyId| !own.contains(id) && !renamed.contains(&(kind, id.clone()));
    let stored = stored.into_iter().filter(|(id, ..)| stays(id));
    let stored: Set<_> = stored
        .map(|(_, tenant, form)| (realm(&tenant), form))
        .collect();
    let (field, rival) = match kind {
        Kind::Role => ("name", "another role of this tenant"),
        _ => ("loginName", "another user"),
    };
    for Draft { object, edits } in &mut drafts {
        let name = object.name();
        let form = (realm(object.owner()), visible_form(name));
        let taken = !keys.insert(Fingerprint::of(key(object))) || stored.contains(&form);
        let looks_taken = !forms.insert(Fingerprint::of(form));
        if taken {
            let message = format!("{name:?} is already used by {rival}");
            edits.violations.add(field, Fault::Taken, message);
        } else if looks_taken {
            let message =
                format!("{name:?} is already used by {rival}, but for invisible characters");
            edits
                .faults_of_appearance()
                .add(field, Fault::Taken, message);
        }
    }
    Ok(())
}
