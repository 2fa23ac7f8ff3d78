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
    if text.is_ascii() { split::<true>(text, out) } else { split::<true>(&simplify(text), out) }
}

/// Drops accents, spells compatibility forms and ligatures plainly, and drops the case of all but
/// ASCII. No normalisation reaches across an ASCII character, so only the runs between need any.
fn simplify(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while !text.is_empty() {
        let blocks =
            16 * text.as_bytes().chunks_exact(16).take_while(|block| block.is_ascii()).count();
        let (ascii, rest) =
            text.split_at(blocks + text[blocks..].bytes().take_while(u8::is_ascii).count());
        let (run, rest) = rest.split_at(rest.bytes().take_while(|byte| !byte.is_ascii()).count());
        plain.push_str(ascii);
        simplify_run(run, &mut plain);
        text = rest;
    }
    plain
}

fn simplify_run(text: &str, plain: &mut String) {
    let is_accent = |c: &char| matches!(c, '\u{300}'..='\u{36f}' | '\u{591}'..='\u{5bd}' | '\u{64b}'..='\u{65f}' | '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{feff}');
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
}

/// Whether the character belongs to a script that is written without spaces, or with long words
/// that run together. Each such character is a word of its own.
pub fn stands_alone(c: char) -> bool {
    matches!(c, '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3040}'..='\u{30ff}'
        | '\u{3400}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{323af}')
}

/// The start of a text that is short ASCII words, each before one space, and their number.
fn plain_words(text: &str) -> (&str, usize) {
    /// For each byte, 1 if it is a letter or a digit, 2 if it is a space, and else 0.
    const SORTS: [u8; 256] = {
        let (mut sorts, mut byte) = ([0; 256], 0u8);
        while byte < 128 {
            sorts[byte as usize] = byte.is_ascii_alphanumeric() as u8 + 2 * (byte == b' ') as u8;
            byte += 1;
        }
        sorts
    };
    let (mut end, mut count) = (0, 0);
    for (at, byte) in text.bytes().enumerate() {
        let sort = SORTS[usize::from(byte)];
        let is_space = sort == 2;
        if (sort == 0) | (is_space & (at == end)) | (at - end > LONGEST_WORD) {
            break;
        }
        // Words end where no processor can foresee, so this must not be a branch.
        end = std::hint::select_unpredictable(is_space, at + 1, end);
        count += usize::from(is_space);
    }
    (&text[..end], count)
}

/// Only a test goes without the `SHORT_CUT`.
fn split<const SHORT_CUT: bool>(text: &str, out: &mut String) -> usize {
    let (mut count, mut length, mut previous) = (0, 0, ' ');
    let (mut chars, start) = (text.chars(), out.len());
    loop {
        // Plain words between single spaces are copied as they are.
        if SHORT_CUT && length == 0 {
            let (plain, words) = plain_words(chars.as_str());
            if words > 0 {
                out.extend((count > 0).then_some(' '));
                out.push_str(&plain[..plain.len() - 1]);
                (count, previous, chars) =
                    (count + words, ' ', chars.as_str()[plain.len()..].chars());
            }
        }
        let Some(c) = chars.next() else { break };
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
            out.push(c);
            length += c.len_utf8();
        }
        previous = c;
    }
    out[start..].make_ascii_lowercase();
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
        let parts =
            ["", " ", "Ab", "7", ".", "+", "’s", "É", "\u{301}", "\u{1ab0}", "京", "ﬁ", &long];
        for number in 0..parts.len().pow(5) / 3 {
            let text: String =
                (0..5).map(|at| parts[3 * number / parts.len().pow(at) % parts.len()]).collect();
            let (mut quick, mut plain, mut slow) = (String::new(), String::new(), String::new());
            simplify_run(&text, &mut plain);
            assert_eq!(
                (fold_into(&text, &mut quick), quick),
                (split::<false>(&plain, &mut slow), slow)
            );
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
