//! An event as one sentence: who did what to which object.

use maud::{Markup, html};
use serde_json::Value;

use super::names::{Names, author, subject_of};
use crate::console::words::singular;
use crate::model::event_selection::Process;
use crate::model::{ApiKey, AuditEvent, Entity, Kind, Operation, Source, Suspension};
use crate::service::Audited;

pub const PROCESSES: [(Process, &str); 3] = [
    (Process::Directory, "The directory"),
    (Process::Import, "An import"),
    (Process::CommandLine, "The operator"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Happening {
    Created,
    Issued,
    Deleted,
    Moved,
    /// A newcomer took over a leaver's record.
    Replaced,
    Suspended {
        was_on: bool,
    },
    Resumed {
        is_on: bool,
    },
    Switched {
        on: bool,
    },
    Revoked,
    IssuerLeft,
    Changed,
}

impl Happening {
    pub fn of(event: &AuditEvent) -> Self {
        let (before, after) = match (event.operation, &event.before, &event.after) {
            (Operation::Create, ..) if event.kind == Kind::ApiKey => return Self::Issued,
            (Operation::Create, ..) => return Self::Created,
            (Operation::Delete, ..) => return Self::Deleted,
            (_, Some(before), Some(after)) if event.tenant_before() == event.tenant => {
                (before, after)
            }
            // Only a move hides what was before.
            (Operation::Update, ..) => return Self::Moved,
        };
        let gains = |field: &str| before[field].is_null() && !after[field].is_null();
        let is_on = |side: &Value| event.kind.switch_field().is_some_and(|it| side[it] == true);
        let (was_on, on) = (is_on(before), is_on(after));
        match [before, after].map(|it| it[Suspension::FLAG] == true) {
            _ if gains("isAnotherPerson") => Self::Replaced,
            [false, true] => Self::Suspended { was_on },
            [true, false] => Self::Resumed { is_on: on },
            _ if was_on != on => Self::Switched { on },
            _ if gains("revokedAt") => Self::Revoked,
            _ if gains("issuerHasLeft") => Self::IssuerLeft,
            _ => Self::Changed,
        }
    }

    /// Whether the sentence says it already, or it is only bookkeeping.
    pub fn covers(self, field: &str) -> bool {
        match field {
            "tenantId" | "clientUniqueId" | "userId" | "createdAt" | "formerExternalId"
            | "isAnotherPerson" => true,
            "active" | "activated" => matches!(
                self,
                Self::Suspended { .. } | Self::Resumed { .. } | Self::Switched { .. }
            ),
            Suspension::FLAG | Suspension::ACTIVE => {
                matches!(self, Self::Suspended { .. } | Self::Resumed { .. })
            }
            "revokedAt" => self == Self::Revoked,
            "issuerHasLeft" => self == Self::IssuerLeft,
            _ => false,
        }
    }

    /// What follows from it, where the verb does not tell.
    pub fn note(self) -> Option<&'static str> {
        match self {
            Self::Suspended { .. } => Some("Suspended: no directory or file can switch them on."),
            Self::Resumed { is_on: false } => {
                Some("They stay switched off, as a directory, a file or an edit has set.")
            }
            Self::Replaced => Some("The earlier person's keys, roles and groups did not pass on."),
            Self::IssuerLeft => Some("The issuer has seen its secret."),
            _ => None,
        }
    }

    fn verb(self, kind: Kind) -> &'static str {
        match self {
            Self::Created => "created",
            Self::Issued => "issued",
            Self::Deleted => "deleted",
            Self::Moved => "moved",
            Self::Replaced => "gave a leaver's record to",
            Self::Switched { on: true } if kind == Kind::Client => "activated",
            Self::Switched { on: false } if kind == Kind::Client => "deactivated",
            Self::Switched { on: true } | Self::Resumed { is_on: true } => "switched on",
            Self::Switched { on: false } | Self::Suspended { was_on: true } => "switched off",
            Self::Suspended { was_on: false } => "suspended",
            Self::Resumed { is_on: false } => "lifted the suspension of",
            Self::Revoked => "revoked",
            Self::IssuerLeft => "removed the person who issued",
            Self::Changed => "changed",
        }
    }
}

pub fn headline(names: &Names, happening: Happening) -> Markup {
    let (event, subject) = (&names.audited.event, subject_of(&names.audited.event));
    let key = ApiKey::of(&subject);
    let provisions = key.is_some_and(|it| it.provisions().is_some());
    let tenant = names.tenant(&event.tenant);
    let origin = event.before.as_ref();
    let origin = origin.and_then(|_| names.tenant(&event.tenant_before()));
    html! {
        (doer(names.audited)) " " (happening.verb(event.kind)) " the "
        @if provisions { "provisioning " }
        (singular(event.kind)) " " strong { (names.subject()) }
        @if let Some(key) = key.filter(|_| !provisions) { " for " (names.mention(Kind::User, &key.user_id.cast())) }
        @if happening == Happening::Moved {
            " from " @if let Some(origin) = origin { (origin) } @else { "a tenant that is hidden from you" }
            @if let Some(tenant) = tenant { " to " (tenant) }
        } @else if let Some(tenant) = tenant.filter(|_| event.kind > Kind::Client) {
            span.remark { " in " (tenant) }
        }
    }
}

fn doer(audited: &Audited) -> Markup {
    let process = match audited.event.source {
        _ if audited.by_provider => Some(Process::Directory),
        Source::Import => Some(Process::Import),
        Source::CommandLine => Some(Process::CommandLine),
        Source::Api => None,
    };
    html! {
        @match (&audited.actor, PROCESSES.iter().find(|it| Some(it.0) == process)) {
            (Some(user), _) => (author(user)),
            (None, Some((_, name))) => (name),
            (None, None) => "Someone who is hidden from you",
        }
    }
}
