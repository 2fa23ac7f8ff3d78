//! The embedded table of English words: a vector for each, and its links in WordNet.
//!
//! `scripts/word_table.py` makes the table and gives its layout. It is read in place.

static TABLE: &[u8] = include_bytes!("../data/words.bin");

const DIMENSIONS: usize = 128;
const WORDS: usize = number(0);
const LETTER_STARTS: usize = 8;
const LINK_STARTS: usize = LETTER_STARTS + 4 * (WORDS + 1);
const FLAGS: usize = LINK_STARTS + 4 * (WORDS + 1);
const VECTORS: usize = FLAGS + WORDS;
const LINKS: usize = VECTORS + DIMENSIONS * WORDS;
const LETTERS: usize = LINKS + 3 * number(4);

/// Regular endings, what each replaces, and the part of speech that takes it.
const ENDINGS: [(&str, &str, Flag); 14] = [
    ("ies", "y", Flag::Noun),
    ("s", "", Flag::Noun),
    ("es", "", Flag::Noun),
    ("ies", "y", Flag::Verb),
    ("s", "", Flag::Verb),
    ("es", "", Flag::Verb),
    ("ed", "e", Flag::Verb),
    ("ed", "", Flag::Verb),
    ("ing", "e", Flag::Verb),
    ("ing", "", Flag::Verb),
    ("est", "", Flag::Modifier),
    ("est", "e", Flag::Modifier),
    ("er", "", Flag::Modifier),
    ("er", "e", Flag::Modifier),
];

const fn number(at: usize) -> usize {
    u32::from_le_bytes([TABLE[at], TABLE[at + 1], TABLE[at + 2], TABLE[at + 3]]) as usize
}

/// What the table says of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    /// It can be a noun.
    Noun = 1,
    /// It can be a verb.
    Verb = 2,
    /// It can be an adjective or an adverb.
    Modifier = 4,
    /// Its commonest sense as a noun is a person or a body of people.
    Agent = 8,
    /// That sense is a place.
    Place = 16,
    /// That sense is a time.
    Time = 32,
    /// It is an ordinary word, and not only a proper name.
    Common = 64,
}

/// How one word is linked to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// "wrote" to "write".
    Base,
    /// "film" to "movie".
    Synonym,
    /// "die" to "death", "tall" to "height", "french" to "france".
    Derived,
    /// "write" to "author": a synonym of a derived word.
    Akin,
    /// "actor" to "performer".
    Broader,
    /// "import" to "export".
    Opposite,
}

/// A word of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry(u16);

impl Entry {
    /// The entry that is spelled just so.
    pub fn find(word: &str) -> Option<Self> {
        let (mut low, mut high) = (0, WORDS);
        while low < high {
            let middle = low.midpoint(high);
            match Self(middle as u16).letters().cmp(word.as_bytes()) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
                std::cmp::Ordering::Equal => return Some(Self(middle as u16)),
            }
        }
        None
    }

    /// The entry of which `word` is a plural, a tense or a degree.
    pub fn base_of(word: &str) -> Option<Self> {
        let own = Self::find(word);
        let irregular = own.and_then(|own| own.linked(Relation::Base).next());
        irregular.or_else(|| {
            ENDINGS.iter().find_map(|&(ending, replaced, part)| {
                // "Number" is not more numb, nor "address" a plural.
                let is_own = own.is_some() && part == Flag::Modifier && !own?.is(part);
                let stem = word.strip_suffix(ending).filter(|stem| stem.len() > 1)?;
                let base = Self::find(&[stem, replaced].concat())?;
                (base.is(part) && !is_own && !word.ends_with("ss")).then_some(base)
            })
        })
    }

    fn span(self, starts: usize) -> std::ops::Range<usize> {
        let at = starts + 4 * usize::from(self.0);
        number(at)..number(at + 4)
    }

    fn letters(self) -> &'static [u8] {
        &TABLE[LETTERS..][self.span(LETTER_STARTS)]
    }

    /// The word.
    pub fn text(self) -> &'static str {
        std::str::from_utf8(self.letters()).unwrap_or_default()
    }

    /// Whether the word has the flag.
    pub fn is(self, flag: Flag) -> bool {
        TABLE[FLAGS + usize::from(self.0)] & flag as u8 != 0
    }

    /// The words that this one is linked to.
    pub fn links(self) -> impl Iterator<Item = (Self, Relation)> {
        use Relation::{Akin, Base, Broader, Derived, Opposite, Synonym};
        self.span(LINK_STARTS).map(|link| {
            let bytes = &TABLE[LINKS + 3 * link..][..3];
            let relation = [Base, Synonym, Derived, Akin, Broader, Opposite][usize::from(bytes[2])];
            (Self(u16::from_le_bytes([bytes[0], bytes[1]])), relation)
        })
    }

    /// The words that this one is linked to in one way.
    pub fn linked(self, relation: Relation) -> impl Iterator<Item = Self> {
        self.links().filter(move |link| link.1 == relation).map(|link| link.0)
    }

    /// The cosine of the two words' vectors: about 0 for unrelated words, and 1 for the same.
    pub fn cosine(self, other: Self) -> f32 {
        let vector =
            |entry: Self| &TABLE[VECTORS + DIMENSIONS * usize::from(entry.0)..][..DIMENSIONS];
        let products = vector(self).iter().zip(vector(other));
        let sum: i32 = products.map(|(&a, &b)| i32::from(a as i8) * i32::from(b as i8)).sum();
        sum as f32 / (255.0 * 255.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(word: &str) -> Entry {
        Entry::find(word).unwrap()
    }

    #[test]
    fn every_word_is_found_at_its_place() {
        assert!((0..WORDS as u16).map(Entry).all(|word| Entry::find(word.text()) == Some(word)));
        assert_eq!(Entry::find("hitchcok"), None);
    }

    #[test]
    fn inflected_words_have_a_base() {
        for (word, base) in [("cities", "city"), ("wrote", "write"), ("tallest", "tall")] {
            assert_eq!(Entry::base_of(word), Some(entry(base)));
        }
        assert_eq!(["number", "address"].map(Entry::base_of), [None, None]);
    }

    #[test]
    fn words_of_like_meaning_are_close() {
        assert!(entry("film").cosine(entry("movie")) > 0.7);
        assert!(entry("film").cosine(entry("river")) < 0.3);
        assert!(entry("import").linked(Relation::Opposite).any(|word| word == entry("export")));
        assert!(entry("author").is(Flag::Agent) && !entry("file").is(Flag::Agent));
    }
}
