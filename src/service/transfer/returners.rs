//! Who gets access back when a file switches them or their client on again.

use std::collections::BTreeSet;

use super::stored::CHUNK;
use super::survey::Survey;
use crate::access::Assignment;
use crate::model::{AnyId, Change, Kind, Map, Object, Relation, Result, Set, Timestamp};
use crate::store::{Criterion, Reader, Window};

const LISTS: [Relation; 3] = [
    Relation::Users,
    Relation::UserGroups,
    Relation::UserGroupMembers,
];

#[derive(Default)]
pub struct Returners {
    /// With their assignments as they were stored.
    users: Vec<(Object, Vec<Assignment>)>,
    roles: Map<AnyId, Object>,
    groups: Set<AnyId>,
    /// What the import does to entries of those roles and groups: None if it removes one, or else
    /// the new expiry.
    changed: Map<(Relation, AnyId, AnyId), Option<Option<Timestamp>>>,
    now: Timestamp,
}

impl Returners {
    /// Before anything is written.
    pub(super) async fn find(reader: &Reader, survey: &Survey, now: Timestamp) -> Result<Self> {
        let mut users = Vec::new();
        for object in &survey.switched_on {
            if object.kind() == Kind::User {
                users.push(object.clone());
                continue;
            }
            let own = [
                Criterion::OwnedBy(object.owner().clone()),
                Criterion::Active(true),
            ];
            users.extend(reader.list(Kind::User, &own, &Window::default()).await?);
        }
        users.retain(|it| !survey.switched_off.contains(&it.id()));
        let mut found = Self {
            now,
            ..Self::default()
        };
        for users in users.chunks(CHUNK) {
            let ids = Vec::from_iter(users.iter().map(Object::typed_id));
            let principals = reader.principals(&ids).await?;
            let given = || principals.values().flat_map(|it| &it.assignments);
            let roles = Vec::from_iter(given().map(|it| it.role.cast()));
            found
                .roles
                .extend(reader.objects(Kind::Role, &roles).await?);
            (found.groups).extend(given().filter_map(|it| Some(it.via.as_ref()?.cast())));
            found.users.extend(users.iter().zip(&ids).map(|(user, id)| {
                let assignments = principals.get(id).map(|it| it.assignments.clone());
                (user.clone(), assignments.unwrap_or_default())
            }));
        }
        Ok(found)
    }

    /// What the same import takes away is not regained.
    pub(super) fn observe(&mut self, changes: &[Change]) {
        for change in changes.iter().filter(|_| !self.users.is_empty()) {
            let (kind, owner) = (change.object().kind(), change.object().id());
            if !self.roles.contains_key(&owner) && !self.groups.contains(&owner) {
                continue;
            }
            for list in LISTS.into_iter().filter(|it| it.owner() == kind) {
                let kept = change.after().map(|it| it.links.get(list));
                for (id, _) in change.ended(list) {
                    let expiry = kept.and_then(|it| it.get(id)).copied();
                    self.changed
                        .insert((list, owner.clone(), id.clone()), expiry);
                }
            }
        }
    }

    /// One for each person, however many there are.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.users.iter().map(|(user, assignments)| {
            let held = assignments.iter().filter(|it| self.lasts(user, it));
            let roles = held.filter_map(|it| self.roles.get(&it.role.cast()));
            let roles = BTreeSet::from_iter(roles.map(|it| (it.name(), it.id_text())));
            let roles = Vec::from_iter(
                roles
                    .iter()
                    .map(|(name, id)| format!("{name:?} (id {id:?})")),
            );
            let regained = match roles.len() {
                0 => "no role".to_owned(),
                1 => format!("the role {}", roles.concat()),
                _ => format!("the roles {}", roles.join(", ")),
            };
            format!(
                "{:?} (id {:?}), who regains {regained}",
                user.name(),
                user.id_text()
            )
        })
    }

    fn lasts(&self, user: &Object, assignment: &Assignment) -> bool {
        let role = assignment.role.cast();
        let entry = match &assignment.via {
            None => (Relation::Users, role, user.id()),
            Some(group) => {
                let membership = (Relation::UserGroupMembers, group.cast(), user.id());
                if self.changed.contains_key(&membership) {
                    return false;
                }
                (Relation::UserGroups, role, group.cast())
            }
        };
        let stored = Some(assignment.expires_at);
        let expiry = self.changed.get(&entry).copied().unwrap_or(stored);
        expiry.is_some_and(|end| self.now.is_before_end(end))
    }
}
