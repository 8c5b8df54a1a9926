//! The actions that are in use, for a picker.

use std::collections::BTreeSet;

use super::budget::Budget;
use super::{Criterion, Session, check_search};
use crate::model::paging::{Paging, Wants};
use crate::model::search::search_term;
use crate::model::{Action, Entity, Kind, PermissionSet, Result, TenantId};
use crate::store::Filter;

/// Sets that are read at a time. Each may hold a thousand actions.
const CHUNK: usize = 250;
/// What is read and then left out counts towards the answer too, at this many to a value.
const READ_PER_VALUE: usize = 8;

impl Session {
    /// Those of the permission sets that the caller may view, and that `tenant`'s roles can use.
    pub(crate) async fn actions_in_use(
        &self,
        tenant: Option<TenantId>,
        search: &str,
        budget: &Budget,
    ) -> Result<BTreeSet<Action>> {
        check_search(search)?;
        let filter = Filter::new(Kind::PermissionSet, tenant.map(Criterion::UsableIn));
        let term = search_term(search);
        let is_wanted = |it: &&Action| term.as_ref().is_some_and(|term| it.as_str().contains(term));
        let mut paging = Paging {
            first: Some(CHUNK),
            wants: Wants {
                items: true,
                ..Wants::default()
            },
            ..Paging::default()
        };
        let mut actions = BTreeSet::new();
        loop {
            let (sets, known) = (self.slice(filter.clone(), &paging).await?, actions.len());
            let used = sets.items().filter_map(|it| PermissionSet::of(it));
            let used = Vec::from_iter(used.flat_map(|it| &it.actions));
            let reading = (sets.edges.len() + used.len()).div_ceil(READ_PER_VALUE);
            actions.extend(used.into_iter().filter(is_wanted).cloned());
            budget.spend(reading + actions.len() - known).await?;
            if !sets.has_next {
                return Ok(actions);
            }
            paging.after = sets.end;
        }
    }
}
