//! Reads what it takes to say why checks are denied.

use std::sync::Arc;

use super::check::{Check, kind_of};
use super::past::retrospect;
use super::visibility::visible_objects;
use crate::access::{Authority, Candidate, Denial, Denied, Principal, Resource, Visible};
use crate::model::{Action, AnyId, Kind, Map, Object, Result, Set, Timestamp};
use crate::store::Reader;

type Case<'a> = ((&'a Check, &'a Principal), &'a Action);

/// In the order of `cases`, in the same number of statements for any number of them.
pub(super) async fn explain(
    reader: &Reader,
    caller: &Authority,
    cases: &[Case<'_>],
    now: Timestamp,
) -> Result<Vec<Denial>> {
    let mut wanted: Map<Kind, Set<AnyId>> = Map::default();
    let mut want = |kind, id| wanted.entry(kind).or_default().insert(id);
    let principals = Map::from_iter(cases.iter().map(|((_, it), _)| (&it.user, *it)));
    let mut roles = Set::default();
    for principal in principals.values() {
        want(Kind::User, principal.user.cast());
        for assignment in &principal.assignments {
            roles.insert(assignment.role.clone());
            want(Kind::Role, assignment.role.cast());
            assignment
                .via
                .iter()
                .for_each(|it| _ = want(Kind::UserGroup, it.cast()));
        }
    }
    let mut asked: Map<Kind, Vec<AnyId>> = Map::default();
    for ((check, _), _) in cases {
        let kind = kind_of(reader, check.kind, &check.id);
        want(kind, check.id.clone());
        asked.entry(kind).or_default().push(check.id.clone());
    }
    let mut resources: Map<(Kind, AnyId), Arc<Resource>> = Map::default();
    for (kind, ids) in asked {
        let found = reader.resources(kind, &ids).await?.into_iter();
        resources.extend(found.map(|(id, it)| ((kind, id), it)));
    }
    let mut visible: Map<(Kind, AnyId), Visible<Object>> = Map::default();
    for (kind, ids) in wanted {
        let found = visible_objects(reader, caller, kind, &Vec::from_iter(ids)).await?;
        visible.extend(found.into_iter().map(|(id, it)| ((kind, id), it)));
    }
    let policies = reader.policies(&Vec::from_iter(roles)).await?;
    let disabled = principals.values().filter(|it| !it.enabled);
    let disabled = Vec::from_iter(disabled.map(|it| it.user.cast()));
    let suspensions = reader.suspensions(&disabled).await?;
    let past = retrospect(reader, caller).await?;

    let views_client = |tenant| match &past {
        Some(past) => past.knows_all_in(Kind::Client, tenant),
        None => caller.view(Kind::Client).tenants.contains(tenant),
    };
    let mut denials = Vec::with_capacity(cases.len());
    for ((check, principal), action) in cases {
        let key = (kind_of(reader, check.kind, &check.id), check.id.clone());
        let resource = resources.get(&key).filter(|_| visible.contains_key(&key));
        let candidates = principal.assignments.iter().filter_map(|assignment| {
            let group = assignment.via.as_ref();
            Some(Candidate {
                assignment,
                policy: policies.get(&assignment.role)?,
                role: visible.get(&(Kind::Role, assignment.role.cast()))?,
                group: group.and_then(|it| visible.get(&(Kind::UserGroup, it.cast()))),
            })
        });
        let owners_of_roles = caller.with_partner(&principal.home);
        denials.push(
            caller.explain(&Denied {
                principal,
                user: visible.get(&(Kind::User, principal.user.cast())),
                is_suspended: suspensions.contains_key(&principal.user.cast()),
                action,
                resource: resource.map(AsRef::as_ref),
                views_home: views_client(&principal.home),
                views_tenant_of_resource: resource.is_some_and(|it| views_client(&it.tenant)),
                audits_all_roles: past
                    .as_ref()
                    .is_none_or(|it| it.knows_whole(&[Kind::Role], &owners_of_roles)),
                candidates: candidates.collect(),
                now,
            }),
        );
    }
    Ok(denials)
}
