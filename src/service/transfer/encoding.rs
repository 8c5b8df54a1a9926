//! Turns a file into text, however it was saved.

use std::borrow::Cow;
use std::io::{self, BufRead, Cursor, ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use yore::code_pages::{CP437, CP850};

/// Whether it opens as a JSON object does.
pub(crate) fn looks_like_json(bytes: &[u8]) -> bool {
    let is_filler = |it: &&u8| it.is_ascii_whitespace() || b"\0\xef\xbb\xbf\xfe\xff".contains(it);
    bytes.iter().find(|it| !is_filler(it)) == Some(&b'{')
}

/// The text, and whether it is a guess: Windows-1252, which is how Excel saves plain CSV. `label` is
/// the encoding that the operator names.
pub fn decode_sheet<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
) -> Result<(Cow<'a, str>, bool), String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err("the file is a workbook or an archive: save the sheet as CSV".to_owned());
    }
    if let Some(label) = label {
        return Ok((decode_as(bytes, label)?, false));
    }
    // Damaged Unicode, or a file that mixes it with a code page, has no right reading.
    let has_unicode = || {
        Encoding::for_bom(bytes).is_some()
            || bytes.contains(&0)
            || bytes.utf8_chunks().any(|it| !it.valid().is_ascii())
    };
    let mut text = String::new();
    match Decoded::new(bytes).read_to_string(&mut text) {
        Ok(_) => Ok((text.into(), false)),
        Err(why) if has_unicode() => Err(format!("{why}, or name its encoding with --encoding")),
        Err(_) => Ok((WINDOWS_1252.decode_without_bom_handling(bytes).0, true)),
    }
}

fn decode_as<'a>(bytes: &'a [u8], label: &str) -> Result<Cow<'a, str>, String> {
    let is_other = |own: &'static Encoding| {
        format!(
            "the file is in {}, not {label}: leave out --encoding",
            own.name()
        )
    };
    let marked = Encoding::for_bom(bytes);
    // No code page spells a name with the bytes of a UTF-8 letter.
    let is_utf_8 = !bytes.is_ascii() && str::from_utf8(bytes).is_ok();
    let unicode = marked.map(|it| it.0).or(is_utf_8.then_some(UTF_8));
    let word = label.to_ascii_lowercase().replace(['-', '_', ' '], "");
    match (word.trim_start_matches(char::is_alphabetic), unicode) {
        ("437" | "850", Some(own)) => return Err(is_other(own)),
        ("437", None) => return Ok(CP437.decode(bytes)),
        ("850", None) => return Ok(CP850.decode(bytes)),
        _ => {}
    }
    let named = Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        format!(
            "--encoding: {label:?} is not known: write cp850, cp437, or a name such as \
             windows-1250, macintosh or shift_jis"
        )
    })?;
    let encoding = match unicode {
        // The mark gives the byte order.
        Some(own) if own != UTF_8 && word == "utf16" => own,
        Some(own) if own != named && (marked.is_some() || named.is_single_byte()) => {
            return Err(is_other(own));
        }
        _ => named,
    };
    let bytes = &bytes[marked.map_or(0, |it| it.1)..];
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.ok_or_else(|| {
        format!(
            "the file is not valid {}: check --encoding",
            encoding.name()
        )
    })
}

/// Reads UTF-8 or UTF-16 as UTF-8. A legacy code page is refused rather than guessed, since a wrong
/// guess would store wrong names. Such errors are [`ErrorKind::InvalidData`].
pub struct Decoded<R> {
    source: R,
    decoder: Option<Decoder>,
    text: Cursor<Vec<u8>>,
    has_ended: bool,
    lines: usize,
    /// Whether all so far was white space.
    pub is_blank: bool,
}

impl<R: BufRead> Decoded<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            decoder: None,
            text: Cursor::default(),
            has_ended: false,
            lines: 1,
            is_blank: true,
        }
    }

    fn decode_more(&mut self) -> io::Result<()> {
        const STEP: usize = 1 << 16;
        let mut bytes = Vec::with_capacity(STEP);
        (self.source.by_ref().take(STEP as u64)).read_to_end(&mut bytes)?;
        self.has_ended = bytes.len() < STEP;
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            none => none.insert(encoding_of(&bytes)?.new_decoder_with_bom_removal()),
        };
        // UTF-8 takes at most three bytes for the two of UTF-16.
        let mut text = String::with_capacity(2 * STEP);
        let (outcome, _) =
            decoder.decode_to_string_without_replacement(&bytes, &mut text, self.has_ended);
        self.lines += text.matches('\n').count();
        if outcome != DecoderResult::InputEmpty {
            let (line, name) = (self.lines, decoder.encoding().name());
            return Err(invalid(format!(
                "line {line} is not valid {name}: save the file as UTF-8"
            )));
        }
        self.is_blank &= text.trim().is_empty();
        self.text = Cursor::new(text.into_bytes());
        Ok(())
    }
}

impl<R: BufRead> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.fill_buf()?.is_empty() && !self.has_ended {
            self.decode_more()?;
        }
        self.text.read(buffer)
    }
}

fn encoding_of(start: &[u8]) -> io::Result<&'static Encoding> {
    match start {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => Err(invalid(
            "the file is in UTF-32: save it as UTF-8".to_owned(),
        )),
        // JSON starts with an ASCII character, which gives away UTF-16 without a mark.
        [0, _, ..] => Ok(UTF_16BE),
        [_, 0, ..] => Ok(UTF_16LE),
        _ => Ok(Encoding::for_bom(start).map_or(UTF_8, |it| it.0)),
    }
}

fn invalid(why: String) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, why)
}
