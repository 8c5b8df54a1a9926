//! Reads a JSON file as it streams by. Of each record, memory keeps only a fingerprint.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::io::{self, BufRead, BufReader, ErrorKind};

use indexmap::IndexSet;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::encoding::Decoded;
use super::error::{ImportError, Problem};
use super::file_ids::{FileIds, FileIdsBuilder};
use super::parse::read_record;
use super::sections::{SECTIONS, section_of};
use super::spool::Spool;
use crate::model::{Kind, PartnerId};
use crate::service::json::Fields;
use crate::service::narrowing;

const SECRET_WORDS: [&str; 7] = ["pass", "pwd", "key", "secret", "token", "community", "cert"];

/// A parsed import file.
pub struct Directory {
    pub(super) partner: PartnerId,
    /// The well-formed records.
    pub(super) records: Spool,
    /// Of malformed records too.
    pub(super) ids: FileIds,
    /// Those of malformed records, kept to be reported together with the invalid ones.
    pub(super) problems: Vec<Problem>,
    /// It has an export's sections in their order, and spells out what people leave out.
    pub(super) is_export: bool,
    /// The sections that it has, even if they are empty.
    pub(super) sections: Vec<Kind>,
    ignored: BTreeSet<(Option<Kind>, String)>,
}

/// What has been read so far.
struct Intake {
    partner: Option<PartnerId>,
    records: Spool,
    ids: FileIdsBuilder,
    problems: BTreeMap<Kind, Vec<Problem>>,
    looks_exported: bool,
    names: IndexSet<String>,
    sections: Vec<Kind>,
    ignored: BTreeSet<(Option<Kind>, String)>,
    /// The section whose list is being read.
    open_list: Option<&'static str>,
    /// Why the reading was given up, if the JSON itself is not at fault.
    refusal: Option<String>,
}

impl Directory {
    pub fn parse(bytes: &[u8]) -> Result<Self, ImportError> {
        Self::read_into(Spool::in_memory(), bytes)
    }

    /// For a file of any size.
    pub(crate) fn read(source: impl BufRead) -> Result<Self, ImportError> {
        Self::read_into(Spool::in_temporary_file(), source)
    }

    pub fn partner(&self) -> &PartnerId {
        &self.partner
    }

    /// One for each name that is not imported. They never show a value.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.ignored.iter().map(|(kind, name)| {
            let Some(kind) = *kind else {
                return format!("the unknown section {name:?} is ignored");
            };
            let section = section_of(kind).unwrap_or("partner");
            if kind == Kind::CredentialSet && sounds_secret(name) {
                format!("{section}: {name:?} is dropped, as passwords and keys are never stored")
            } else {
                format!("{section}: the unknown field {name:?} is ignored")
            }
        })
    }

    fn read_into(records: Spool, source: impl BufRead) -> Result<Self, ImportError> {
        let mut intake = Intake {
            partner: None,
            records,
            ids: FileIdsBuilder::default(),
            problems: BTreeMap::new(),
            looks_exported: true,
            names: IndexSet::new(),
            sections: Vec::new(),
            ignored: BTreeSet::new(),
            open_list: None,
            refusal: None,
        };
        let mut text = Decoded::new(source);
        let mut json = serde_json::Deserializer::from_reader(BufReader::new(&mut text));
        let outcome = json.deserialize_map(&mut intake).and_then(|()| json.end());
        match outcome {
            Ok(()) => intake.finish(),
            Err(why) => Err(ImportError::Unreadable(intake.explain(why, text.is_blank))),
        }
    }
}

impl Intake {
    fn finish(mut self) -> Result<Directory, ImportError> {
        let Some(partner) = self.partner else {
            let required =
                r#"the section "partner" is required, such as {"id": "msp_6", "name": "…"}"#;
            return Err(match self.problems.remove(&Kind::Partner) {
                Some(problems) => ImportError::Refused(problems),
                None => ImportError::Unreadable(required.to_owned()),
            });
        };
        let exported = std::iter::once("partner").chain(SECTIONS.map(|(_, name)| name));
        Ok(Directory {
            partner,
            records: self.records,
            ids: self.ids.finish(),
            problems: self.problems.into_values().flatten().collect(),
            is_export: self.looks_exported && self.names.iter().map(String::as_str).eq(exported),
            sections: self.sections,
            ignored: self.ignored,
        })
    }

    fn explain(self, why: serde_json::Error, is_blank: bool) -> String {
        match (self.refusal, self.open_list, why.io_error_kind()) {
            (Some(refusal), ..) => refusal,
            (_, _, Some(ErrorKind::InvalidData)) => io::Error::from(why).to_string(),
            (_, _, Some(_)) => format!("cannot read the file: {}", io::Error::from(why)),
            _ if is_blank => "the file is empty".to_owned(),
            (_, Some(name), _) if why.is_data() => format!("the section {name:?} must be a list"),
            _ => format!("the file is not a directory in JSON: {why}"),
        }
    }

    fn add(&mut self, kind: Kind, index: usize, record: &RawValue) -> io::Result<()> {
        let reading = read_record(kind, index, record);
        self.looks_exported &= reading.looks_exported;
        self.problems
            .entry(kind)
            .or_default()
            .extend(reading.problems);
        self.ignored
            .extend(reading.ignored.iter().map(|it| (Some(kind), it.clone())));
        if let Some(malformed) = &reading.malformed {
            self.ids.add(malformed);
        }
        let Some(parsed) = reading.parsed else {
            return Ok(());
        };
        self.ids.add(&parsed.object);
        if kind == Kind::Partner {
            self.partner = Some(parsed.object.typed_id());
        }
        let (text, bytes) = (record.get(), record.get().len());
        if reading.ignored.is_empty() {
            return self.records.push(kind, index, text, bytes);
        }
        // Not even the temporary file gets a password, whatever its field is called.
        let mut fields: Fields = serde_json::from_str(text)?;
        fields.retain(|name, _| !reading.ignored.contains(name));
        fields.values_mut().for_each(drop_secrets);
        self.records
            .push(kind, index, &Value::from(fields).to_string(), bytes)
    }

    fn refuse<E: de::Error>(&mut self, why: String) -> E {
        E::custom(self.refusal.insert(why))
    }

    fn unless_spool_fails<E: de::Error>(&mut self, outcome: io::Result<()>) -> Result<(), E> {
        outcome.map_err(|why| {
            self.refuse(format!(
                "cannot keep the file's records in the temporary folder, which TMPDIR moves: {why}"
            ))
        })
    }
}

impl<'de> Visitor<'de> for &mut Intake {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut sections: A) -> Result<(), A::Error> {
        while let Some(name) = sections.next_key::<String>()? {
            if !self.names.insert(name.clone()) {
                return Err(de::Error::custom(format!("{name:?} appears twice")));
            }
            if let Some(&(kind, name)) = SECTIONS.iter().find(|it| it.1 == name) {
                self.open_list = Some(name);
                sections.next_value_seed(Section(kind, self))?;
                self.open_list = None;
            } else if name == "partner" {
                if let Some(partner) = sections.next_value::<Option<Box<RawValue>>>()? {
                    let added = self.add(Kind::Partner, 0, &partner);
                    self.unless_spool_fails(added)?;
                }
            } else {
                let section: Box<RawValue> = sections.next_value()?;
                let value = || serde_json::from_str(section.get()).ok();
                if narrowing::narrows_directory(&name, value) {
                    return Err(self.refuse(format!("the section {name:?} {}", narrowing::REFUSAL)));
                }
                self.ignored.insert((None, name));
            }
            let ended = self.records.end_batch();
            self.unless_spool_fails(ended)?;
        }
        Ok(())
    }
}

/// A list of records, or `null`.
struct Section<'a>(Kind, &'a mut Intake);

impl<'de> DeserializeSeed<'de> for Section<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Section<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut records: A) -> Result<(), A::Error> {
        let (Self(kind, intake), mut index) = (self, 0);
        intake.sections.push(kind);
        while let Some(record) = records.next_element::<Box<RawValue>>()? {
            let added = intake.add(kind, index, &record);
            intake.unless_spool_fails(added)?;
            index += 1;
        }
        Ok(())
    }
}

/// No field of ours does.
fn sounds_secret(name: &str) -> bool {
    let lower = name.to_lowercase();
    SECRET_WORDS.iter().any(|word| lower.contains(word))
}

fn drop_secrets(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            fields.retain(|name, _| !sounds_secret(name));
            fields.values_mut().for_each(drop_secrets);
        }
        Value::Array(items) => items.iter_mut().for_each(drop_secrets),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_imported_is_kept_for_later() {
        let file = r#"{"partner": {"id": "p"},
            "users": [{"id": "u", "tenantId": "p", "loginName": "u", "email": "kept", "?.email": "hunter2"}],
            "userGroups": [{"id": "g", "tenantId": "p", "name": "G", "users": [{"id": "u", "password": "hunter2"}]}],
            "credentialSets": [{"id": "s", "clientUniqueId": "c", "name": "S",
                "pin": "hunter2", "snmpV3": {"auth": "hunter2"}}]}"#;
        let mut records = Directory::parse(file.as_bytes()).unwrap().records;
        let batches = (0..).map_while(|number| records.batch(number).unwrap());
        let kept = String::from_iter(batches.map(|(_, it)| it[0].1.to_string()));
        assert!(
            kept.contains("kept") && kept.contains(r#""name":"S""#),
            "{kept}"
        );
        assert!(!kept.contains("hunter2"), "{kept}");
    }
}
