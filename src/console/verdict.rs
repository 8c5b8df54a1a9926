//! The answer to a check, with its grants or its reason.

use maud::{Markup, html};

use super::address::Address;
use super::call::Call;
use super::folding::{MOST_FOLDED, folded};
use super::widgets::link;
use super::words::{counted, deed, number, plural, singular};
use crate::access::{Denial, Grant, Lack, ResourceKind, Right, TenantSet, Visible};
use crate::model::{Action, AnyId, Id, Kind, Map, Object, Result, Set, User};
use crate::service::report::Share;
use crate::service::{Check, Session};

const GRANTS_SHOWN: usize = 10;
const FIELDS: [&str; 6] = ["step", "person", "action", "resource", "at", "zone"];
/// Their actions are done on a tenant, and never on its devices.
const AREAS_OF_TENANTS: [&str; 5] = ["access", "audit", "clients", "roles", "users"];

pub struct Question {
    pub person: Id<User>,
    pub action: Action,
    pub kind: Kind,
    pub id: AnyId,
}

/// Those of the mentioned objects that the caller may view.
struct Known(Map<(Kind, AnyId), Visible<Object>>);

impl Call<'_> {
    pub(super) async fn verdict(&self, question: &Question) -> Result<Markup> {
        let (session, at) = (self.session_then().await?, self.time("at")?);
        let decision = session.check_one(question.to_check(), true).await?;
        let (is_allowed, grants) = (decision.is_allowed(), decision.grants());
        let most = match self.input.has("all") {
            true => usize::MAX,
            false => GRANTS_SHOWN + MOST_FOLDED,
        };
        let known = Known::read(&session, question, &grants[..grants.len().min(most)]).await?;
        let held = question.held_kind().filter(|_| is_allowed);
        let share = match held.filter(|_| question.kind == Kind::Client) {
            Some(kind) => {
                let (client, Question { person, action, .. }) = (question.id.cast(), question);
                Some((kind, session.share_of(kind, &client, person, action).await?))
            }
            None => None,
        };
        let (look, title) = match (&share, held) {
            _ if !is_allowed => ("no", "No".to_owned()),
            (_, None) => ("yes", "Yes".to_owned()),
            (None, Some(_)) => ("partly", "Yes for the provider itself".to_owned()),
            (Some((kind, share)), _) => title_for(*kind, share),
        };
        let (may, has) = match (is_allowed, at.is_some()) {
            (true, false) => ("may", "holds"),
            (false, false) => ("may not", "holds"),
            (true, true) => ("could", "held"),
            (false, true) => ("could not", "held"),
        };
        let person = known.get(Kind::User, &question.person);
        let place = html! {
            @if let Some(place) = known.get(question.kind, &question.id) { (link(place)) }
            @else { "this " (singular(question.kind)) }
        };
        let deed = html! { strong { (deed(&question.action)) } };
        Ok(html! {
            section class={ "card verdict " (look) } role="status" {
                h2 { (title) }
                p.sentence {
                    @if let Some(person) = person { (link(person)) } @else { "This person" } " "
                    @if held.is_some() { (has) " a role in " (place) " that includes the action " (deed) }
                    @else { (may) " " (deed) (if question.kind <= Kind::Client { " in " } else { " on " }) (place) }
                    @if let Some(instant) = at { " on " (self.zone.show(instant)) }
                    "."
                    @if let Some(kind) = held {
                        " That alone opens no " (singular(kind)) ": the same role must also cover it. "
                        @if let Some((_, share)) = &share { (share_in_words(kind, share, at.is_some())) }
                        @else { "All " (plural(kind)) " belong to clients." }
                    }
                }
                @if let Some(denial) = decision.denial() { (self.denial(denial, person)) }
                @else { (self.grants(&grants, most, &known)) }
                @if let Some((kind, share)) = &share {
                    @let (needs, client) = (self.needs_then([Right::ViewAll(*kind)]), TenantSet::one(&question.id.cast()));
                    @if let Some(gap) = self.gap(share.restricted, &needs, &client) {
                        p.footnote { "More " (plural(*kind)) " may be hidden from you. " (gap) }
                    }
                }
            }
        })
    }

    /// `known` tells of the first `most`.
    fn grants(&self, grants: &[Grant], most: usize, known: &Known) -> Markup {
        let open = if most == usize::MAX {
            most
        } else {
            GRANTS_SHOWN
        };
        let (shown, rest) = grants.split_at(grants.len().min(open));
        let list = |grants: &[Grant]| html! { ul.rows { @for grant in grants { li { div { (self.grant(grant, known)) } } } } };
        let more = format!("And in {} more ways", number(rest.len()));
        let all = Address::to("check").keeping(&self.input, &FIELDS);
        html! {
            (list(shown))
            @if grants.len() > most { p.more { a href=(all.with("all", "ways")) { (more) } } }
            @else if !rest.is_empty() { div.more { (folded(&more, list(rest))) } }
        }
    }

    fn grant(&self, grant: &Grant, known: &Known) -> Markup {
        html! {
            @if let Some(role) = known.get(Kind::Role, &grant.role) { "The role " (link(role)) }
            @else { "A role that is hidden from you" }
            " allows it with " (known.mention(Kind::PermissionSet, &grant.permission_set))
            @if let Some(group) = &grant.via_device_group { ", on " (known.mention(Kind::DeviceGroup, group)) }
            ". They hold it "
            @if let Some(group) = &grant.via_user_group { "through " (known.mention(Kind::UserGroup, group)) }
            @else { "directly" }
            @if let Some(end) = grant.expires_at { ", until " (self.zone.show(end)) }
            "."
        }
    }

    fn denial(&self, denial: &Denial, person: Option<&Visible<Object>>) -> Markup {
        let hidden_person = person.is_none().then_some(Kind::User);
        let kinds = hidden_person.into_iter().chain([Kind::Role]);
        let needs = self.needs_then(kinds.map(Right::ViewAll));
        let tenants = self.concerned(person.map(|it| it.owner()));
        html! {
            ul.rows {
                li { (denial.message()) }
                @for near in &denial.roles {
                    li { div {
                        (link(&near.role))
                        @if let Some(group) = &near.group { ", through " (link(group)) }
                        @if near.lacks.is_empty() { small { "It would allow this otherwise." } }
                        @for lack in &near.lacks { small {
                            @match (lack, near.expired_at) {
                                (Lack::Assignment, Some(end)) => { "Its assignment ended on " (self.zone.show(end)) "." },
                                (Lack::Assignment, None) => { "Its assignment has ended." },
                                (Lack::Client, _) => { "It excludes this client." },
                                (Lack::Resource, _) => { "It does not cover this resource." },
                                (Lack::Action, _) => { "None of its permission sets has this action." },
                            }
                        } }
                    } }
                }
            }
            @if let Some(gap) = self.gap(denial.restricted, &needs, &tenants) {
                p.footnote { "The answer is certain, but a role that comes nearer may be hidden from you. " (gap) }
            }
        }
    }
}

/// With its look. It says "all" or "none" only if nothing is hidden.
fn title_for(kind: Kind, share: &Share) -> (&'static str, String) {
    let all = plural(kind);
    match (share.allowed, share.total) {
        _ if share.restricted => ("partly", "Yes for the client itself".to_owned()),
        (_, 0) => ("partly", format!("Yes for the client, which has no {all}")),
        (0, _) => (
            "partly",
            format!("Yes for the client, but for none of its {all}"),
        ),
        (allowed, total) if allowed == total => ("yes", format!("Yes, also for all its {all}")),
        _ => (
            "partly",
            format!("Yes for the client, and for some of its {all}"),
        ),
    }
}

fn share_in_words(kind: Kind, share: &Share, is_past: bool) -> String {
    let count = |it: u64| usize::try_from(it).unwrap_or(usize::MAX);
    let (allowed, total) = (
        number(count(share.allowed)),
        counted(count(share.total), kind),
    );
    let holds = if is_past { "held" } else { "holds" };
    match (share.restricted, share.total) {
        (true, 0) => format!("On how many it {holds} is hidden from you."),
        (true, _) => format!("It {holds} on {allowed} of the {total} that you may view there."),
        (false, _) => format!("It {holds} on {allowed} of the client's {total}."),
    }
}

impl Question {
    fn to_check(&self) -> Check {
        Check {
            user: Some(self.person.clone()),
            action: self.action.to_string(),
            kind: match self.kind {
                Kind::Device => ResourceKind::Device,
                Kind::CredentialSet => ResourceKind::CredentialSet,
                _ => ResourceKind::Tenant,
            },
            id: self.id.clone(),
        }
    }

    /// For a question about a tenant: what of it a yes could be mistaken to cover.
    fn held_kind(&self) -> Option<Kind> {
        let area = self.action.as_str().split(':').next().unwrap_or_default();
        match area {
            _ if self.kind > Kind::Client || AREAS_OF_TENANTS.contains(&area) => None,
            "credentials" => Some(Kind::CredentialSet),
            _ => Some(Kind::Device),
        }
    }
}

impl Known {
    async fn read(session: &Session, question: &Question, grants: &[Grant]) -> Result<Self> {
        let mut wanted: Map<Kind, Set<AnyId>> = Map::default();
        let mut want = |kind, id: Option<AnyId>| wanted.entry(kind).or_default().extend(id);
        want(Kind::User, Some(question.person.cast()));
        want(question.kind, Some(question.id.clone()));
        for grant in grants {
            want(Kind::Role, Some(grant.role.cast()));
            want(Kind::PermissionSet, Some(grant.permission_set.cast()));
            want(
                Kind::DeviceGroup,
                grant.via_device_group.as_ref().map(Id::cast),
            );
            want(Kind::UserGroup, grant.via_user_group.as_ref().map(Id::cast));
        }
        let mut known = Map::default();
        for (kind, ids) in wanted {
            let found = session.objects(kind, &Vec::from_iter(ids)).await?;
            known.extend(found.into_iter().map(|(id, it)| ((kind, id), it)));
        }
        Ok(Self(known))
    }

    fn get<T>(&self, kind: Kind, id: &Id<T>) -> Option<&Visible<Object>> {
        self.0.get(&(kind, id.cast()))
    }

    fn mention<T>(&self, kind: Kind, id: &Id<T>) -> Markup {
        html! {
            @if let Some(object) = self.get(kind, id) { "the " (singular(kind)) " " (link(object)) }
            @else { "a " (singular(kind)) " that is hidden from you" }
        }
    }
}
