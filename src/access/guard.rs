//! The API's own rules: who may view and who may manage what.

use super::{Approved, Authority, Delegable, Permitted, Resource, Selection, TenantSet, Visible};
use crate::model::{
    Action, Actor, AuditEvent, Change, Error, Id, Kind, Object, Result, Scope, Source, TenantId,
    User, Versions,
};

impl Authority {
    /// What this user may view of a kind.
    pub fn view(&self, kind: Kind) -> &Selection {
        self.views[kind as usize].get_or_init(|| {
            let mut view = self.coverage(&kind.view_action()).into_selection(kind);
            match kind {
                Kind::Partner | Kind::Client => view.tenants = view.tenants.with(&self.home, true),
                Kind::User => view
                    .ids
                    .extend(self.provisions.is_none().then(|| self.user.cast())),
                Kind::Role => view
                    .ids
                    .extend(self.held.iter().map(|(it, _)| it.role.cast())),
                Kind::PermissionSet => {
                    view.shared_sets = !view.tenants.clone().with(&self.partner, false).is_empty();
                }
                Kind::ApiKey => view.keys_of = Some(self.user.clone()),
                Kind::UserGroup | Kind::Device | Kind::DeviceGroup | Kind::CredentialSet => {}
            }
            Box::new(view)
        })
    }

    /// Whether it takes the object's device groups to tell if this user may view it.
    pub fn view_depends_on_groups(&self, object: &Object) -> bool {
        if self.views_all_users_beside(object) {
            return false;
        }
        let view = self.view(object.kind());
        !view.groups.is_empty() && !view.admits(&Resource::of(object))
    }

    /// The view of users includes the caller. This does without it, so that an answer which lists
    /// users can serve others with the same rights.
    fn views_all_users_beside(&self, object: &Object) -> bool {
        let tenants = || self.coverage(&Kind::User.view_action()).tenants;
        let tenants = || self.all_users_viewed.get_or_init(tenants);
        object.kind() == Kind::User && tenants().contains(object.owner())
    }

    /// `placed` is the object with its device groups, where the view depends on them.
    pub fn reveal(&self, object: &Object, placed: Option<&Resource>) -> Option<Visible<Object>> {
        if self.views_all_users_beside(object) {
            return Some(Visible::new(object.clone()));
        }
        let view = self.view(object.kind());
        let shared = matches!(object, Object::PermissionSet(set)
            if view.shared_sets && set.tenant == self.partner && set.scope == Scope::Client);
        let visible = view.tenants.contains(object.owner())
            || shared
            || self.owns_key(object)
            || view.admits(&Resource::of(object))
            || placed.is_some_and(|resource| resource.id == object.id() && view.admits(resource));
        visible.then(|| Visible::new(object.clone()))
    }

    /// Everyone may know the name of their own provider, though not its history.
    pub(crate) fn reveal_partner(&self, object: &Object) -> Option<Visible<Object>> {
        let is_own = object.kind() == Kind::Partner && *object.owner() == self.partner;
        is_own.then(|| Visible::new(object.clone()))
    }

    /// The users whose access this user may ask about.
    pub fn checkable_users(&self) -> &Selection {
        self.checkable.get_or_init(|| {
            let mut users = self
                .coverage(&Action::ACCESS_CHECK)
                .into_selection(Kind::User);
            users.ids.insert(self.user.cast());
            Box::new(users)
        })
    }

    /// The tenants whose audit events this user may read.
    pub fn audited_tenants(&self) -> Selection {
        self.coverage(&Action::AUDIT_VIEW)
            .into_selection(Kind::Client)
    }

    /// `event` was selected by [`Authority::audited_tenants`] and [`Authority::view`]. This removes
    /// its actor and the references in its snapshots wherever `may_view` denies them.
    #[deprecated(note = "it judges the past by today's ids: use `Session::audit_events`")]
    pub fn reveal_event(
        &self,
        mut event: AuditEvent,
        may_view: impl Fn(Kind, &str) -> bool,
    ) -> Visible<AuditEvent> {
        let users = self.view(Kind::User);
        event.actor = event.actor.filter(|actor| {
            users.admits(&Resource::new(
                Kind::User,
                actor.user.cast(),
                actor.tenant.clone(),
            ))
        });
        event.retain_references(may_view);
        Visible::new(event)
    }

    /// Whether this user may learn that an existing tenant exists, when they ask for what it owns
    /// of `kind`.
    pub fn knows_tenant(&self, tenant: &TenantId, kind: Kind) -> bool {
        self.view(Kind::Client).tenants.contains(tenant) || self.view(kind).tenants.contains(tenant)
    }

    pub fn permit_create(&self, kind: Kind, owner: &TenantId) -> Result<Permitted> {
        let managed = &self.managed(kind).tenants;
        match kind {
            Kind::Client => permit(
                managed.is_open_ended(),
                kind,
                " through a role with allClients",
            ),
            Kind::Partner
            | Kind::User
            | Kind::UserGroup
            | Kind::Device
            | Kind::DeviceGroup
            | Kind::CredentialSet
            | Kind::PermissionSet
            | Kind::Role
            | Kind::ApiKey => permit(managed.contains(owner), kind, whole_client_hint(kind)),
        }
    }

    /// Where [`Authority::permit_create`] allows it. Clients are created in the partner.
    pub(crate) fn creates_in(&self, kind: Kind) -> TenantSet {
        let managed = &self.managed(kind).tenants;
        match kind == Kind::Client {
            true => TenantSet::default().with(&self.partner, managed.is_open_ended()),
            false if kind.belongs_to_client() => managed.clone().with(&self.partner, false),
            false => managed.clone(),
        }
    }

    /// To update or delete.
    pub fn permit_change(&self, resource: &Resource) -> Result<Permitted> {
        match resource.kind {
            Kind::DeviceGroup => self.permit_create(resource.kind, &resource.tenant),
            Kind::Partner
            | Kind::Client
            | Kind::User
            | Kind::UserGroup
            | Kind::Device
            | Kind::CredentialSet
            | Kind::PermissionSet
            | Kind::Role
            | Kind::ApiKey => permit(
                self.managed(resource.kind).admits(resource),
                resource.kind,
                " there",
            ),
        }
    }

    /// A leaked key must be revocable by its user, whatever they hold.
    pub(crate) fn permit_revocation(&self, key: &Object) -> Result<Permitted> {
        match self.owns_key(key) {
            true => Ok(Permitted(())),
            false => self.permit_change(&Resource::of(key)),
        }
    }

    /// A key gains whatever roles its user is given later, so only a full administrator may issue
    /// one for someone else.
    pub fn permit_key_for(&self, user: &Id<User>, tenant: &TenantId) -> Result<Permitted> {
        let permitted = self.permit_create(Kind::ApiKey, tenant)?;
        if *user == *self.user || self.is_full_administrator() {
            return Ok(permitted);
        }
        let message = "only a full administrator may issue a key for someone else";
        Err(Error::Forbidden(message.to_owned()))
    }

    /// The first change is the one that was asked for; the rest follow from it.
    pub fn approve(&self, changes: Vec<Change>, _: Permitted, _: Delegable) -> Approved {
        Approved {
            changes,
            actor: self.provisions.is_none().then(|| Actor {
                user: self.user.clone(),
                tenant: self.home.clone(),
            }),
            by_provider: self.provisions.is_some(),
            source: Source::Api,
            versions: Versions::default(),
        }
    }

    /// Whether this user may view all of `kind` that the given tenants own.
    pub fn views_all(&self, kind: Kind, tenants: &TenantSet) -> bool {
        let clients = tenants.clone().with(&self.partner, false);
        clients.is_subset(&self.view(kind).tenants)
    }

    fn owns_key(&self, object: &Object) -> bool {
        matches!(object, Object::ApiKey(key) if key.user_id == *self.user && key.provisions().is_none())
    }

    fn managed(&self, kind: Kind) -> &Selection {
        let work_out = || Box::new(self.coverage(&kind.manage_action()).into_selection(kind));
        self.managed[kind as usize].get_or_init(work_out)
    }
}

fn whole_client_hint(kind: Kind) -> &'static str {
    match kind {
        Kind::Device | Kind::DeviceGroup => " through a role with allDevices there",
        Kind::CredentialSet => " through a role with allCredentials there",
        Kind::Partner
        | Kind::Client
        | Kind::User
        | Kind::UserGroup
        | Kind::PermissionSet
        | Kind::Role
        | Kind::ApiKey => " there",
    }
}

fn permit(allowed: bool, kind: Kind, hint: &str) -> Result<Permitted> {
    if allowed {
        Ok(Permitted(()))
    } else {
        Err(Error::Forbidden(format!(
            "this needs {}{hint}",
            kind.manage_action()
        )))
    }
}
