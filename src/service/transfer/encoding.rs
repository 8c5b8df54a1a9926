//! Turns a file into text, however it was saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// A legacy code page is refused rather than guessed, since a wrong guess would store wrong names.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    let (encoding, mark) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            return Err("the file is in UTF-32: save it as UTF-8".to_owned());
        }
        // JSON starts with an ASCII character, which gives away UTF-16 without a mark.
        [0, _, ..] => (UTF_16BE, 0),
        [_, 0, ..] => (UTF_16LE, 0),
        _ => Encoding::for_bom(bytes).unwrap_or((UTF_8, 0)),
    };
    let bytes = &bytes[mark..];
    encoding
        .decode_without_bom_handling_and_without_replacement(bytes)
        .ok_or_else(|| {
            let (text, _) = encoding.decode_without_bom_handling(bytes);
            let good = text
                .split(char::REPLACEMENT_CHARACTER)
                .next()
                .unwrap_or_default();
            let line = good.matches('\n').count() + 1;
            format!(
                "line {line} is not valid {}: save the file as UTF-8",
                encoding.name()
            )
        })
}
