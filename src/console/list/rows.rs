//! The table of a list, with a tick on each row that the caller may act on.

use maud::{Markup, html};

use super::bulk_action::BulkAction;
use crate::access::Visible;
use crate::console::address::{Address, slug};
use crate::console::call::Call;
use crate::console::roster::Roster;
use crate::console::widgets::{named, table};
use crate::console::words::{deeds, id_of};
use crate::model::search::sort_key;
use crate::model::{AnyId, Kind, Object, Result, Set};

impl Call<'_> {
    /// `as_tree` puts each device group below its parent, which takes the whole list.
    pub(super) async fn list_rows(
        &self,
        kind: Kind,
        mut objects: Vec<&Visible<Object>>,
        as_tree: bool,
    ) -> Result<Markup> {
        let roster = &self.roster(&objects).await?;
        let as_tree = as_tree && kind == Kind::DeviceGroup;
        if as_tree {
            objects.sort_by_cached_key(|it| place_in_tree(it, roster));
        }
        let (actions, selectable) = self.possible_bulk_actions(kind, &objects).await?;
        let name = |object: &Visible<Object>| {
            let labels = roster.labels_for(object);
            let depth = if as_tree {
                roster.groups_above(object).len()
            } else {
                0
            };
            html! {
                div.row-name {
                    @if selectable.contains(&object.id()) {
                        // A restored tick could be another row's by now.
                        input type="checkbox" name="id" value=(id_of(object)) autocomplete="off" aria-label={ "Select " (labels.of(object)) };
                    } @else if !actions.is_empty() { span.no-tick {} }
                    @for _ in 0..depth { span.level {} }
                    div {
                        (named(object, labels))
                        @if let Some(path) = roster.path_above(object) { small { "Inside " bdi { (path) } } }
                    }
                }
            }
        };
        let rows = match kind {
            Kind::Client => table(["Name"], objects.iter().map(|it| [name(it)])),
            _ => table(
                ["Name", detail_header(kind), "Tenant"],
                objects.iter().map(|it| {
                    [
                        name(it),
                        detail(it),
                        html! { bdi { (roster.tenant_of(it)) } },
                    ]
                }),
            ),
        };
        Ok(html! {
            @if actions.is_empty() { (rows) } @else {
                form.inline.selection action=(Address::to(&format!("{}/selected", slug(kind)))) {
                    div.buttons.for-selection {
                        label.check.with-script { input type="checkbox" data-select-all autocomplete="off"; span { "Select all shown" } }
                        span.hint.selected-count aria-live="polite" {}
                        @for action in &actions {
                            button.quiet.danger[*action == BulkAction::Delete] name="do" value=(action.name()) { (action.verb(kind)) " selected" }
                        }
                    }
                    (rows)
                }
            }
        })
    }

    /// The actions that some row allows, and the rows that allow some action.
    async fn possible_bulk_actions(
        &self,
        kind: Kind,
        objects: &[&Visible<Object>],
    ) -> Result<(Vec<BulkAction>, Set<AnyId>)> {
        let mut asked: Vec<(BulkAction, &Object)> = Vec::new();
        let owned = Vec::from_iter(objects.iter().copied().cloned());
        let suspensions = self.session.suspensions(&owned).await?;
        for action in BulkAction::all_for(kind) {
            let rows = objects.iter().zip(&suspensions);
            let affected =
                rows.filter(|(it, suspension)| !action.is_done_to(it, suspension.is_some()));
            asked.extend(affected.map(|(it, _)| (*action, &***it)));
        }
        let questions = Vec::from_iter(asked.iter().map(|(action, it)| (action.deed(), *it)));
        let mut verdicts = self.session.may(&questions).await?.into_iter();
        asked.retain(|_| verdicts.next() == Some(true));
        let mut actions = Vec::from_iter(asked.iter().map(|it| it.0));
        actions.dedup();
        Ok((actions, asked.iter().map(|it| it.1.id()).collect()))
    }
}

fn place_in_tree(group: &Visible<Object>, roster: &Roster) -> Vec<(String, AnyId)> {
    let path = roster.groups_above(group).into_iter().chain([group]);
    path.map(|it| (sort_key(it.name()), it.id())).collect()
}

fn detail_header(kind: Kind) -> &'static str {
    match kind {
        Kind::User => "E-mail",
        Kind::Device => "Type",
        Kind::PermissionSet => "Allows to",
        _ => "Description",
    }
}

fn detail(object: &Object) -> Markup {
    let text = match object {
        Object::Role(it) => &it.description,
        Object::User(it) => &it.email,
        Object::UserGroup(it) => &it.description,
        Object::Device(it) => &Some(it.device_type.clone()),
        Object::DeviceGroup(it) => &it.description,
        Object::CredentialSet(it) => &it.description,
        Object::PermissionSet(it) => &Some(deeds(&it.actions, 4)),
        Object::Partner(_) | Object::Client(_) | Object::ApiKey(_) => &None,
    };
    html! { @if let Some(text) = text { span.clamp { (text) } } }
}
