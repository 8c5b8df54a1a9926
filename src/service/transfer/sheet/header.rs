//! One column's header, whatever its letter case, spacing or decoration.

use super::fields::{ACTIVE, Field, INACTIVE, Spelling};

const SECRETS: [&str; 5] = ["passw", "pwd", "passphrase", "secret", "kennwort"];
/// In brackets, these say nothing about what the column holds.
const DECORATION: [&str; 7] = [
    "required",
    "optional",
    "readonly",
    "uploadonly",
    "yesno",
    "yn",
    "truefalse",
];
/// Added to the rank of a header whose brackets say more, so that any plainer one wins.
const QUALIFIED: usize = 100;

pub struct Header {
    pub text: String,
    /// The letters outside brackets: `username`, of `User name [userPrincipalName] Required`.
    pub plain: String,
    /// Every way to read it: whole, plain, and by what stands in square brackets.
    readings: Vec<String>,
    /// What stands in its brackets, other than decoration.
    remarks: Vec<String>,
}

impl Header {
    pub fn new(text: &str) -> Self {
        let outside = text.split(['[', '(']).enumerate().map(|(index, part)| {
            let after = part.split_once([']', ')']).map_or("", |it| it.1);
            if index == 0 { part } else { after }
        });
        let plain: String = outside
            .flat_map(str::split_whitespace)
            .map(letters)
            .filter(|word| word != "required" && word != "optional")
            .collect();
        let bracketed = text.split('[').skip(1).filter_map(|it| it.split_once(']'));
        let mut readings = vec![letters(text), plain.clone()];
        readings.extend(bracketed.map(|(inside, _)| letters(inside)));
        readings.retain(|it| !it.is_empty());
        let remarks = text.split(['[', '(']).skip(1);
        let remarks = remarks.filter_map(|it| Some(letters(it.split_once([']', ')'])?.0)));
        let remarks = remarks.filter(|it| !it.is_empty() && !DECORATION.contains(&it.as_str()));
        Self {
            remarks: remarks.collect(),
            text: text.to_owned(),
            plain,
            readings,
        }
    }

    /// How well it fits a field, if at all. Lower is better.
    pub fn rank(&self, spelling: &Spelling) -> Option<usize> {
        if self.is_secret() || spelling.field == Field::Active && self.asks_if_off() {
            return None;
        }
        let rank = self
            .readings
            .iter()
            .filter_map(|it| spelling.rank(it))
            .min()?;
        let fits = |word: &String| spelling.rank(word).is_some();
        // `Status (MFA)` must switch nobody on or off.
        if matches!(spelling.field, Field::Active | Field::Inactive) {
            let is_switch = |it: &String| fits(it) || ACTIVE.rank(it).is_some();
            return self.remarks.iter().all(is_switch).then_some(rank);
        }
        let is_plain =
            fits(&letters(&self.text)) || fits(&self.plain) && self.remarks.iter().all(fits);
        Some(if is_plain { rank } else { rank + QUALIFIED })
    }

    /// Entra's `Block sign in (Yes/No) [accountEnabled]` does, whatever its brackets say.
    pub fn asks_if_off(&self) -> bool {
        INACTIVE.rank(&self.plain).is_some()
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.text == name.trim() || self.readings.contains(&letters(name))
    }

    pub fn is_secret(&self) -> bool {
        let word = letters(&self.text);
        word == "pass" || SECRETS.iter().any(|it| word.contains(it))
    }
}

pub fn letters(text: &str) -> String {
    let kept = text.chars().filter(|it| it.is_alphanumeric());
    kept.flat_map(char::to_lowercase).collect()
}
