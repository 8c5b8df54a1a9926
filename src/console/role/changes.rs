//! How a draft differs from the stored role. It shows what a count of gains and losses cannot, such as
//! for how long someone holds the role.

use maud::{Markup, html};

use super::draft::Draft;
use crate::console::call::Call;
use crate::console::widgets::card;
use crate::console::words::{capitalized, number, singular};
use crate::model::{Map, Relation, Result, Role, Timestamp};
use crate::service::{Entry, Reference, RolePatch};

const SHOWN_OF_A_LIST: usize = 50;

type Row = (String, Markup);

impl Call<'_> {
    /// Of a new role, only its holders. None if there is nothing to show.
    pub(super) async fn changes(
        &self,
        before: Option<&Role>,
        draft: &Draft,
        patch: &RolePatch,
    ) -> Result<Option<Markup>> {
        let mut rows = before.map_or_else(Vec::new, |it| changed_fields(it, &draft.role));
        for (list, wanted) in &patch.lists {
            if before.is_some() || list.is_assignment() {
                rows.extend(
                    self.changed_entries(*list, draft.stored(*list), wanted)
                        .await?,
                );
            }
        }
        let body =
            html! { dl { @for (label, change) in &rows { dt { (label) } dd { (change) } } } };
        Ok((!rows.is_empty()).then(|| card("What changes", html! {}, body)))
    }

    async fn changed_entries(
        &self,
        list: Relation,
        stored: &[Entry],
        wanted: &[Reference],
    ) -> Result<Vec<Row>> {
        let before = Map::from_iter(stored.iter().map(|it| (it.target.id(), it.expires_at)));
        let after = Map::from_iter(
            wanted
                .iter()
                .map(|it| (it.id.clone(), it.expires_at.flatten())),
        );
        let mut ids = Vec::from_iter(before.keys().chain(after.keys()).cloned());
        ids.retain(|id| before.get(id) != after.get(id));
        // Those who gain or keep the role come first, so that a long list does not hide them.
        ids.sort_by_key(|id| (!after.contains_key(id), id.clone()));
        ids.dedup();
        let objects = self.session.objects(list.target(), &ids).await?;
        let label = match list {
            Relation::ExcludedClients => "Excluded client".to_owned(),
            _ => capitalized(singular(list.target())),
        };
        let mut all = Vec::from_iter(objects.values().map(|it| &**it));
        all.extend(stored.iter().map(|it| &*it.target));
        let names = self.names_among(all).await?;
        let row = |id| {
            let name = objects.get(id).map_or_else(
                || "One that was just deleted".to_owned(),
                |it| names.full(it),
            );
            html! {
                @match (before.get(id), after.get(id)) {
                    (Some(old), Some(new)) => { bdi { (name) } " " del { (self.duration(*old)) } " " ins { (self.duration(*new)) } }
                    (None, Some(new)) => ins { bdi { (name) } @if list.is_assignment() { ", " (self.duration(*new)) } },
                    (_, None) => { span.unseen { "Removed: " } del { bdi { (name) } } }
                }
            }
        };
        let mut rows = Vec::from_iter(ids.iter().map(row));
        let rest = rows.split_off(rows.len().min(SHOWN_OF_A_LIST));
        if !rest.is_empty() {
            rows.push(html! { details { summary { "And " (number(rest.len())) " more" } @for row in &rest { div { (row) } } } });
        }
        Ok(rows.into_iter().map(|it| (label.clone(), it)).collect())
    }

    fn duration(&self, end: Option<Timestamp>) -> Markup {
        html! {
            @match end {
                Some(end) if end <= self.session.now() => { "ended " (self.zone.show(end)) }
                Some(end) => { "until " (self.zone.show(end)) }
                None => "with no end",
            }
        }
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
