//! Reads filters and attribute paths: RFC 7644's grammar, and what Entra ID adds to it, which is
//! `emails[…].value eq "…"` and values without quotes.

use serde_json::Value;

use super::filter::{AttributePath, Filter, Operator};
use super::resource::{GROUP_SCHEMA, USER_SCHEMA};

const MAX_BYTES: usize = 8_192;
const MAX_DEPTH: usize = 16;
/// Each is tested on every candidate.
const MAX_TERMS: usize = 50;

/// An error says what was expected, and where.
type Parsed<T> = Result<T, String>;

pub fn filter(text: &str) -> Parsed<Filter> {
    Parser::whole(text, Parser::any)
}

pub fn path(text: &str) -> Parsed<AttributePath> {
    Parser::whole(text, Parser::path)
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    terms: usize,
}

impl<'a> Parser<'a> {
    fn whole<T>(text: &'a str, read: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if text.len() > MAX_BYTES {
            return Err(format!("it is longer than {MAX_BYTES} bytes"));
        }
        let mut parser = Self {
            rest: text,
            depth: 0,
            terms: 0,
        };
        let parsed = read(&mut parser).and_then(|it| match parser.rest.trim().is_empty() {
            true => Ok(it),
            false => Err("the end".to_owned()),
        });
        let at = text.len() - parser.rest.trim_start().len() + 1;
        parsed.map_err(|expected| format!("expected {expected} at byte {at}"))
    }

    fn any(&mut self) -> Parsed<Filter> {
        self.joined("or", Self::all, Filter::Any)
    }

    fn all(&mut self) -> Parsed<Filter> {
        self.joined("and", Self::term, Filter::All)
    }

    fn joined(
        &mut self,
        by: &str,
        part: fn(&mut Self) -> Parsed<Filter>,
        join: fn(Vec<Filter>) -> Filter,
    ) -> Parsed<Filter> {
        let mut parts = vec![part(self)?];
        while self.keyword(by) {
            parts.push(part(self)?);
        }
        Ok(<[Filter; 1]>::try_from(parts).map_or_else(join, |[only]| only))
    }

    fn term(&mut self) -> Parsed<Filter> {
        let negated = self.keyword("not");
        let not = |filter| Filter::Not(Box::new(filter));
        if self.symbol('(') {
            let inner = self.nested(')')?;
            return Ok(if negated { not(inner) } else { inner });
        } else if negated {
            return Err("(".to_owned());
        }
        self.terms += 1;
        if self.terms > MAX_TERMS {
            return Err(format!("at most {MAX_TERMS} terms"));
        }
        let path = self.path()?;
        if self.keyword("pr") {
            return Ok(Filter::Present(path));
        }
        if self.keyword("ne") {
            return Ok(not(Filter::Compare(path, Operator::Equal, self.value()?)));
        }
        let operators = {
            use Operator::*;
            [
                ("eq", Equal),
                ("co", Contains),
                ("sw", StartsWith),
                ("ew", EndsWith),
                ("gt", Greater),
                ("ge", AtLeast),
                ("lt", Less),
                ("le", AtMost),
            ]
        };
        let operator = operators.into_iter().find(|(word, _)| self.keyword(word));
        match operator {
            Some((_, operator)) => Ok(Filter::Compare(path, operator, self.value()?)),
            None if path.filter.is_some() && path.sub.is_none() => Ok(Filter::Present(path)),
            None => Err("an operator, such as eq".to_owned()),
        }
    }

    fn nested(&mut self, closing: char) -> Parsed<Filter> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("at most {MAX_DEPTH} levels"));
        }
        let inner = self.any()?;
        self.depth -= 1;
        self.symbol(closing)
            .then_some(inner)
            .ok_or(closing.to_string())
    }

    fn path(&mut self) -> Parsed<AttributePath> {
        let word = self.word().to_ascii_lowercase();
        let schemas = [USER_SCHEMA, GROUP_SCHEMA].map(|it| it.to_ascii_lowercase() + ":");
        let word = schemas
            .iter()
            .find_map(|it| word.strip_prefix(it))
            .unwrap_or(&word);
        // An extension's URN has dots of its own. Nothing of an extension is kept.
        let (name, mut sub) = match word.split_once('.').filter(|_| !word.contains(':')) {
            Some((name, sub)) => (name, Some(sub.to_owned())),
            None => (word, None),
        };
        if name.is_empty() {
            return Err("an attribute".to_owned());
        }
        let mut filter = None;
        if sub.is_none() && self.symbol('[') {
            filter = Some(Box::new(self.nested(']')?));
            sub = self.symbol('.').then(|| self.word().to_ascii_lowercase());
        }
        Ok(AttributePath {
            name: name.to_owned(),
            filter,
            sub,
        })
    }

    fn value(&mut self) -> Parsed<Value> {
        const EXPECTED: &str = "a value, such as text in double quotes";
        if !self.rest.trim_start().starts_with('"') {
            return self.unquoted().ok_or_else(|| EXPECTED.to_owned());
        }
        let mut values = serde_json::Deserializer::from_str(self.rest).into_iter();
        let value = values.next().and_then(Result::ok).ok_or(EXPECTED)?;
        self.rest = self.rest.get(values.byte_offset()..).unwrap_or_default();
        Ok(value)
    }

    /// It is text as written, since no attribute is a number and text can stand for a boolean.
    fn unquoted(&mut self) -> Option<Value> {
        let text = self.rest.trim_start();
        // Other quotes would pass for part of the value, and a removal would then miss its member.
        if !text.starts_with(|it: char| it.is_alphanumeric() || "+-_".contains(it)) {
            return None;
        }
        let end = text.find(|it: char| it.is_whitespace() || "\"()[]".contains(it));
        let (value, rest) = text.split_at_checked(end.unwrap_or(text.len()))?;
        self.rest = rest;
        Some(match value.eq_ignore_ascii_case("null") {
            true => Value::Null,
            false => value.into(),
        })
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        self.rest =
            text.trim_start_matches(|it: char| it.is_alphanumeric() || "-_:.$".contains(it));
        &text[..text.len() - self.rest.len()]
    }

    /// Reads on only if this word is next.
    fn keyword(&mut self, keyword: &str) -> bool {
        let before = self.rest;
        let found = self.word().eq_ignore_ascii_case(keyword);
        if !found {
            self.rest = before;
        }
        found
    }

    fn symbol(&mut self, symbol: char) -> bool {
        let rest = self.rest.trim_start().strip_prefix(symbol);
        rest.map(|rest| self.rest = rest).is_some()
    }
}
