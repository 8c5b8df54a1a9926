//! Tells when a file that was taken for Windows-1252 is in another code page, whose letters then come out
//! as punctuation: `björn` from DOS reads as `bj”rn`.

/// As in `O’Brien` and `col·legi`.
const WITHIN_WORDS: &str = "’´·\u{ad}";
/// As in `Smith–Jones` and `O‘Brien`.
const BEFORE_CAPITALS: &str = "–—‘\u{a0}";
const OPENING: &str = "‘’“„«»‹¿¡€£§–—\u{a0}";
const CLOSING: &str = "’“”«»›´™®©°²³–—\u{a0}";

/// Whether a mark stands where only a letter makes sense.
pub fn has_misplaced_mark(cell: &str) -> bool {
    let characters = Vec::from_iter(format!(" {cell} ").chars());
    characters.array_windows().any(|&[before, it, after]| {
        if it.is_ascii() {
            return false;
        }
        if is_letter(it) {
            // The è, Ä and î of DOS.
            return "ŠŽŒ".contains(it) && before.is_lowercase();
        }
        match (is_letter(before), is_letter(after)) {
            (true, true) if after.is_uppercase() && BEFORE_CAPITALS.contains(it) => false,
            (true, true) => !WITHIN_WORDS.contains(it),
            (true, false) => !CLOSING.contains(it),
            (false, true) => !OPENING.contains(it),
            (false, false) => it.is_control(),
        }
    })
}

/// Unicode counts the circumflex and the florin sign as letters, but no name has them.
fn is_letter(it: char) -> bool {
    it.is_alphabetic() && !"ˆƒ".contains(it)
}
