//! From the ids in the audit log to the objects that they meant, and from a name to its authors.

use super::visibility::visible_objects;
use crate::access::{Authority, Hindsight, Meaning, Mentioned, Visible};
use crate::model::event_selection::Authorship;
use crate::model::spacing::look_of;
use crate::model::{AnyId, Entity, Error, Fault, Kind, Map, Object, Result, Set, Timestamp, User};
use crate::store::Reader;

const AUTHORS_AT_ONCE: usize = 2_000;
/// Each is a condition of its own in one statement.
const MOST_NAMESAKES: usize = 100;

/// What some former objects last were.
pub(super) struct LastStates(Map<i64, (Object, Timestamp)>);

impl LastStates {
    pub async fn of(reader: &Reader, meanings: Vec<&Meaning>) -> Result<Self> {
        let revisions = Set::from_iter(meanings.into_iter().filter_map(|it| match it {
            Meaning::Present(_) => None,
            Meaning::Former(former) => Some(former.revision()),
        }));
        let log = reader.audit_log();
        Ok(Self(log.objects_before(Vec::from_iter(revisions)).await?))
    }

    pub fn object(&self, meaning: &Meaning) -> Option<Visible<Object>> {
        match meaning {
            Meaning::Present(object) => Some(object.clone()),
            Meaning::Former(former) => {
                let (object, left_at) = self.0.get(&former.revision())?;
                Some(former.reveal(object.clone(), *left_at))
            }
        }
    }
}

pub(super) async fn look_up(
    reader: &Reader,
    authority: &Authority,
    wanted: Map<Kind, Set<AnyId>>,
) -> Result<Mentioned> {
    let mut mentioned = Mentioned::default();
    for (kind, ids) in wanted {
        let ids = Vec::from_iter(ids);
        let visible = visible_objects(reader, authority, kind, &ids).await?;
        let visible = visible.into_iter().map(|(id, it)| ((kind, id), it));
        mentioned.visible.extend(visible);
        let stays = reader.past().stays(kind, &ids).await?;
        let stays = stays.into_iter().map(|(id, it)| ((kind, id), it));
        mentioned.stays.extend(stays);
    }
    Ok(mentioned)
}

/// The authors whom this caller's events show under this name, deleted ones too.
pub(super) async fn authors_named(
    reader: &Reader,
    hindsight: &Hindsight<'_>,
    name: &str,
) -> Result<Vec<Authorship>> {
    let (name, mut found) = (look_of(name), Vec::new());
    let authors = reader.audit_log().author_ids().await?;
    for ids in authors.chunks(AUTHORS_AT_ONCE) {
        let wanted = Map::from_iter([(Kind::User, Set::from_iter(ids.iter().cloned()))]);
        let mentioned = look_up(reader, hindsight.authority, wanted).await?;
        let mut known = Vec::new();
        for (key, stays) in &mentioned.stays {
            for (stay, revisions) in stays.with_authorship() {
                let authorship = Authorship {
                    user: key.1.clone(),
                    tenant: stay.tenant.clone(),
                    revisions,
                };
                let meaning = hindsight.meaning_during(stay, key, &mentioned);
                known.extend(meaning.map(|it| (it, authorship)));
            }
        }
        let last = LastStates::of(reader, Vec::from_iter(known.iter().map(|it| &it.0))).await?;
        known.retain(|(meaning, _)| last.object(meaning).is_some_and(|it| is_called(&it, &name)));
        found.extend(known.into_iter().map(|it| it.1));
    }
    if found.len() > MOST_NAMESAKES {
        let message = "too many people have this name: give the login";
        return Err(Error::violation("actorName", Fault::Invalid, message));
    }
    Ok(found)
}

fn is_called(user: &Object, name: &str) -> bool {
    User::of(user).is_some_and(|user| {
        let (shown, login) = (user.display_name(), &user.login_name);
        let forms = [format!("{shown} ({login})"), login.clone(), shown];
        forms.iter().any(|it| look_of(it) == name)
    })
}
