//! Applies the rules for a user group that a directory writes.

use super::Known;
use crate::model::{AnyId, Error, Fault, Kind, Object, Relation, Result, visible_form};
use crate::service::draft::Draft;
use crate::service::group_rules::{GroupRules, SkipReason};
use crate::store::Reader;

const MEMBERS: Relation = Relation::UserGroupMembers;

/// Takes the members that are skipped out of the draft, before its references are checked.
pub async fn apply(
    reader: &Reader,
    draft: &mut Draft,
    known: &Known,
    rules: GroupRules,
) -> Result<()> {
    if rules.refuses_repeat {
        refuse_repeat(reader, draft).await?;
    }
    let Draft { object, edits } = draft;
    let is_here = |it: Option<&Object>| it.is_some_and(|it| it.owner() == object.owner());

    let mut strangers = edits.links.ids(MEMBERS);
    strangers
        .retain(|id| edits.was_sent(MEMBERS, id) && !is_here(known.get(&(Kind::User, id.clone()))));
    let users = reader.objects(Kind::User, &rules.absent).await?;
    let absent = rules.absent.into_iter();
    strangers.extend(absent.filter(|id| !is_here(users.get(id))));

    let groups = reader.objects(Kind::UserGroup, &strangers).await?;
    let skip = |id: AnyId| match is_here(groups.get(&id)) {
        true => Some((id, SkipReason::IsGroup)),
        false => rules
            .skips_unknown_members
            .then_some((id, SkipReason::Unknown)),
    };
    let skipped = Vec::from_iter(strangers.into_iter().filter_map(skip));
    edits.remove(MEMBERS, skipped.iter().map(|(id, _)| id.clone()));
    rules.skipped.get_or_init(|| skipped);
    Ok(())
}

/// It fails at once: a directory must learn that its group exists, even if a member has gone since.
async fn refuse_repeat(reader: &Reader, Draft { object, edits }: &Draft) -> Result<()> {
    let Some(external_id) = &edits.links.provisioned().external_id else {
        return Ok(());
    };
    let ids = reader
        .with_external_id(Kind::UserGroup, external_id)
        .await?;
    let (others, name) = (
        reader.objects(Kind::UserGroup, &ids).await?,
        visible_form(object.name()),
    );
    let is_same = |it: &&Object| it.owner() == object.owner() && visible_form(it.name()) == name;
    match others.values().filter(is_same).map(Object::id).min() {
        Some(id) => {
            let other = Kind::UserGroup.describe(&id);
            let message = format!("{other} already has this name and externalId");
            Err(Error::violation("name", Fault::Taken, message))
        }
        None => Ok(()),
    }
}
