//! Choosing among any number of objects by searching. What is chosen and what is found are the same
//! checkboxes, so a form needs no state but its own fields.

use maud::{Markup, html};

use super::call::{Answer, Call, Outcome, TenantNames};
use super::faults::Faults;
use super::labels::second_name_of;
use super::paging::{BY_NAME, first};
use super::widgets::state;
use super::words::{capitalized, name_of, plural, sentence, singular};
use crate::access::{Selection, TenantSet, Visible};
use crate::model::{
    AnyId, Entity, Error, Kind, Map, Object, Relation, Result, Role, Scope, Set, TenantId,
};
use crate::service::{Criterion, Deed, Entry, Filter};

const SHOWN: usize = 6;
/// Where some will be dropped because the caller may not use them.
const JUDGED: usize = 50;
/// With more chosen clients than this, a search is not narrowed to them.
const NARROWING_CLIENTS: usize = 50;
const RESOURCES: [Kind; 4] = [
    Kind::Device,
    Kind::CredentialSet,
    Kind::Client,
    Kind::Partner,
];

/// What is being chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    /// Entries for a list of a role or a group.
    Entries(Relation),
    /// Groups for a member to join.
    Groups(Relation),
    Parent,
    RoleToGive,
    Person,
    Resource,
}

/// What narrows a search. A page's script sends the same fields to `/console/pick`.
pub struct Context {
    pub tenant: TenantId,
    pub scope: Scope,
    /// The clients that a partner's role has so far. None for all.
    pub clients: Option<Vec<TenantId>>,
}

#[derive(Clone, Default)]
pub struct Chosen {
    pub value: String,
    /// For a holder: the expiry as it is typed, and as it is stored.
    pub until: String,
    pub was: String,
}

pub struct Picker<'a> {
    pub choice: Choice,
    pub label: &'a str,
    pub chosen: &'a [Chosen],
    pub context: &'a Context,
    pub faults: &'a Faults,
}

impl Choice {
    fn all() -> impl Iterator<Item = Self> {
        let groups = [Relation::UserGroupMembers, Relation::DeviceGroupMembers].map(Self::Groups);
        let others = [Self::Parent, Self::RoleToGive, Self::Person, Self::Resource];
        Relation::ALL
            .map(Self::Entries)
            .into_iter()
            .chain(groups)
            .chain(others)
    }

    /// The name of its field.
    pub fn name(self) -> &'static str {
        match self {
            Self::Entries(Relation::UserGroupMembers) => "userIds",
            Self::Entries(Relation::DeviceGroupMembers) => "deviceIds",
            Self::Entries(list) => list.field(),
            Self::Groups(Relation::UserGroupMembers) => "userGroupIds",
            Self::Groups(_) => "deviceGroupIds",
            Self::Parent => "parent.id",
            Self::RoleToGive => "role",
            Self::Person => "person",
            Self::Resource => "resource",
        }
    }

    fn kinds(self) -> Vec<Kind> {
        match self {
            Self::Entries(list) => vec![list.target()],
            Self::Groups(list) => vec![list.owner()],
            Self::Parent => vec![Kind::DeviceGroup],
            Self::RoleToGive => vec![Kind::Role],
            Self::Person => vec![Kind::User],
            Self::Resource => RESOURCES.to_vec(),
        }
    }

    pub fn value_of(self, object: &Object) -> String {
        let id = object.kind().show_id(&object.id());
        match self {
            Self::Resource => format!("{}:{id}", object.kind().noun()),
            _ => id,
        }
    }

    /// The reverse of [`Choice::value_of`].
    pub fn read(self, value: &str) -> Option<(Kind, AnyId)> {
        let (noun, id) = match self {
            Self::Resource => value.split_once(':').map(|(noun, id)| (Some(noun), id))?,
            _ => (None, value),
        };
        let kind = self
            .kinds()
            .into_iter()
            .find(|it| noun.is_none_or(|noun| noun == it.noun()))?;
        Some((kind, kind.read_id(id)))
    }

    fn is_single(self) -> bool {
        !matches!(self, Self::Entries(_) | Self::Groups(_))
    }

    fn has_expiry(self) -> bool {
        matches!(self, Self::Entries(list) if list.is_assignment())
    }
}

impl Context {
    pub fn within(tenant: &TenantId) -> Self {
        Self {
            tenant: tenant.clone(),
            scope: Scope::Client,
            clients: None,
        }
    }
}

impl Call<'_> {
    /// What the form has chosen, each once.
    pub(super) fn chosen(&self, choice: Choice) -> Vec<Chosen> {
        let (name, mut seen) = (choice.name(), Set::default());
        let values = self
            .input
            .all(name)
            .iter()
            .filter(|it| !it.is_empty() && seen.insert(*it));
        let chosen = values.map(|value| Chosen {
            value: value.clone(),
            until: self.input.text(&format!("until:{name}:{value}")).to_owned(),
            was: self.input.text(&format!("was:{name}:{value}")).to_owned(),
        });
        chosen.collect()
    }

    pub(super) async fn picker(&self, picker: Picker<'_>) -> Result<Markup> {
        let Picker {
            choice,
            label,
            chosen,
            context,
            faults,
        } = picker;
        let (name, search_field) = (choice.name(), format!("q:{}", choice.name()));
        let session = self
            .session_at()
            .await
            .unwrap_or_else(|_| self.session.clone());
        let mut objects = Map::default();
        for kind in choice.kinds() {
            let ids = chosen.iter().filter_map(|it| choice.read(&it.value));
            let ids = Vec::from_iter(ids.filter(|it| it.0 == kind).map(|it| it.1));
            let found = session.objects(kind, &ids).await?.into_values();
            objects.extend(found.map(|it| (choice.value_of(&it), it)));
        }
        let owners = self
            .tenant_names(objects.values().map(|it| it.owner().clone()).collect())
            .await?;
        let search = self.input.get(&search_field);
        let found = self.found(choice, context, search, chosen).await?;
        let mut wrong: Map<Option<usize>, Vec<String>> = Map::default();
        for (index, violation) in faults.at(name) {
            // The entry stands beside it by name, so its id need not.
            let message = violation
                .message
                .rsplit_once("\" ")
                .filter(|_| index.is_some());
            let message = message.map_or(violation.message.as_str(), |it| it.1);
            wrong.entry(index).or_default().push(sentence(message));
        }
        let faults_of = |index| html! { @for message in wrong.get(&index).into_iter().flatten() { p.fault { (message) } } };
        Ok(html! {
            fieldset.picker id=(name) data-picker=(name) data-tenant=(context.tenant) data-scope=(context.scope.as_str()) {
                legend { (label) }
                (faults_of(None))
                ul.chosen {
                    @if choice == Choice::Parent {
                        li { label.check { input type="radio" name=(name) value="" checked[chosen.is_empty()]; span { "None" } } }
                    }
                    @for (index, entry) in chosen.iter().enumerate() {
                        li { (self.entry(choice, entry, objects.get(&entry.value), &owners, true)) (faults_of(Some(index))) }
                    }
                }
                div.finder {
                    input type="search" name=(search_field) value=[search] autocomplete="off" placeholder="Search"
                        aria-label={ "Search for " (label.to_lowercase()) };
                    button.without-script name="step" value="search" { "Search" }
                }
                div.found aria-live="polite" { (found) }
            }
        })
    }

    /// Only the results of a search.
    pub(super) async fn pick(&self) -> Result<Outcome> {
        let choice = Choice::all().find(|it| it.name() == self.input.text("picker"));
        let choice = choice.ok_or_else(|| Error::NotFound("there is no such picker".to_owned()))?;
        let tenant = self.chosen_tenant().unwrap_or_default();
        let clients = self
            .input
            .all("clients")
            .iter()
            .map(|it| it.as_str().into());
        let context = Context {
            scope: self.chosen_scope(&tenant),
            clients: Some(clients.collect()),
            tenant,
        };
        let found = self
            .found(choice, &context, self.input.get("q"), &[])
            .await?;
        Ok(Outcome::Other(Answer::Html(found.into_string(), None)))
    }

    async fn found(
        &self,
        choice: Choice,
        context: &Context,
        search: Option<&str>,
        chosen: &[Chosen],
    ) -> Result<Markup> {
        let chosen = Set::from_iter(chosen.iter().map(|it| it.value.as_str()));
        let (mut found, mut more) = (Vec::new(), false);
        for kind in choice.kinds() {
            let (mut objects, has_next) = self
                .candidates(choice, kind, context, search, chosen.len())
                .await?;
            objects.retain(|it| !chosen.contains(choice.value_of(it).as_str()));
            let room = if choice == Choice::Resource {
                SHOWN / 2
            } else {
                SHOWN
            };
            more |= has_next || objects.len() > room;
            found.extend(objects.into_iter().take(room));
        }
        let owners = self
            .tenant_names(found.iter().map(|it| it.owner().clone()).collect())
            .await?;
        let entry = |object: &Visible<Object>| {
            let value = choice.value_of(object);
            self.entry(
                choice,
                &Chosen {
                    value,
                    ..Chosen::default()
                },
                Some(object),
                &owners,
                false,
            )
        };
        let what = choice
            .kinds()
            .first()
            .map(|it| plural(*it))
            .unwrap_or_default();
        Ok(html! {
            ul { @for object in &found { li { (entry(object)) } } }
            @if more { p.hint { "There are more. Search to narrow them down." } }
            @else if found.is_empty() && search.is_some() {
                p.hint { @if chosen.is_empty() { "Nothing matches." } @else { "Nothing else matches." } }
            }
            @else if found.is_empty() && chosen.is_empty() { p.hint { "There are no " (what) " that you may choose." } }
        })
    }

    /// With whether there are more.
    async fn candidates(
        &self,
        choice: Choice,
        kind: Kind,
        context: &Context,
        search: Option<&str>,
        chosen: usize,
    ) -> Result<(Vec<Visible<Object>>, bool)> {
        let deed = match choice {
            Choice::Groups(_) => Some(Deed::Assign(None)),
            Choice::RoleToGive => Some(Deed::Unassign),
            _ => None,
        };
        let paging = first(deed.map_or(SHOWN + chosen.min(JUDGED), |_| JUDGED), BY_NAME);
        let page = match choice {
            Choice::Person | Choice::Resource => {
                let session = self
                    .session_at()
                    .await
                    .unwrap_or_else(|_| self.session.clone());
                match choice {
                    Choice::Person => session.search_checkable(search, &paging).await?,
                    _ => {
                        session
                            .search(kind, TenantSet::everything(), search, &paging)
                            .await?
                    }
                }
            }
            _ => {
                let mut filter = Filter::new(kind, self.fitting(choice, context));
                filter
                    .criteria
                    .extend(search.map(|it| Criterion::Search(it.to_owned())));
                self.session.slice(filter, &paging).await?
            }
        };
        let mut objects = Vec::from_iter(page.items().cloned());
        if choice == Choice::RoleToGive && context.scope == Scope::Client {
            objects = self.reaching(&context.tenant, objects).await?;
        }
        if let Some(deed) = deed {
            let questions = Vec::from_iter(objects.iter().map(|it| (deed, &**it)));
            let mut verdicts = self.session.may(&questions).await?.into_iter();
            objects.retain(|_| verdicts.next() == Some(true));
        }
        Ok((objects, page.has_next))
    }

    /// The client's own roles, and those of the provider that reach it.
    async fn reaching(
        &self,
        client: &TenantId,
        mut roles: Vec<Visible<Object>>,
    ) -> Result<Vec<Visible<Object>>> {
        let named = self.session.entries(Relation::Clients, &roles).await?;
        let excluded = self
            .session
            .entries(Relation::ExcludedClients, &roles)
            .await?;
        let has = |list: &[Entry]| list.iter().any(|it| it.target.owner() == client);
        let mut lists = named.iter().zip(&excluded);
        roles.retain(|role| {
            let over_all = Role::of(role).is_some_and(|it| it.all_clients);
            let reaches =
                |(named, excluded): (&Vec<_>, &Vec<_>)| has(named) || over_all && !has(excluded);
            lists.next().is_some_and(reaches) || role.owner() == client
        });
        Ok(roles)
    }

    /// Leaves out what validation would refuse, as far as that is known yet.
    fn fitting(
        &self,
        choice: Choice,
        Context {
            tenant,
            scope,
            clients,
        }: &Context,
    ) -> Vec<Criterion> {
        let own = vec![Criterion::OwnedByAny(vec![tenant.clone()])];
        match choice {
            Choice::RoleToGive | Choice::Entries(Relation::Permissions) => vec![
                Criterion::OwnedByAny(vec![tenant.clone(), self.partner().clone()]),
                Criterion::HasScope(*scope),
            ],
            Choice::Entries(list) if list.owner() == Kind::Role && tenant == self.partner() => {
                let clients = clients
                    .as_ref()
                    .filter(|it| (1..=NARROWING_CLIENTS).contains(&it.len()));
                match clients {
                    _ if list.target() == Kind::Client => Vec::new(),
                    _ if list.is_assignment() && *scope == Scope::Msp => own,
                    Some(clients) => vec![Criterion::OwnedByAny(clients.clone())],
                    None => vec![Criterion::In(Selection {
                        tenants: TenantSet::everything().with(tenant, false),
                        ..Selection::default()
                    })],
                }
            }
            _ => own,
        }
    }

    fn entry(
        &self,
        choice: Choice,
        entry: &Chosen,
        object: Option<&Visible<Object>>,
        owners: &TenantNames,
        is_chosen: bool,
    ) -> Markup {
        let (name, value) = (choice.name(), &entry.value);
        let label = object.map_or_else(|| value.clone(), |it| name_of(it));
        let remarks = object.into_iter().flat_map(|object| {
            let is_tenant = matches!(object.kind(), Kind::Partner | Kind::Client);
            [
                (choice == Choice::Resource).then(|| capitalized(singular(object.kind()))),
                (!is_tenant).then(|| owners.of(object.owner()).to_owned()),
                second_name_of(object).map(str::to_owned),
            ]
        });
        html! {
            label.check {
                input type=(if choice.is_single() { "radio" } else { "checkbox" }) name=(name) value=(value) checked[is_chosen];
                span {
                    bdi { (label) }
                    @if let Some(object) = object { (state(object)) }
                    small { (Vec::from_iter(remarks.flatten()).join(" · ")) }
                }
            }
            @if choice.has_expiry() {
                div.until {
                    label {
                        span { "Until " span.unseen { "when " (label) " holds it " } "(" (self.zone.name()) ")" }
                        input type="datetime-local" name={ "until:" (name) ":" (value) } value=(entry.until);
                    }
                    @if !entry.was.is_empty() { input type="hidden" name={ "was:" (name) ":" (value) } value=(entry.was); }
                    @for (hours, text) in [("24", "1 day"), ("168", "1 week"), ("", "No end")] {
                        button.quiet.with-script type="button" data-hours=(hours) { (text) }
                    }
                }
            }
        }
    }
}
