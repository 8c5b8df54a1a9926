//! The caller's own access, which takes no right. Each answer comes from a snapshot, and so is never
//! kept for another request.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Criterion, Filter, Session, check_search};
use crate::access::Authority;
use crate::model::paging::{Paging, Slice};
use crate::model::{Action, AnyId, Id, Kind, Map, Result, Role, Set, Timestamp, Versioned};
use crate::store::Reader;

/// One way in which the caller holds a role now.
pub(crate) struct OwnGrant {
    pub role: Id<Role>,
    pub role_name: String,
    /// The group that the role is given to, unless it is given to the caller.
    pub group_name: Option<String>,
    pub expires_at: Option<Timestamp>,
    pub actions: BTreeSet<Action>,
    pub reaches_partner: bool,
    pub all_devices: bool,
    pub all_credentials: bool,
}

/// A client, device or credential set on which the caller may do something.
pub(crate) struct OwnResource {
    pub id: AnyId,
    pub name: Option<String>,
    pub client_name: String,
    pub grants: Vec<Arc<OwnGrant>>,
}

impl Session {
    /// By the role's name.
    pub(crate) async fn own_grants(&self) -> Result<Vec<Arc<OwnGrant>>> {
        let (reader, caller) = self.snapshot().await?;
        Ok(by_name(grants(&reader, &caller).await?))
    }

    /// `search` looks at names alone, or it would tell what the other fields hold.
    pub(crate) async fn own_resources(
        &self,
        kind: Kind,
        role: Option<&Id<Role>>,
        search: Option<&str>,
        paging: &Paging,
    ) -> Result<Slice<OwnResource>> {
        search.map(check_search).transpose()?;
        let (reader, caller) = self.snapshot().await?;
        let criteria = [Criterion::In(caller.own_reach(kind, role))]
            .into_iter()
            .chain(search.map(|it| Criterion::NameContains(it.to_owned())));
        let filter = Filter::new(kind, criteria);
        let page = reader.lists().slice(&filter, paging).await?;
        let ids = Vec::from_iter(page.items().map(|it| it.id()));
        let placed = reader.resources(kind, &ids).await?;
        // A role that reaches a device also reaches its client.
        let clients = page.items().map(|it| it.owner().cast()).collect();
        let clients = names(&reader, Kind::Client, clients).await?;
        let grants = grants(&reader, &caller).await?;
        Ok(page.filter_map(|object| {
            let reached = caller.name_reached(&object, placed.get(&object.id())?)?;
            let through = reached.through.iter().filter_map(|it| grants.get(*it));
            Some(OwnResource {
                id: reached.id,
                name: Some(reached.name).filter(|it| !it.is_empty()),
                client_name: clients.get(&object.owner().cast())?.clone(),
                grants: by_name(through.cloned().collect()),
            })
        }))
    }
}

/// In the order of [`Authority::own_assignments`].
async fn grants(reader: &Reader, caller: &Authority) -> Result<Vec<Arc<OwnGrant>>> {
    let held = caller.own_assignments();
    let roles = held.iter().map(|it| it.assignment.role.cast()).collect();
    let roles = names(reader, Kind::Role, roles).await?;
    let groups = held.iter().filter_map(|it| it.assignment.via.as_ref());
    let groups = groups.map(Id::cast).collect();
    let groups = names(reader, Kind::UserGroup, groups).await?;
    let name = |names: &Map<AnyId, String>, id: AnyId| names.get(&id).cloned().unwrap_or_default();
    let grants = held.into_iter().map(|held| OwnGrant {
        role_name: name(&roles, held.assignment.role.cast()),
        role: held.assignment.role,
        group_name: held.assignment.via.map(|it| name(&groups, it.cast())),
        expires_at: held.assignment.expires_at,
        actions: held.actions,
        reaches_partner: held.reaches_partner,
        all_devices: held.all_devices,
        all_credentials: held.all_credentials,
    });
    Ok(grants.map(Arc::new).collect())
}

fn by_name(mut grants: Vec<Arc<OwnGrant>>) -> Vec<Arc<OwnGrant>> {
    grants.sort_by_cached_key(|it| {
        let name = it.role_name.to_lowercase();
        (name, it.role.clone(), it.group_name.clone())
    });
    grants
}

async fn names(reader: &Reader, kind: Kind, ids: Set<AnyId>) -> Result<Map<AnyId, String>> {
    let objects = reader.versioned(kind, &Vec::from_iter(ids)).await?;
    let name = |it: &Versioned| (it.id(), it.name().to_owned());
    Ok(objects.values().map(name).collect())
}
