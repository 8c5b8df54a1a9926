//! Pages of past lists. The database cannot filter or order those, so they are gone through here.

use super::checkable::Checker;
use super::list::Objects;
use super::past::retrospect;
use super::visibility::{retain_visible, visible_objects};
use crate::access::{Authority, Resource, Selection, TenantSet, Visible};
use crate::model::collector::Collector;
use crate::model::paging::{Edge, Paging};
use crate::model::search::Search;
use crate::model::{Action, AnyId, Kind, Object, Result, Set};
use crate::store::{MAX_ROWS, Reader, Route, Scan, too_many_rows};

pub(super) async fn selected_then(
    reader: &Reader,
    caller: &Authority,
    kind: Kind,
    selection: Selection,
    search: Option<&str>,
    paging: &Paging,
) -> Result<Objects> {
    let (mut page, search) = (Collector::new(paging), Search::new(search));
    let mut scan = Scan::new(reader, kind, selection).after(page.skips_to());
    while !page.is_full()
        && let Some(objects) = scan.next().await?
    {
        let found = Vec::from_iter(objects.iter().filter(|it| search.finds(it)));
        let visible = retain_visible(reader, caller, &found).await?;
        visible
            .into_iter()
            .flatten()
            .for_each(|it| page.add(paging.edge(it)));
    }
    Ok(page.finish())
}

/// `resource` is None if it is hidden or was not there.
pub(super) async fn users_with_access_then(
    reader: &Reader,
    caller: &Authority,
    action: &Action,
    kind: Kind,
    resource: Option<&Resource>,
    search: Option<&str>,
    paging: &Paging,
) -> Result<Objects> {
    let (mut page, search) = (Collector::new(paging), Search::new(search));
    let Some(past) = retrospect(reader, caller).await? else {
        return Ok(page.finish());
    };
    let Some(resource) = resource else {
        let restricted = !past.knows_whole(&[kind], &TenantSet::everything());
        return Ok(Objects {
            restricted,
            ..page.finish()
        });
    };
    let (partner, homes) = (
        reader.partner_tenant(),
        caller.with_partner(&resource.tenant),
    );
    let users = Selection {
        tenants: homes.clone(),
        ..Selection::default()
    };
    let checker = Checker::new(reader, caller).await?;
    let mut scan = Scan::new(reader, Kind::User, users).after(page.skips_to());
    while !page.is_full()
        && let Some(users) = scan.next().await?
    {
        let mut users = Vec::from_iter(users.iter().filter(|it| search.finds(it)));
        let ids = Vec::from_iter(users.iter().map(|it| it.typed_id()));
        let (principals, now) = (reader.principals(&ids).await?, past.then.instant);
        let roles = principals.values().flat_map(|it| it.in_force(now));
        let policies = reader
            .policies(&Vec::from_iter(roles.map(|it| it.role.clone())))
            .await?;
        users.retain(|user| {
            principals.get(&user.typed_id()).is_some_and(|it| {
                let authority = Authority::new(&partner, it, &policies, now);
                authority.grants(action, resource).next().is_some()
            })
        });
        let visible = retain_visible(reader, caller, &users)
            .await?
            .into_iter()
            .flatten();
        let checkable = visible.filter(|it| checker.may_check(&Resource::of(it)));
        checkable.for_each(|it| page.add(paging.edge(it)));
    }
    let restricted = !past.knows_whole(&[Kind::User], &homes) || !checker.checks_all_in(&homes);
    Ok(Objects {
        restricted,
        ..page.finish()
    })
}

/// A page for each subject, in their order.
pub(super) async fn nested_then(
    reader: &Reader,
    caller: &Authority,
    route: Route,
    subjects: &[AnyId],
    search: Option<&str>,
    paging: &Paging,
) -> Result<Vec<Objects>> {
    let lists = reader.past_lists(route, subjects).await?;
    let ids = Set::from_iter(lists.values().flatten().map(|(id, _)| id.clone()));
    if ids.len() > MAX_ROWS {
        return Err(too_many_rows(MAX_ROWS));
    }
    let mut visible = visible_objects(reader, caller, route.kind(), &Vec::from_iter(ids)).await?;
    let search = Search::new(search);
    visible.retain(|_, it| search.finds(it));
    let edge = |(id, expires_at): &(AnyId, _)| {
        let edge: Edge<Visible<Object>> = paging.edge(visible.get(id)?.clone());
        Some(Edge {
            expires_at: *expires_at,
            ..edge
        })
    };
    let page = |subject| {
        let entries = lists.get(subject).into_iter().flatten();
        paging.cut_from_all(entries.filter_map(edge).collect())
    };
    Ok(subjects.iter().map(page).collect())
}
