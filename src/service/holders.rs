//! Who holds a role now, and which roles a user holds now.

use std::sync::Arc;

use super::list::Objects;
use super::visibility::retain_visible;
use super::{Listing, Session};
use crate::access::Visible;
use crate::model::paging::Paging;
use crate::model::search::Search;
use crate::model::{
    AnyId, Client, Entity, Id, Kind, Map, Object, PageRequest, Relation, Result, Set, Versioned,
};

type Users = Arc<[Visible<Object>]>;

/// A role's holders, as its direct users and the members of each of its groups. Roles that share
/// a large group share one copy of it.
#[derive(Clone)]
pub struct Holders(Vec<Users>);

impl Holders {
    /// How many entries [`Holders::page`] goes through.
    pub fn entries(&self) -> usize {
        self.0.iter().map(|users| users.len()).sum()
    }

    pub fn page(&self, request: &PageRequest) -> Listing {
        Listing::of(self.slice(None, &Paging::forwards(request, true)))
    }

    pub(crate) fn slice(&self, search: Option<&str>, paging: &Paging) -> Objects {
        let users = self.0.iter().flat_map(|users| users.iter());
        let by_id: Map<_, _> = users.map(|user| (user.id(), user)).collect();
        let search = Search::new(search);
        let found = by_id.into_values().filter(|user| search.finds(user));
        paging.cut_from_all(found.map(|user| paging.edge(user.clone())).collect())
    }
}

impl Session {
    /// In the order of `users`.
    pub async fn held_roles(&self, users: &[Visible<Object>]) -> Result<Vec<Vec<Visible<Object>>>> {
        let users: Vec<_> = users.iter().map(|user| user.typed_id()).collect();
        let principals = self.reader().principals(&users).await?;
        let held = |user| {
            let assignments = principals
                .get(user)
                .into_iter()
                .flat_map(|it| it.in_force(self.now()));
            let mut roles: Vec<AnyId> = assignments.map(|it| it.role.cast()).collect();
            roles.sort();
            roles.dedup();
            roles
        };
        let held: Vec<_> = users.iter().map(held).collect();
        let roles = self.objects(Kind::Role, &held.concat()).await?;
        let visible =
            |ids: &Vec<AnyId>| ids.iter().filter_map(|id| roles.get(id).cloned()).collect();
        Ok(held.iter().map(visible).collect())
    }

    /// In the order of `roles`.
    pub async fn holders(&self, roles: &[Visible<Object>]) -> Result<Vec<Holders>> {
        let roles: Vec<_> = roles.iter().map(|role| role.id()).collect();
        let direct = self.in_force(Relation::Users, &roles).await?;
        let groups = self.in_force(Relation::UserGroups, &roles).await?;
        let group_ids: Vec<_> = groups.values().flatten().map(|it| it.id()).collect();
        let members = self
            .in_force(Relation::UserGroupMembers, &group_ids)
            .await?;

        let users = direct.values().chain(members.values()).flatten();
        let tenants: Vec<_> = Set::from_iter(users.map(|user| user.owner().clone()))
            .into_iter()
            .collect();
        let clients = self.reader().objects(Kind::Client, &tenants).await?;
        let direct = self.enabled_and_visible(direct, &clients).await?;
        let members = self.enabled_and_visible(members, &clients).await?;

        let holders = |role| {
            let groups = groups.get(role).into_iter().flatten();
            let lists = groups
                .filter_map(|group| members.get(&group.id()))
                .chain(direct.get(role));
            Holders(lists.cloned().collect())
        };
        Ok(roles.iter().map(holders).collect())
    }

    async fn in_force(
        &self,
        relation: Relation,
        owners: &[AnyId],
    ) -> Result<Map<AnyId, Vec<Versioned>>> {
        let lists = self.reader().linked(relation, owners).await?.into_iter();
        let lists = lists.map(|(owner, links)| {
            let links = links
                .iter()
                .filter(|link| self.now().is_before_end(link.expires_at));
            (owner, links.map(|link| link.target.clone()).collect())
        });
        Ok(lists.collect())
    }

    async fn enabled_and_visible(
        &self,
        lists: Map<AnyId, Vec<Versioned>>,
        clients: &Map<Id<Client>, Object>,
    ) -> Result<Map<AnyId, Users>> {
        let enabled = |Versioned { object, .. }: &&Versioned| {
            let client = clients.get(object.owner()).and_then(Client::of);
            matches!(object, Object::User(user) if user.active)
                && client.is_none_or(|it| it.activated)
        };
        let mut result = Map::default();
        for (owner, users) in lists {
            let users: Vec<_> = users.iter().filter(enabled).collect();
            let users = retain_visible(self.reader(), self.authority().await?, &users).await?;
            result.insert(owner, users.into_iter().flatten().collect());
        }
        Ok(result)
    }
}
