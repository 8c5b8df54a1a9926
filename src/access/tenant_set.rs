use crate::model::{Set, TenantId};

/// Some tenants. `AllBut` is open-ended: it holds future clients too.
#[derive(Clone, Debug)]
pub enum TenantSet {
    Only(Set<TenantId>),
    AllBut(Set<TenantId>),
}

impl Default for TenantSet {
    fn default() -> Self {
        Self::Only(Set::default())
    }
}

impl TenantSet {
    pub fn one(tenant: &TenantId) -> Self {
        Self::Only(Set::from_iter([tenant.clone()]))
    }

    /// The partner, and all its present and future clients.
    pub(crate) fn everything() -> Self {
        Self::AllBut(Set::default())
    }

    pub fn contains(&self, tenant: &TenantId) -> bool {
        match self {
            Self::Only(listed) => listed.contains(tenant),
            Self::AllBut(excluded) => !excluded.contains(tenant),
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Only(listed) if listed.is_empty())
    }

    pub fn is_everything(&self) -> bool {
        matches!(self, Self::AllBut(excluded) if excluded.is_empty())
    }

    pub fn is_open_ended(&self) -> bool {
        matches!(self, Self::AllBut(_))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Only(listed), _) => listed.iter().all(|tenant| other.contains(tenant)),
            (Self::AllBut(ours), Self::AllBut(theirs)) => theirs.is_subset(ours),
            (Self::AllBut(_), Self::Only(_)) => false,
        }
    }

    /// The same set with `tenant` in it, or out of it.
    pub fn with(mut self, tenant: &TenantId, member: bool) -> Self {
        match (&mut self, member) {
            (Self::Only(set), true) | (Self::AllBut(set), false) => set.insert(tenant.clone()),
            (Self::Only(set), false) | (Self::AllBut(set), true) => set.remove(tenant),
        };
        self
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Only(listed), rest) | (rest, Self::Only(listed)) => Self::Only(
                listed
                    .iter()
                    .filter(|it| rest.contains(it))
                    .cloned()
                    .collect(),
            ),
            (Self::AllBut(ours), Self::AllBut(theirs)) => {
                Self::AllBut(ours.union(theirs).cloned().collect())
            }
        }
    }

    pub fn extend(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Self::Only(ours), Self::Only(theirs)) => ours.extend(theirs.iter().cloned()),
            (Self::AllBut(ours), _) => ours.retain(|tenant| !other.contains(tenant)),
            (Self::Only(ours), Self::AllBut(theirs)) => {
                *self = Self::AllBut(theirs.difference(ours).cloned().collect());
            }
        }
    }
}
