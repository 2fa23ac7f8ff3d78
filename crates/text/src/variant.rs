//! Letters that people write in several ways, or leave out, and that folding keeps apart.
//!
//! The index holds each word as it was written, so its variants are found when a query is read, by
//! an automaton over the index's words. That asks nothing of the stored format.

/// The letter that stands for `c`, or `None` if it may be left out.
fn usual(c: char) -> Option<char> {
    let digit = |zero: char| char::from_digit(c as u32 - zero as u32, 10);
    match c {
        // The ʻokina and the like, the Arabic tatweel and small signs, and Hebrew's last points.
        '\u{2b9}'..='\u{2bf}'
        | '\u{640}'
        | '\u{670}'
        | '\u{6d6}'..='\u{6ed}'
        | '\u{5bf}'..='\u{5c7}' => None,
        'ی' | 'ى' | 'ې' => Some('ي'),
        'ک' => Some('ك'),
        'ة' | 'ۀ' | 'ە' | 'ہ' => Some('ه'),
        'ٱ' => Some('ا'),
        '٠'..='٩' => digit('٠'),
        '۰'..='۹' => digit('۰'),
        _ => Some(c),
    }
}

/// Accepts the words that have the same usual letters as one word.
pub(crate) struct Variants(Vec<char>);

/// How many letters have matched, and the bytes so far of the next character.
pub(crate) type State = Option<(usize, [u8; 4], usize)>;

impl Variants {
    pub(crate) fn of(word: &str) -> Self {
        Self(word.chars().filter_map(usual).collect())
    }

    pub(crate) fn accepts(&self, word: &str) -> bool {
        word.chars().filter_map(usual).eq(self.0.iter().copied())
    }
}

impl tantivy_fst::Automaton for Variants {
    type State = State;

    fn start(&self) -> State {
        Some((0, [0; 4], 0)).filter(|_| !self.0.is_empty())
    }

    fn is_match(&self, state: &State) -> bool {
        matches!(*state, Some((matched, _, 0)) if matched == self.0.len())
    }

    fn can_match(&self, state: &State) -> bool {
        state.is_some()
    }

    fn accept(&self, state: &State, byte: u8) -> State {
        let (matched, mut bytes, length) = (*state)?;
        *bytes.get_mut(length)? = byte;
        let (seen, wanted) = (&bytes[..=length], self.0.get(matched));
        match str::from_utf8(seen).ok().and_then(|whole| whole.chars().next()).map(usual) {
            Some(None) => Some((matched, bytes, 0)),
            Some(letter) => (letter.as_ref() == wanted).then_some((matched + 1, bytes, 0)),
            None => {
                // Every character that `usual` changes begins with one of these bytes.
                let may_change = matches!(seen, [0xCA | 0xD6..=0xDB]);
                let begins = |c: &char| c.encode_utf8(&mut [0; 4]).as_bytes().starts_with(seen);
                (may_change || wanted.is_some_and(begins)).then_some((matched, bytes, length + 1))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tantivy_fst::Automaton;

    #[test]
    fn the_automaton_agrees_with_the_rule() {
        for c in ('\0'..'\u{900}').chain(['京', '𠀀']) {
            for (word, other) in
                [("a1ي".into(), format!("a1{c}")), (format!("x{c}"), format!("x{c}ـ"))]
            {
                let variants = Variants::of(&word);
                let end =
                    other.bytes().fold(variants.start(), |at, byte| variants.accept(&at, byte));
                assert_eq!(variants.is_match(&end), variants.accepts(&other), "{word} {other}");
            }
        }
    }
}
