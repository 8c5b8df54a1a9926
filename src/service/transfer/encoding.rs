//! Turns a file into text, however it was saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Whether it opens as a JSON object does.
pub(crate) fn looks_like_json(bytes: &[u8]) -> bool {
    let is_filler = |it: &&u8| it.is_ascii_whitespace() || b"\0\xef\xbb\xbf\xfe\xff".contains(it);
    bytes.iter().find(|it| !is_filler(it)) == Some(&b'{')
}

/// The text, and whether it was taken for Windows-1252, which is how Excel saves plain CSV.
pub fn decode_sheet(bytes: &[u8]) -> Result<(Cow<'_, str>, bool), String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err("the file is a workbook or an archive: save the sheet as CSV".to_owned());
    }
    // Damaged Unicode, or a file that mixes it with a code page, has no right reading.
    let has_unicode = || {
        Encoding::for_bom(bytes).is_some()
            || bytes.contains(&0)
            || bytes.utf8_chunks().any(|it| !it.valid().is_ascii())
    };
    match decode(bytes) {
        Ok(text) => Ok((text, false)),
        Err(why) if has_unicode() => Err(why),
        Err(_) => Ok((WINDOWS_1252.decode_without_bom_handling(bytes).0, true)),
    }
}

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
