//! How the model's values are spelled in columns. These spellings never change.

use crate::model::{Action, Error, Kind, Operation, Relation, Result, Scope, Source};

pub fn read_scope(stored: &str) -> Scope {
    if stored == Scope::Msp.as_str() {
        Scope::Msp
    } else {
        Scope::Client
    }
}

pub fn read_actions(stored: &str) -> Vec<Action> {
    let words = stored.split(' ');
    words.filter_map(|it| Action::parse(it).ok()).collect()
}

pub fn or_empty(text: &Option<String>) -> &str {
    text.as_deref().unwrap_or_default()
}

/// In place of a [`Source`], for a write with a provisioning key.
pub const BY_PROVIDER: &str = "provisioning";

/// A value that the audit log stores as a word.
pub trait Word: Copy + 'static {
    const ALL: &[Self];

    fn word(self) -> &'static str;

    fn from_word(word: &str) -> Result<Self> {
        let meaning = Self::ALL.iter().copied().find(|it| it.word() == word);
        meaning.ok_or_else(|| Error::internal(format!("unknown word {word:?} in the audit log")))
    }
}

impl Word for Operation {
    const ALL: &[Self] = &[Self::Create, Self::Update, Self::Delete];

    fn word(self) -> &'static str {
        match self {
            Self::Create => "create",
            Self::Update => "update",
            Self::Delete => "delete",
        }
    }
}

impl Word for Source {
    const ALL: &[Self] = &[Self::Api, Self::CommandLine, Self::Import];

    fn word(self) -> &'static str {
        match self {
            Self::Api => "api",
            Self::CommandLine => "command line",
            Self::Import => "import",
        }
    }
}

impl Word for Kind {
    const ALL: &[Self] = &Kind::ALL;

    fn word(self) -> &'static str {
        self.noun()
    }
}

impl Word for Relation {
    const ALL: &[Self] = &Relation::ALL;

    fn word(self) -> &'static str {
        match self {
            Self::Clients => "clients",
            Self::ExcludedClients => "excluded clients",
            Self::Users => "users",
            Self::UserGroups => "user groups",
            Self::Devices => "devices",
            Self::DeviceGroups => "device groups",
            Self::CredentialSets => "credential sets",
            Self::Permissions => "permission sets",
            Self::UserGroupMembers => "user group members",
            Self::DeviceGroupMembers => "device group members",
        }
    }
}
