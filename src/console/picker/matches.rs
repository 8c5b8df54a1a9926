//! Finds a page of what a picker offers. It reads on past whatever is chosen already or may not be used.

use super::choice::{Choice, Context};
use crate::access::{Right, Selection, TenantSet, Visible};
use crate::console::call::Call;
use crate::console::paging::{BY_NAME, first};
use crate::console::partial::Gap;
use crate::model::cursor::{Position, bad_cursor};
use crate::model::paging::{Edge, Paging};
use crate::model::{Entity, Kind, Object, Relation, Result, Role, Scope, Set, TenantId, limits};
use crate::service::{Criterion, Deed, Entry, Filter, Objects, Session};

/// The most that "Choose all" takes.
pub const MOST_AT_ONCE: usize = limits::PAGE_SIZE;
/// How many candidates are put to the guards together, and how many in one request.
const JUDGED_AT_ONCE: usize = 200;
const MOST_JUDGED: usize = 2_000;
/// With more chosen clients than this, a search is not narrowed to them.
const NARROWING_CLIENTS: usize = 50;

type Candidates = Vec<Edge<Visible<Object>>>;

#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub choice: Choice,
    pub context: &'a Context,
    pub search: Option<&'a str>,
    pub after: Option<&'a str>,
    pub size: usize,
    /// The values that are chosen already.
    pub skipped: &'a Set<String>,
}

#[derive(Default)]
pub struct Matches {
    pub objects: Vec<Visible<Object>>,
    /// The first of the next page, which may be a namesake of the last of this one.
    pub following: Option<Visible<Object>>,
    pub next: Option<Position>,
    /// With the skipped ones. None if not all have been judged.
    pub total: Option<usize>,
    /// Whether some were left out because the caller may not use them.
    pub withholds: bool,
    pub gap: Option<Gap>,
}

impl Call<'_> {
    /// A date that cannot be read is told of at its own field.
    pub(super) async fn picking_session(&self) -> Session {
        let then = self.session_at().await;
        then.unwrap_or_else(|_| self.session.clone())
    }

    pub(super) async fn picker_matches(&self, wanted: Wanted<'_>) -> Result<Matches> {
        let Wanted { choice, size, .. } = wanted;
        let session = match choice {
            Choice::Person | Choice::Resource => self.picking_session().await,
            _ => self.session.clone(),
        };
        let is_judged = matches!(choice, Choice::Groups(_) | Choice::RoleToGive);
        let mut start = wanted.after.map(|it| place_of(choice, it)).transpose()?;
        let (mut matches, mut found) = (Matches::default(), Candidates::new());
        let (mut total, mut judged) = ((!is_judged || start.is_none()).then_some(0), 0);
        for kind in choice.kinds() {
            let after = start.take_if(|it| it.0 == kind).map(|it| it.1);
            let mut paging = Paging {
                after,
                ..first(0, BY_NAME)
            };
            paging.wants.total = !is_judged;
            loop {
                // The kinds before the cursor's, and those after a full page, are only counted.
                let is_read = start.is_none() && found.len() <= size;
                paging.first = Some(match (is_read, is_judged) {
                    (false, _) => 0,
                    (true, true) => JUDGED_AT_ONCE,
                    (true, false) => (size + 1 + wanted.skipped.len()).min(MOST_AT_ONCE),
                });
                let page = self.candidates(&session, kind, wanted, &paging).await?;
                let fitting = self.fitting_candidates(wanted, page.edges).await?;
                let count = fitting.len();
                let usable = self.usable_candidates(choice, fitting).await?;
                matches.withholds |= usable.len() < count;
                if is_judged {
                    judged += JUDGED_AT_ONCE;
                    total = total.map(|it| it + usable.len());
                } else if paging.wants.total {
                    total = total.zip(page.total).map(|(sum, it)| sum + it as usize);
                }
                let is_new = |it: &Object| !wanted.skipped.contains(&choice.value_of(it));
                found.extend(usable.into_iter().filter(|it| is_new(&it.item)));
                let Some(end) = page.end.filter(|_| page.has_next) else {
                    break;
                };
                if found.len() > size || judged >= MOST_JUDGED {
                    (matches.next, total) = (Some(end), total.filter(|_| !is_judged));
                    break;
                }
                (paging.after, paging.wants.total) = (Some(end), false);
            }
        }
        matches.following = found.get(size).map(|it| it.item.clone());
        found.truncate(size);
        if matches.following.is_some() {
            matches.next = found.last().map(|it| it.position.clone());
        }
        Ok(Matches {
            objects: found.into_iter().map(|it| it.item).collect(),
            total,
            gap: self.picker_gap(&session, wanted).await?,
            ..matches
        })
    }

    async fn candidates(
        &self,
        session: &Session,
        kind: Kind,
        wanted: Wanted<'_>,
        paging: &Paging,
    ) -> Result<Objects> {
        let Wanted {
            choice,
            context,
            search,
            ..
        } = wanted;
        let scope = match choice {
            Choice::Person => return session.search_checkable(search, paging).await,
            Choice::Resource => {
                return session
                    .search(kind, TenantSet::everything(), search, paging)
                    .await;
            }
            Choice::RoleToGive | Choice::Entries(Relation::Permissions) => Some(context.scope),
            _ => None,
        };
        let owned = match self.candidate_homes(choice, context) {
            TenantSet::Only(listed) => Criterion::OwnedByAny(listed.iter().cloned().collect()),
            tenants => Criterion::In(Selection {
                tenants,
                ..Selection::default()
            }),
        };
        let search = search.map(|it| Criterion::Search(it.to_owned()));
        let criteria = [Some(owned), scope.map(Criterion::HasScope), search];
        let filter = Filter::new(kind, criteria.into_iter().flatten());
        session.slice(filter, paging).await
    }

    /// Leaves out the tenants that validation would refuse, as far as that is known yet.
    fn candidate_homes(&self, choice: Choice, context: &Context) -> TenantSet {
        let (tenant, own) = (&context.tenant, TenantSet::one(&context.tenant));
        match choice {
            Choice::Person | Choice::Resource => self.tenants_in_sight(),
            Choice::RoleToGive | Choice::Entries(Relation::Permissions) => {
                own.with(self.partner(), true)
            }
            Choice::Entries(list) if list.owner() == Kind::Role && tenant == self.partner() => {
                let clients = context.clients.as_ref();
                match clients.filter(|it| (1..=NARROWING_CLIENTS).contains(&it.len())) {
                    _ if list.target() == Kind::Client => TenantSet::everything(),
                    _ if list.is_assignment() && context.scope == Scope::Msp => own,
                    Some(clients) => clients
                        .iter()
                        .fold(TenantSet::default(), |all, it| all.with(it, true)),
                    None => TenantSet::everything().with(tenant, false),
                }
            }
            _ => own,
        }
    }

    async fn picker_gap(&self, session: &Session, wanted: Wanted<'_>) -> Result<Option<Gap>> {
        let Wanted {
            choice, context, ..
        } = wanted;
        let tenants = match choice {
            // Whoever may view a tenant's sets may view those that the provider shares with it.
            Choice::Entries(Relation::Permissions) => TenantSet::one(&context.tenant),
            _ => self.candidate_homes(choice, context),
        };
        let mut needs = Vec::new();
        for kind in choice.kinds() {
            if session.restricts_kind_in(kind, &tenants).await? {
                needs.push(Right::ViewAll(kind));
            }
        }
        // Which of the provider's roles reach a client is hidden with that client.
        if choice == Choice::RoleToGive && context.scope == Scope::Client {
            let client = TenantSet::one(&context.tenant);
            if session.restricts_kind_in(Kind::Client, &client).await? {
                needs.push(Right::ViewAll(Kind::Client));
            }
        }
        if choice == Choice::Person && !tenants.is_subset(&self.viewer.tenants_with(Right::Check)) {
            needs.push(Right::Check);
        }
        let is_restricted = !needs.is_empty();
        // There is only one provider, so a right over all of them would be a riddle.
        needs.retain(|it| !matches!(it, Right::ViewAll(Kind::Partner)));
        Ok(self.gap(is_restricted, &needs, &tenants))
    }

    /// A client's person can hold the client's own roles, and those of the provider that reach it.
    async fn fitting_candidates(
        &self,
        wanted: Wanted<'_>,
        mut found: Candidates,
    ) -> Result<Candidates> {
        if wanted.choice != Choice::RoleToGive || wanted.context.scope != Scope::Client {
            return Ok(found);
        }
        let client: &TenantId = &wanted.context.tenant;
        let roles = Vec::from_iter(found.iter().map(|it| it.item.clone()));
        let named = self.session.entries(Relation::Clients, &roles).await?;
        let excluded = self
            .session
            .entries(Relation::ExcludedClients, &roles)
            .await?;
        let has = |list: &[Entry]| list.iter().any(|it| it.target.owner() == client);
        let mut lists = named.iter().zip(&excluded);
        found.retain(|Edge { item: role, .. }| {
            let over_all = Role::of(role).is_some_and(|it| it.all_clients);
            let reaches =
                |(named, excluded): (&Vec<_>, &Vec<_>)| has(named) || over_all && !has(excluded);
            lists.next().is_some_and(reaches) || role.owner() == client
        });
        Ok(found)
    }

    /// Those that the guards would let the caller use in one way or another.
    async fn usable_candidates(&self, choice: Choice, mut found: Candidates) -> Result<Candidates> {
        let deeds = match choice {
            Choice::Groups(_) => vec![Deed::Assign(None)],
            Choice::RoleToGive => {
                // A temporary administrator can give a role only for a while.
                let soonest = self.session.own_expiries().await?.last().copied();
                vec![Deed::Unassign, Deed::Assign(soonest)]
            }
            _ => return Ok(found),
        };
        let mut questions = Vec::new();
        for edge in &found {
            questions.extend(deeds.iter().map(|deed| (*deed, &*edge.item)));
        }
        let verdicts = self.session.may(&questions).await?;
        let mut of_each = verdicts.chunks(deeds.len());
        found.retain(|_| of_each.next().is_some_and(|it| it.contains(&true)));
        Ok(found)
    }
}

/// A cursor names the kind that it was in.
fn place_of(choice: Choice, cursor: &str) -> Result<(Kind, Position)> {
    let read = |kind| Some((kind, Position::read("after", cursor, Some(kind)).ok()?));
    let place = choice.kinds().into_iter().find_map(read);
    place.ok_or_else(|| bad_cursor("after"))
}
