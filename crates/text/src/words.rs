//! Cuts text into words and folds them. The index holds what this module gives, so a change here
//! is a change of the stored format.

use pathloom_store::Spelling;
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Only this many bytes of a literal are searchable.
pub const SEARCHABLE: usize = 64 << 10;
/// A longer word is cut to about this many bytes.
const LONGEST_WORD: usize = 64;

/// The words of `text`, folded and joined by single spaces.
pub fn fold(text: &str) -> String {
    let mut words = String::with_capacity(text.len().min(SEARCHABLE));
    fold_into(text, &mut words);
    words
}

/// Appends what [`fold`] gives, and returns the number of words.
pub fn fold_into(text: &str, out: &mut String) -> usize {
    let text = &text[..text.floor_char_boundary(SEARCHABLE)];
    if let Some(count) = split_plain(text, out) {
        count
    } else if text.is_ascii() {
        split(text, out)
    } else {
        split(&simplify(text), out)
    }
}

/// Drops case and accents, and spells compatibility forms and ligatures plainly.
fn simplify(text: &str) -> String {
    let is_accent = |c: &char| matches!(c, '\u{300}'..='\u{36f}' | '\u{591}'..='\u{5bd}' | '\u{64b}'..='\u{65f}' | '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{feff}');
    let mut plain = String::with_capacity(text.len());
    for c in text.nfkd().flat_map(char::to_lowercase).filter(|c| !is_accent(c)).nfc() {
        match c {
            'ß' => plain.push_str("ss"),
            'æ' => plain.push_str("ae"),
            'œ' => plain.push_str("oe"),
            'þ' => plain.push_str("th"),
            'ø' => plain.push('o'),
            'ł' => plain.push('l'),
            'đ' | 'ð' => plain.push('d'),
            'ı' => plain.push('i'),
            'ς' => plain.push('σ'),
            '’' | 'ʼ' | '‘' => plain.push('\''),
            _ => plain.push(c),
        }
    }
    plain
}

/// Whether the character belongs to a script that is written without spaces, or with long words
/// that run together. Each such character is a word of its own.
pub fn stands_alone(c: char) -> bool {
    matches!(c, '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3040}'..='\u{30ff}'
        | '\u{3400}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{323af}')
}

/// What [`split`] gives for most texts: short ASCII words between single spaces.
fn split_plain(text: &str, out: &mut String) -> Option<usize> {
    let (mut count, mut length) = (1, 0);
    for byte in text.bytes() {
        let is_space = byte == b' ';
        if !(byte.is_ascii_alphanumeric() && length < LONGEST_WORD || is_space && length > 0) {
            return None;
        }
        (count, length) = if is_space { (count + 1, 0) } else { (count, length + 1) };
    }
    (length > 0).then(|| {
        let start = out.len();
        out.push_str(text);
        out[start..].make_ascii_lowercase();
        count
    })
}

fn split(text: &str, out: &mut String) -> usize {
    let (mut count, mut length, mut previous) = (0, 0, ' ');
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        let goes_on = |rest: &str| rest.starts_with(char::is_alphanumeric);
        let in_word = match c {
            'a'..='z' | 'A'..='Z' | '0'..='9' => true,
            '.' => {
                previous.is_ascii_digit()
                    && chars.as_str().starts_with(|next: char| next.is_ascii_digit())
            }
            // C++ and C# are not C.
            '+' | '#' => {
                (1..LONGEST_WORD).contains(&length)
                    && !previous.is_ascii_digit()
                    && !goes_on(chars.as_str().trim_start_matches('+'))
            }
            '\'' if length > 0
                && chars.as_str().strip_prefix(['s', 'S']).is_some_and(|rest| !goes_on(rest)) =>
            {
                chars.next();
                false
            }
            _ => !c.is_ascii() && (c.is_alphanumeric() || length > 0 && is_combining_mark(c)),
        };
        if !in_word
            || !c.is_ascii() && stands_alone(c)
            || !previous.is_ascii() && stands_alone(previous)
        {
            length = 0;
        }
        if in_word && length < LONGEST_WORD {
            if length == 0 {
                out.extend((count > 0).then_some(' '));
                count += 1;
            }
            out.push(c.to_ascii_lowercase());
            length += c.len_utf8();
        }
        previous = c;
    }
    count
}

/// What follows an IRI's last `#`, `/` or `:`.
pub fn local_name(iri: &str) -> &str {
    let iri = iri.trim_end_matches(['/', '#']);
    let cut = iri.rfind(['#', '/']).or_else(|| iri.rfind(':'));
    &iri[cut.map_or(0, |cut| cut + 1)..]
}

/// An IRI's local name as a person would write it: `hasVehicleID` gives `has Vehicle ID`.
pub fn spaced_name(iri: &str) -> String {
    let name: Vec<char> =
        percent_encoding::percent_decode_str(local_name(iri)).decode_utf8_lossy().chars().collect();
    let mut spaced = String::with_capacity(name.len() + 4);
    for (at, &c) in name.iter().enumerate() {
        let before = at.checked_sub(1).map_or(' ', |before| name[before]);
        let ends_acronym =
            before.is_uppercase() && name.get(at + 1).is_some_and(|next| next.is_lowercase());
        if c.is_uppercase() && (before.is_lowercase() || ends_acronym) {
            spaced.push(' ');
        }
        spaced.push(if c == '_' { ' ' } else { c });
    }
    spaced
}

/// The text by which a term itself can be found: a literal's, or an IRI's local name unless
/// that is a mere number.
pub fn own_text(spelling: &str) -> Option<Cow<'_, str>> {
    match Spelling::of(spelling) {
        Spelling::Literal { text, .. } => Some(text),
        Spelling::Iri(iri) => {
            local_name(iri).contains(char::is_alphabetic).then(|| spaced_name(iri).into())
        }
        Spelling::Blank(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folds_and_splits() {
        for (text, words) in [
            ("Crème BRÛLÉE", "creme brulee"),
            ("Cre\u{300}me", "creme"),
            ("Straße, Łódź & Øresund", "strasse lodz oresund"),
            ("Ｆｕｌｌ ﬁne", "full fine"),
            ("O’Neill's 3.14. Rock-n-roll", "o neill 3.14 rock n roll"),
            ("C++, C# and a+b #1", "c++ c# and a b 1"),
            ("京都abcの", "京 都 abc の"),
            ("हिन्दी भाषा", "हिन्दी भाषा"),
            (" \t!? ", ""),
        ] {
            assert_eq!(fold(text), words);
        }
        assert_eq!(fold(&"x".repeat(500)).len(), LONGEST_WORD);
    }

    #[test]
    fn the_short_cut_agrees_with_the_rules() {
        let long = "x".repeat(LONGEST_WORD);
        let parts = ["", " ", "Ab", "7", ".", "+", long.as_str()];
        for number in 0..parts.len().pow(4) {
            let text: String =
                (0..4).map(|at| parts[number / parts.len().pow(at) % parts.len()]).collect();
            let (mut quick, mut slow) = (String::new(), String::new());
            assert_eq!((fold_into(&text, &mut quick), quick), (split(&text, &mut slow), slow));
        }
    }

    #[test]
    fn spaces_local_names() {
        for (iri, name) in [
            ("http://x/ns#parseXMLFile", "parse XML File"),
            ("http://x/S%C3%A3o_Paulo/", "São Paulo"),
            ("urn:kind:someThing", "some Thing"),
        ] {
            assert_eq!(spaced_name(iri), name);
        }
        assert_eq!(own_text("<http://x/item/17>"), None);
    }
}
