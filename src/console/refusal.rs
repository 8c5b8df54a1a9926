//! Says the service's refusals in the console's words: names for ids, the person's own time zone, and no
//! term of the API. The API's own wording is part of its released interface, and stays.

use maud::{Markup, PreEscaped, html};

use super::call::Call;
use super::labels::Labels;
use super::words::{capitalized, deed, singular};
use crate::access::Visible;
use crate::model::{Action, AnyId, Kind, Map, Object, Timestamp};

/// The elements that hold a message of the service and nothing else. Text is escaped, so none can pass
/// for one.
const MARKS: [&str; 2] = [r#"class="fault""#, r#"class="refusal""#];

/// In order. Advice that not everyone could follow becomes a statement.
const PHRASES: &[(&str, &str)] = &[
    (
        "it is a default role; clear defaultRole first",
        "it is protected from deletion",
    ),
    (": appoint another first", ""),
    (": supply one", ""),
    (": ask for fewer at once", ""),
    (", or use `rolegraph report`", ""),
    (": write without expectedVersion", ""),
    (
        "With clientsOnly, the role would not reach the partner",
        "The role reaches the provider because “The provider itself” is ticked",
    ),
    (
        "is a cursor from another order: start again when orderBy changes",
        "belongs to another order of this list",
    ),
    ("is not a cursor from", "is not a place in"),
    ("with allClients", "that covers all clients"),
    ("with allDevices", "that covers all devices"),
    ("with allCredentials", "that covers all credential sets"),
    ("which allClients opens", "which “All clients” opens"),
    ("allClients to be true", "“All clients” to be ticked"),
    ("allClients is true", "“All clients” is ticked"),
    ("allDevices is true", "“All devices” is ticked"),
    ("allCredentials is true", "“All credential sets” is ticked"),
    ("with the scope MSP", "for the provider's people"),
    ("has the scope CLIENT", "is for that client's people"),
    (
        "has another scope than the role",
        "is not meant for the same people as the role",
    ),
    ("without expiry", "for good"),
    ("different expiries", "different ends"),
    ("on that user's tenant", "where that person belongs"),
    ("of this tenant", "here"),
    (
        "belongs to another tenant than the group",
        "does not belong where the group does",
    ),
    (
        "neither the role's tenant nor its partner",
        "neither the role's client nor the provider",
    ),
    ("another tenant has", "is in use already"),
    ("child groups", "groups inside it"),
    ("its own ancestor", "lie inside itself"),
    ("a NUL character", "a control character"),
    ("user group", "group"),
    ("internal error", "something went wrong on the server"),
];

const WORDS: &[(&str, &str)] = &[
    ("partner", "provider"),
    ("partner's", "provider's"),
    ("tenant", "client"),
    ("user", "person"),
    ("users", "people"),
    ("references", "entries"),
];

enum Piece {
    Words(String),
    /// What someone typed, which stays as it is.
    Quoted(String),
    Mention(Kind, AnyId),
}

type Objects = Map<(Kind, AnyId), Visible<Object>>;

impl Call<'_> {
    /// Rewords the messages in a page. Done last, since naming an object takes a read, and fields are
    /// rendered without one.
    pub(super) async fn with_refusals_reworded(&self, body: Markup) -> Markup {
        if !MARKS.iter().any(|it| body.0.contains(it)) {
            return body;
        }
        let parts = Vec::from_iter(body.0.split('<').map(|part| {
            let marked = part
                .split_once('>')
                .filter(|(tag, _)| MARKS.iter().any(|it| tag.contains(it)));
            (part, marked.map(|(tag, text)| (tag, pieces_of(text))))
        }));
        let mut ids: Map<Kind, Vec<AnyId>> = Map::default();
        for (_, pieces) in parts.iter().filter_map(|it| it.1.as_ref()) {
            for piece in pieces {
                if let Piece::Mention(kind, id) = piece {
                    ids.entry(*kind).or_default().push(id.clone());
                }
            }
        }
        let mut objects = Objects::default();
        for (kind, ids) in ids {
            // The refusal may be that nothing can be read, and must still be shown.
            let found = self.session.objects(kind, &ids).await.unwrap_or_default();
            objects.extend(found.into_iter().map(|(id, it)| ((kind, id), it)));
        }
        let labels = Labels::among(objects.values().map(|it| &**it));
        let reworded = parts.iter().map(|(part, marked)| match marked {
            Some((tag, pieces)) => format!("{tag}>{}", self.say(pieces, &objects, &labels).0),
            None => (*part).to_owned(),
        });
        PreEscaped(Vec::from_iter(reworded).join("<"))
    }

    fn say(&self, pieces: &[Piece], objects: &Objects, labels: &Labels) -> Markup {
        let mut is_first = true;
        let mut opening = |text: String| match !text.is_empty() && std::mem::take(&mut is_first) {
            true => capitalized(&text),
            false => text,
        };
        let said = Vec::from_iter(pieces.iter().map(|piece| match piece {
            Piece::Words(words) => self.say_words(&opening(with_plain_phrases(words))),
            Piece::Quoted(text) => html! { (opening("“".to_owned())) bdi { (text) } "”" },
            Piece::Mention(Kind::Partner, _) => html! { (opening("the provider".to_owned())) },
            Piece::Mention(kind, id) => match objects.get(&(*kind, id.clone())) {
                Some(object) => {
                    html! { (opening(format!("the {} ", singular(*kind)))) bdi { (labels.of(object)) } }
                }
                None => html! { (opening(format!("that {}", singular(*kind)))) },
            },
        }));
        html! { @for piece in said { (piece) } }
    }

    fn say_words(&self, text: &str) -> Markup {
        let (mut said, mut previous) = (Vec::new(), "");
        for spaced in text.split_inclusive(' ') {
            let word = spaced.trim_end_matches([' ', ':', ',', '.', ';']);
            let article = match previous {
                "lack" | "needs" => Some("the "),
                "your" => Some(""),
                _ => None,
            };
            let plain = if let Ok(instant) = word.parse::<Timestamp>() {
                self.zone.show(instant)
            } else if let (Some(article), Ok(action)) = (article, Action::parse(word)) {
                html! { (article) "right to " (deed(&action)) " (" (word) ")" }
            } else {
                html! { (WORDS.iter().find(|it| it.0 == word).map_or(word, |it| it.1)) }
            };
            said.push(html! { (plain) (spaced.get(word.len()..).unwrap_or_default()) });
            previous = word;
        }
        html! { @for word in said { (word) } }
    }
}

fn with_plain_phrases(words: &str) -> String {
    if words.contains(" is at version ") && words.contains("read it again") {
        return "this has been changed since the page was shown, so nothing was done.".to_owned();
    }
    let plain = |text: String, (from, to): &(&str, &str)| {
        let opening = text.strip_prefix(&capitalized(from));
        let text = opening.map_or_else(|| text.clone(), |rest| format!("{to}{rest}"));
        text.replace(from, to)
    };
    PHRASES.iter().fold(words.to_owned(), plain)
}

/// A message names an object by its kind and its quoted id, as `Kind::describe` writes them.
fn pieces_of(escaped: &str) -> Vec<Piece> {
    let entities = [
        ("&quot;", "\""),
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&amp;", "&"),
    ];
    let text = (entities.iter()).fold(escaped.to_owned(), |it, (from, to)| it.replace(from, to));
    let (mut pieces, mut letters) = (Vec::new(), text.chars());
    loop {
        let mut words = String::from_iter(letters.by_ref().take_while(|it| *it != '"'));
        let Some(quoted) = read_quoted(&mut letters) else {
            pieces.push(Piece::Words(words));
            return pieces;
        };
        let before = words.to_ascii_lowercase();
        let is_named =
            |it: &Kind| before.ends_with(&format!("{} ", it.noun().to_ascii_lowercase()));
        let kind = Kind::ALL.into_iter().find(is_named);
        let piece = match kind {
            Some(kind) => {
                words.truncate(words.len() - kind.noun().len() - 1);
                Piece::Mention(kind, kind.read_id(&quoted))
            }
            None if before == "tenant " => {
                words.clear();
                Piece::Mention(Kind::Client, quoted.into())
            }
            None => Piece::Quoted(quoted),
        };
        pieces.extend([Piece::Words(words), piece]);
    }
}

/// Up to the closing quote. None at the end of the message.
fn read_quoted(letters: &mut std::str::Chars) -> Option<String> {
    let mut quoted = String::new();
    while let Some(letter) = letters.next() {
        match (letter, letters.clone().next()) {
            ('"', _) => return Some(quoted),
            ('\\', Some('"' | '\\')) => quoted.extend(letters.next()),
            _ => quoted.push(letter),
        }
    }
    (!quoted.is_empty()).then_some(quoted)
}
