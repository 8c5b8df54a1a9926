//! What the directory says and what was done by hand. Nothing here asks the product.

use std::collections::BTreeSet;

use fastrand::Rng;

pub const TENANTS: [&str; 2] = ["north", "south"];
/// Each is a group in each tenant, whose role has the action `TEAM:work`.
pub const TEAMS: [&str; 3] = ["sales", "support", "finance"];
/// Given by hand, through one `CLIENT` role of the partner that has both tenants.
pub const ON_CALL: &str = "on-call";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group {
    pub tenant: &'static str,
    pub team: &'static str,
}

impl Group {
    pub fn all() -> impl Iterator<Item = Self> {
        TENANTS
            .into_iter()
            .flat_map(|tenant| TEAMS.map(|team| Self { tenant, team }))
    }

    pub fn any(rng: &mut Rng, tenant: &'static str) -> Self {
        let team = rng.choice(TEAMS).unwrap();
        Self { tenant, team }
    }

    pub fn id(self) -> String {
        format!("{}-{}", self.tenant, self.team)
    }

    /// The group that the directory lists among this one's members. Its people gain nothing by that.
    pub fn nested(self) -> Option<Self> {
        let team = "support";
        (self.team != team).then_some(Self { team, ..self })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Employed,
    /// A leaver whom the directory lists as inactive.
    Disabled,
    /// A leaver whom it no longer lists, except perhaps in groups.
    Removed,
    /// A leaver whose login a newcomer has.
    Replaced,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Person {
    /// Theirs alone, unlike the login.
    pub external_id: String,
    pub login: String,
    pub tenant: &'static str,
    pub status: Status,
    /// Stale ones too: a leaver's, and a mover's in their old tenant.
    pub groups: BTreeSet<Group>,
    pub has_moved: bool,
    pub on_call: bool,
    pub suspended: bool,
}

impl Person {
    pub fn is_employed(&self) -> bool {
        self.status == Status::Employed
    }

    pub fn is_listed(&self) -> bool {
        matches!(self.status, Status::Employed | Status::Disabled)
    }

    /// Whether the group names someone that the tenant's directory does not have.
    pub fn is_stale_in(&self, group: Group) -> bool {
        !self.is_listed() || self.tenant != group.tenant
    }

    pub fn may_sign_in(&self) -> bool {
        self.is_employed() && !self.suspended
    }

    /// Each kind of work that they may do, and where.
    pub fn access(&self) -> BTreeSet<(&'static str, &'static str)> {
        let groups = self.groups.iter().filter(|it| it.tenant == self.tenant);
        let work = groups
            .map(|it| it.team)
            .chain(self.on_call.then_some(ON_CALL));
        work.filter(|_| self.may_sign_in())
            .map(|work| (work, self.tenant))
            .collect()
    }
}

pub struct Company {
    /// Everyone who ever worked here. The first of each tenant never leave.
    pub people: Vec<Person>,
}

impl Company {
    pub fn founded(rng: &mut Rng) -> Self {
        let mut company = Self { people: Vec::new() };
        for tenant in TENANTS.repeat(8) {
            company.hire(rng, tenant, None);
        }
        company
    }

    pub fn hire(
        &mut self,
        rng: &mut Rng,
        tenant: &'static str,
        login: Option<String>,
    ) -> &mut Person {
        let number = self.people.len();
        self.people.push(Person {
            external_id: format!("person{number}"),
            login: login.unwrap_or_else(|| format!("login{number}@example.com")),
            tenant,
            status: Status::Employed,
            groups: [Group::any(rng, tenant), Group::any(rng, tenant)].into(),
            has_moved: false,
            on_call: false,
            suspended: false,
        });
        &mut self.people[number]
    }

    pub fn listed(&self) -> impl Iterator<Item = &Person> {
        self.people.iter().filter(|it| it.is_listed())
    }

    pub fn members(&self, group: Group) -> impl Iterator<Item = &Person> {
        self.people
            .iter()
            .filter(move |it| it.groups.contains(&group))
    }

    /// The last one to be given the login.
    pub fn owner(&self, login: &str) -> &Person {
        let owner = self.people.iter().rfind(|it| it.login == login);
        owner.unwrap_or_else(|| panic!("the directory never had {login}"))
    }
}
