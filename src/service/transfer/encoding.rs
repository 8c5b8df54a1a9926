//! Turns a file into text, however it was saved.

use std::borrow::Cow;
use std::io::{self, BufRead, Cursor, ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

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
    let mut text = String::new();
    match Decoded::new(bytes).read_to_string(&mut text) {
        Ok(_) => Ok((text.into(), false)),
        Err(why) if has_unicode() => Err(why.to_string()),
        Err(_) => Ok((WINDOWS_1252.decode_without_bom_handling(bytes).0, true)),
    }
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
