//! What a refusal says: nothing hidden, and nothing untrue.

use super::choose::Attempt;
use super::futures::anchor;
use super::model::Model;
use super::state::{Object, PARTNER};
use super::verdict::Lack;

fn words(text: &str) -> impl Iterator<Item = &str> {
    // A time stays one word, since its parts look like the ids of permission sets.
    text.split(|letter: char| !letter.is_alphanumeric() && !"-:".contains(letter))
        .map(|word| word.trim_end_matches(':'))
}

/// Whether the caller may view the object with this id, supplied the id, or can read it as the
/// tenant of what they write.
fn is_known(attempt: &Attempt, id: &str, model: &Model) -> bool {
    model
        .find(id)
        .is_none_or(|object| model.may_view(attempt.caller, object))
        || (attempt.write.permitted && attempt.write.target.tenant == id)
        || words(&attempt.write.document()).any(|supplied| supplied == id)
}

pub fn assert_nothing_hidden(attempt: &Attempt, message: &str, model: &Model) {
    for word in words(message) {
        assert!(
            is_known(attempt, word, model),
            "the refusal gives away {word}"
        );
    }
}

/// Whether the caller may view the role that a lack comes from, and a set of it with the action.
fn knows_source(attempt: &Attempt, lack: &Lack, model: &Model) -> bool {
    let Attempt { caller, write, .. } = attempt;
    let has_action = |set: &&Object| set.names("actions", &lack.action);
    let shows_action = |role: &Object| {
        let sets = role.ids("permissions").map(|set| model.get(set));
        sets.filter(has_action)
            .any(|set| model.may_view(caller, set))
    };
    match write.target.kind {
        // Whoever gets this far may view all that the role names.
        "roles" => true,
        "permissionSets" => model.may_view(caller, model.get(&lack.role)),
        // A client's demands tell who holds what there.
        _ if write.name == "updateClient" && !model.allows(caller, "users:view", &write.target) => {
            false
        }
        _ => model.may_view(caller, model.get(&lack.role)) && shows_action(model.get(&lack.role)),
    }
}

fn describes(text: &str, place: &Object) -> bool {
    let kind = match text.split(' ').take(2).collect::<Vec<_>>()[..] {
        ["all", "devices"] | ["device", _] => "devices",
        ["all", "credential"] | ["credential", _] => "credentialSets",
        ["partner", _] => "partner",
        _ => "clients",
    };
    place.kind == kind
        && match text.split('"').nth(1) {
            Some(id) => anchor(place) == Some(id),
            // It speaks of all clients, which is true if any one of them is lacking.
            None => place.tenant != PARTNER,
        }
}

/// For a write that was refused for escalation. Returns the kind of case.
pub fn compare_explanation(attempt: &Attempt, message: &str, model: &Model) -> &'static str {
    if attempt.verdict.opens_history {
        assert!(message.contains("the history of a deleted client"));
        return "a refusal that names a deleted client's history";
    }
    let lacks = &attempt.verdict.lacks;
    let mut sourced = lacks
        .iter()
        .filter(|lack| knows_source(attempt, lack, model));
    let (named, held_now) = match (
        message.split_once(": you lack "),
        message.split_once(": your "),
    ) {
        (Some((_, named)), _) => (named, false),
        (_, Some((_, named))) => (named, true),
        _ => {
            let is_plain = |lack: &&Lack| {
                lack.place.tenant == lack.place.id && is_known(attempt, &lack.place.id, model)
            };
            let untold = sourced.find(is_plain);
            assert!(untold.is_none(), "the refusal could name {untold:?}");
            return "a refusal that names nothing";
        }
    };
    let (action, place) = named.split_once(" on ").expect("an action and a place");
    assert!(
        sourced.any(|lack| lack.action == action
            && lack.held_now == held_now
            && describes(place, &lack.place)),
        "what the refusal names is not lacking, or comes from a hidden role: {lacks:?}"
    );
    if held_now {
        "a refusal that names what ends too soon"
    } else {
        "a refusal that names what is lacking"
    }
}
