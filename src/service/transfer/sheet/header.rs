//! One column's header, whatever its letter case, spacing or decoration.

use super::fields::{Field, INACTIVE, Spelling};

const SECRETS: [&str; 5] = ["passw", "pwd", "passphrase", "secret", "kennwort"];

pub struct Header {
    pub text: String,
    /// The letters outside brackets: `username`, of `User name [userPrincipalName] Required`.
    pub plain: String,
    /// Every way to read it: whole, plain, and by what stands in square brackets.
    readings: Vec<String>,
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
        Self {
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
        self.readings
            .iter()
            .filter_map(|it| spelling.rank(it))
            .min()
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
