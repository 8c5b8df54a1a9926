//! What an action would do to each selected row, and which rows the guards would refuse.

use super::bulk_action::BulkAction;
use crate::access::{Right, Visible};
use crate::console::call::Call;
use crate::console::paging::{BY_NAME, PAGE, first};
use crate::console::related::related_to;
use crate::console::words::number;
use crate::model::{AnyId, Code, Error, Kind, Object, Relation, Result, Set, limits};
use crate::service::{Command, Filter, NestedPage, RoleFilter, Route};

pub struct Row {
    pub object: Visible<Object>,
    is_suspended: bool,
    /// The digest of what the write does to other objects.
    effect: String,
    /// What else goes, such as `Members: 4` for a deletion.
    pub remarks: Vec<String>,
    /// The caller's own access rests on it.
    pub is_own: bool,
}

#[derive(Default)]
pub struct Survey {
    /// Those that the caller's own access rests on come last.
    pub ready: Vec<Row>,
    pub refused: Vec<(Visible<Object>, Error)>,
    /// They are as the action would leave them.
    pub unaffected: Vec<Visible<Object>>,
    /// How many are deleted or hidden.
    pub missing: usize,
    /// Why a deletion may touch more than is shown. Each is there once.
    pub gaps: Vec<String>,
}

impl Row {
    pub fn command(&self, action: BulkAction) -> Command {
        let command = action.command(&self.object, self.object.version(), self.is_suspended);
        match action {
            BulkAction::Delete => command.expecting_effect(&self.effect),
            BulkAction::SwitchOff | BulkAction::SwitchOn => command,
        }
    }

    /// What was confirmed. Nothing that has happened since holds back switching off.
    pub fn as_shown(&self, action: BulkAction) -> String {
        match action {
            BulkAction::Delete | BulkAction::SwitchOn => {
                format!("{};{}", self.object.version(), self.effect)
            }
            BulkAction::SwitchOff => String::new(),
        }
    }
}

impl Call<'_> {
    pub(super) async fn survey_selected(&self, kind: Kind, action: BulkAction) -> Result<Survey> {
        let mut seen = Set::default();
        let ids = self.input.all("id").iter().map(|it| kind.read_id(it));
        let ids = Vec::from_iter(ids.filter(|it| seen.insert(it.clone())));
        if ids.len() > PAGE {
            return Err(Error::LimitExceeded(format!("select at most {PAGE} rows")));
        }
        let mut found = self.session.objects(kind, &ids).await?;
        let mut survey = Survey {
            missing: ids.len().saturating_sub(found.len()),
            ..Survey::default()
        };
        let (own, mut unseen) = (self.own_footing(kind).await?, Vec::new());
        for object in Vec::from_iter(ids.iter().filter_map(|id| found.remove(id))) {
            let suspension = self.suspension_of(&object).await?;
            let is_suspended = suspension.is_some();
            if action.is_done_to(&object, is_suspended) {
                survey.unaffected.push(object);
                continue;
            }
            let lifted = suspension.filter(|_| action == BulkAction::SwitchOn);
            let lifted = lifted.map(|it| match it.reason {
                Some(reason) => format!("This lifts their suspension: {reason}"),
                None => "This lifts their suspension".to_owned(),
            });
            let command = action.command(&object, object.version(), is_suspended);
            match self.session.effect_of(command).await {
                Ok(effect) => {
                    unseen.extend(effect.unseen.iter().cloned());
                    survey.ready.push(Row {
                        is_suspended,
                        effect: effect.digest(),
                        remarks: Vec::from_iter(lifted),
                        is_own: own.contains(&object.id()),
                        object,
                    });
                }
                Err(why) if why.code() == Code::Unauthenticated => return Err(why),
                Err(why) => survey.refused.push((object, why)),
            }
        }
        survey.ready.sort_by_key(|it| it.is_own);
        if action == BulkAction::Delete {
            self.count_ties(kind, &mut survey).await?;
            for (kind, tenants) in &unseen {
                let gap = self.gap(true, &[Right::ViewAll(*kind)], tenants);
                survey.gaps.extend(gap.map(|it| it.to_string()));
            }
            survey.gaps.sort();
            survey.gaps.dedup();
        }
        Ok(survey)
    }

    async fn count_ties(&self, kind: Kind, survey: &mut Survey) -> Result<()> {
        let mut paging = first(0, BY_NAME);
        paging.wants.total = true;
        for list in related_to(kind) {
            let wanted = NestedPage {
                route: list.route,
                search: None,
                paging: paging.clone(),
            };
            let of_each = Vec::from_iter(survey.ready.iter().map(|it| (&wanted, &it.object)));
            let pages = self.session.nested_pages(&of_each).await?;
            for (row, page) in survey.ready.iter_mut().zip(pages) {
                let total = page.total.filter(|it| *it > 0);
                row.remarks
                    .extend(total.map(|it| format!("{}: {}", list.title, number(it as usize))));
            }
        }
        Ok(())
    }

    /// The objects of a kind without which the caller might hold less, or could not sign in.
    async fn own_footing(&self, kind: Kind) -> Result<Set<AnyId>> {
        let (user, paging) = (&self.viewer.user, first(limits::PAGE_SIZE, BY_NAME));
        let pages = match kind {
            Kind::User => return Ok(Set::from_iter([user.id()])),
            Kind::Client => return Ok(Set::from_iter([user.owner().cast()])),
            Kind::Role => {
                let mut held = Filter::new(kind, []);
                held.of_roles
                    .push(RoleFilter::HeldBy(user.typed_id(), self.session.now()));
                vec![self.session.slice(held, &paging).await?]
            }
            Kind::UserGroup => {
                let groups = NestedPage {
                    route: Route::Owners(Relation::UserGroupMembers),
                    search: None,
                    paging,
                };
                self.session.nested_pages(&[(&groups, user)]).await?
            }
            _ => Vec::new(),
        };
        Ok(pages
            .iter()
            .flat_map(|it| it.items())
            .map(|it| it.id())
            .collect())
    }
}
