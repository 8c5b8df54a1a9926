//! How a draft differs from the stored role. It shows what a count of gains and losses cannot: for
//! how long someone holds the role, and what a stale form would undo.

use std::slice;

use maud::{Markup, html};

use crate::access::Visible;
use crate::console::call::Call;
use crate::console::labels::Labels;
use crate::console::widgets::card;
use crate::console::words::{capitalized, number, singular};
use crate::model::{Entity, Map, Object, Relation, Result, Role, Timestamp};
use crate::service::{Reference, RolePatch};

const SHOWN_OF_A_LIST: usize = 50;

type Row = (String, Markup);

impl Call<'_> {
    /// Of a new role, only its holders.
    pub(super) async fn changes(
        &self,
        stored: Option<&Visible<Object>>,
        draft: &Role,
        patch: &RolePatch,
    ) -> Result<Markup> {
        let before = stored.and_then(|it| Role::of(it));
        let mut rows = before.map_or_else(Vec::new, |it| changed_fields(it, draft));
        for (list, wanted) in &patch.lists {
            if stored.is_some() || list.is_assignment() {
                rows.extend(self.changed_entries(stored, *list, wanted).await?);
            }
        }
        let body =
            html! { dl { @for (label, change) in &rows { dt { (label) } dd { (change) } } } };
        Ok(html! { @if !rows.is_empty() { (card("What changes", html! {}, body)) } })
    }

    async fn changed_entries(
        &self,
        stored: Option<&Visible<Object>>,
        list: Relation,
        wanted: &[Reference],
    ) -> Result<Vec<Row>> {
        let entries = match stored {
            Some(role) => self.session.entries(list, slice::from_ref(role)).await?,
            None => Vec::new(),
        };
        let before = entries
            .iter()
            .flatten()
            .map(|it| (it.target.id(), it.expires_at));
        let after = wanted
            .iter()
            .map(|it| (it.id.clone(), it.expires_at.flatten()));
        let (before, after) = (Map::from_iter(before), Map::from_iter(after));
        let mut ids = Vec::from_iter(before.keys().chain(after.keys()).cloned());
        ids.retain(|id| before.get(id) != after.get(id));
        // Those who gain or keep the role come first, so that a long list does not hide them.
        ids.sort_by_key(|id| (!after.contains_key(id), id.clone()));
        ids.dedup();
        let rest = ids.split_off(ids.len().min(SHOWN_OF_A_LIST));
        let objects = self.session.objects(list.target(), &ids).await?;
        let label = match list {
            Relation::ExcludedClients => "Excluded client".to_owned(),
            _ => capitalized(singular(list.target())),
        };
        let labels = Labels::among(objects.values().map(|it| &**it));
        let row = |id| {
            let name = objects
                .get(id)
                .map_or_else(|| list.target().show_id(id), |it| labels.of(it));
            html! {
                @match (before.get(id), after.get(id)) {
                    (Some(old), Some(new)) => { bdi { (name) } " " del { (self.duration(*old)) } " " ins { (self.duration(*new)) } }
                    (None, Some(new)) => ins { bdi { (name) } @if list.is_assignment() { ", " (self.duration(*new)) } },
                    (_, None) => { span.unseen { "Removed: " } del { bdi { (name) } } }
                }
            }
        };
        let more = (!rest.is_empty()).then(|| html! { "And " (number(rest.len())) " more." });
        let changes = ids.iter().map(row).chain(more);
        Ok(changes.map(|it| (label.clone(), it)).collect())
    }

    fn duration(&self, end: Option<Timestamp>) -> Markup {
        html! { @if let Some(end) = end { "until " (self.zone.show(end)) } @else { "with no end" } }
    }
}

fn changed_fields(before: &Role, after: &Role) -> Vec<Row> {
    let sides = fields(before).into_iter().zip(fields(after));
    let row = |((label, old), (_, new)): ((&str, String), (&str, String))| {
        let change = html! {
            @if !old.is_empty() { del { bdi { (old) } } " " }
            @if !new.is_empty() { ins { bdi { (new) } } }
        };
        (old != new).then(|| (label.to_owned(), change))
    };
    sides.filter_map(row).collect()
}

fn fields(role: &Role) -> [(&'static str, String); 7] {
    let flag = |is_set| if is_set { "Yes" } else { "No" }.to_owned();
    [
        ("Name", role.name.clone()),
        ("Description", role.description.clone().unwrap_or_default()),
        ("Protected from deletion", flag(role.default_role)),
        ("The provider itself", flag(!role.clients_only)),
        ("All clients", flag(role.all_clients)),
        ("All devices", flag(role.all_devices)),
        ("All credential sets", flag(role.all_credentials)),
    ]
}
