//! How alike two words are in meaning: one that was typed, and one of a schema's names.

use crate::english;
use crate::word_table::{Entry, Flag, Relation};

/// Vectors with a smaller cosine than this say nothing.
const NEAR: f32 = 0.36;

/// Short forms that are other words too, so that their vectors say nothing of the long ones.
const SHORT_FORMS: [(&str, &str); 5] = [
    ("apt", "apartment"),
    ("cat", "categor"),
    ("dim", "dimension"),
    ("mat", "material"),
    ("sup", "supplier"),
];

/// A folded word, with what is known of it.
#[derive(Clone, Debug)]
pub struct Lexeme {
    /// The word.
    pub text: String,
    root: String,
    own: Option<Entry>,
    base: Option<Entry>,
}

/// The ways in which a typed word can stand for another, the surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// The same word, its plural, or its spelling across the Atlantic.
    Same,
    /// "directed" for "director".
    Root,
    /// "description" for "desc".
    Abbreviation,
    /// "provincia" for "province", or a typing slip.
    Spelling,
    /// "tall" for "height".
    Derived,
    /// "film" for "movie".
    Synonym,
    /// "wrote" for "author".
    Akin,
    /// "actor" for "performer", or the other way.
    Broader,
    /// Only their vectors are close.
    Near,
    /// They are not even close, but nothing else is closer. See [`Lexeme::faint_likeness`].
    Faint,
}

impl Lexeme {
    /// Looks a folded word up.
    pub fn new(text: &str) -> Self {
        let (own, base) = (Entry::find(text), Entry::base_of(text));
        Self { text: text.into(), root: english::root(text), own, base }
    }

    /// The word's entry in the table, and that of its base form.
    pub fn entries(&self) -> impl Iterator<Item = Entry> + use<> {
        self.own.into_iter().chain(self.base)
    }

    /// Whether the word or its base form has the flag.
    pub fn is(&self, flag: Flag) -> bool {
        self.entries().any(|entry| entry.is(flag))
    }

    /// Whether the word as a noun has the flag. A topping is not a top.
    pub fn denotes(&self, flag: Flag) -> bool {
        self.entries().find(|entry| entry.is(Flag::Noun)).is_some_and(|entry| entry.is(flag))
    }

    /// Whether it is the plural of a noun.
    pub fn is_plural(&self) -> bool {
        let irregular =
            || self.base.is_some_and(|base| !base.is(Flag::Verb) && base.is(Flag::Noun));
        english::is_plural(&self.text)
            && (self.base.is_some() && self.text.len() > 3 || self.own.is_none())
            || self.text == "people"
            || irregular()
    }

    /// Whether it is a verb in a past or continuous form, or can be nothing but a verb.
    pub fn is_verb(&self) -> bool {
        match self.base {
            Some(base) if !self.text.ends_with('s') => base.is(Flag::Verb),
            _ => self.is(Flag::Verb) && !self.is(Flag::Noun),
        }
    }

    /// Whether both are forms of one word.
    pub fn has_root_of(&self, other: &Self) -> bool {
        self.root == other.root
    }

    /// The greatest cosine between the forms of two words, or 0 if either is unknown.
    pub fn cosine(&self, other: &Self) -> f32 {
        let pairs = self.entries().flat_map(|own| other.entries().map(move |its| own.cosine(its)));
        pairs.fold(0.0, f32::max)
    }

    /// How this word, as typed, may stand for `name`, with the cosine of their vectors.
    pub fn likeness(&self, name: &Self) -> Option<(Likeness, f32)> {
        if let Some(likeness) = self.likeness_in_form(name) {
            return Some((likeness, 1.0));
        }
        let cosine = self.cosine(name);
        // A screenwriter is a writer.
        let head = || {
            split_compound(self.entries().last().map_or(&self.text, |entry| entry.text()))
                .map(|halves| english::root(halves.1))
        };
        if self.text.len() > 7
            && cosine > NEAR / 2.0
            && head().is_some_and(|head| head == name.root)
        {
            return Some((Likeness::Akin, cosine.max(0.7)));
        }
        // Even a link in WordNet joins rare senses where the vectors are this far apart.
        if cosine < NEAR / 3.0 {
            return None;
        }
        let likeness = match self.relation_to(name).or_else(|| name.relation_to(self)) {
            Some(Relation::Opposite) => return None,
            Some(Relation::Base | Relation::Derived) => Likeness::Derived,
            Some(Relation::Synonym) => Likeness::Synonym,
            Some(Relation::Akin) => Likeness::Akin,
            Some(Relation::Broader) => Likeness::Broader,
            None if cosine < NEAR => return None,
            None => Likeness::Near,
        };
        Some((likeness, cosine))
    }

    /// The cosine of two words that are not alike, if it is enough for a guess.
    pub fn faint_likeness(&self, name: &Self) -> Option<f32> {
        let cosine = self.cosine(name);
        ((NEAR / 2.0..NEAR).contains(&cosine) && self.relation_to(name).is_none()).then_some(cosine)
    }

    /// As [`Self::likeness`], unless that is looser than `loosest`.
    pub fn likeness_within(&self, name: &Self, loosest: Likeness) -> Option<(Likeness, f32)> {
        let found = match loosest <= Likeness::Spelling {
            true => self.likeness_in_form(name).map(|likeness| (likeness, 1.0)),
            false => self.likeness(name),
        };
        found.filter(|found| found.0 <= loosest)
    }

    fn relation_to(&self, other: &Self) -> Option<Relation> {
        let is_other = |entry| other.entries().any(|its| its == entry);
        self.entries().flat_map(Entry::links).find(|link| is_other(link.0)).map(|link| link.1)
    }

    fn likeness_in_form(&self, name: &Self) -> Option<Likeness> {
        let (typed, text) = (self.text.as_str(), name.text.as_str());
        if typed.as_bytes().first() != text.as_bytes().first() && self.root != name.root {
            return None;
        }
        if typed == text
            || self.is_plural_of(name)
            || name.is_plural_of(self)
            || is_variant(typed, text)
        {
            Some(Likeness::Same)
        } else if self.root == name.root || self.entries().any(|own| name.base == Some(own)) {
            Some(Likeness::Root)
        } else if name.abbreviates(self) || self.abbreviates(name) {
            Some(Likeness::Abbreviation)
        } else {
            let is_unknown = !self.is(Flag::Common) || !name.is(Flag::Common);
            (is_unknown && is_spelled_alike(typed, text)).then_some(Likeness::Spelling)
        }
    }

    fn is_plural_of(&self, other: &Self) -> bool {
        matches!(self.text.strip_prefix(&other.text), Some("s" | "es"))
            || self.base.is_some() && self.base == other.own && self.is_plural()
    }

    /// Whether this is the start of `word`, or its letters with some left out: "qty".
    fn abbreviates(&self, word: &Self) -> bool {
        let (short, long) = (self.text.as_str(), word.text.as_str());
        if short.len() < 3 || long.len() < short.len() + 2 || !word.is(Flag::Common) {
            return false;
        }
        if self.is(Flag::Common) {
            let is_half = || split_compound(long).is_some_and(|halves| halves.0 == short);
            return long.starts_with(short) && self.cosine(word) > NEAR && !is_half()
                || SHORT_FORMS.iter().any(|own| own.0 == short && long.starts_with(own.1));
        }
        let mut letters = long.bytes();
        let has_vowel = short[1..].contains(['a', 'e', 'i', 'o', 'u']);
        long.starts_with(short)
            || (!has_vowel || short.len() == 4 && long.starts_with(&short[..3]))
                && short.bytes().all(|letter| letters.any(|other| other == letter))
    }
}

/// Whether two words are the British and the American spelling of one, in any number.
fn is_variant(a: &str, b: &str) -> bool {
    const ENDINGS: [(&str, &str); 6] = [
        ("our", "or"),
        ("tre", "ter"),
        ("isation", "ization"),
        ("ogue", "og"),
        ("amme", "am"),
        ("ence", "ense"),
    ];
    let [a, b] = [a, b].map(|word| word.strip_suffix('s').unwrap_or(word));
    let differ = |british: &str, american: &str| {
        ENDINGS.iter().any(|(own, other)| {
            british
                .strip_suffix(own)
                .is_some_and(|stem| stem.len() > 2 && american.strip_suffix(other) == Some(stem))
        })
    };
    differ(a, b) || differ(b, a)
}

/// Whether two words differ by one slip, or only in their last few letters as cognates do.
fn is_spelled_alike(a: &str, b: &str) -> bool {
    let (shorter, longer) = (a.len().min(b.len()), a.len().max(b.len()));
    if shorter < 4 || longer - shorter > 3 || a.contains(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let shared = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    shared >= 4 && shared + 1 >= shorter && shared + 3 >= longer
        || shorter >= 5 && strsim::osa_distance(a, b) <= 1 + shorter / 9
}

/// The two words of a name that was written as one: "birthdate", "custname", "fname".
pub fn split_compound(word: &str) -> Option<(&str, &str)> {
    let is_word = |part: &str| {
        Entry::find(part).or_else(|| Entry::base_of(part)).is_some_and(|word| word.is(Flag::Common))
    };
    if !word.is_ascii() || word.len() < 3 || is_word(word) && word.len() < 8 {
        return None;
    }
    let halves = || (1..word.len() - 1).map(|cut| word.split_at(cut));
    let is_whole = |part: &str| part.len() > 2 && is_word(part);
    let is_ending = |part: &str| matches!(part, "id" | "no") || part.len() > 3 && is_word(part);
    halves()
        .filter(|&(first, second)| is_whole(first) && (is_whole(second) || is_ending(second)))
        .filter(|&(first, second)| !is_word(word) || first.len().min(second.len()) > 3)
        .max_by_key(|(first, second)| first.len().min(second.len()))
        .or_else(|| {
            halves().find(|&(first, second)| !is_word(word) && first.len() < 5 && is_ending(second))
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn likeness(typed: &str, name: &str) -> Option<Likeness> {
        Lexeme::new(typed).likeness(&Lexeme::new(name)).map(|found| found.0)
    }

    #[test]
    fn a_word_stands_for_another_in_several_ways() {
        for (typed, name, expected) in [
            ("cities", "city", Likeness::Same),
            ("directed", "director", Likeness::Root),
            ("born", "birth", Likeness::Root),
            ("description", "desc", Likeness::Abbreviation),
            ("quantity", "qty", Likeness::Abbreviation),
            ("provincia", "province", Likeness::Spelling),
            ("films", "movie", Likeness::Synonym),
            ("wrote", "author", Likeness::Akin),
        ] {
            assert_eq!(likeness(typed, name), Some(expected), "{typed}");
        }
    }

    #[test]
    fn opposites_and_good_english_are_left_apart() {
        for (typed, name) in [("import", "export"), ("during", "surfing"), ("country", "count")] {
            assert_eq!(likeness(typed, name), None, "{typed}");
        }
    }

    #[test]
    fn names_written_as_one_word_are_split() {
        assert_eq!(split_compound("birthdate"), Some(("birth", "date")));
        assert_eq!(split_compound("custname"), Some(("cust", "name")));
        assert_eq!(split_compound("gameid"), Some(("game", "id")));
        assert_eq!(split_compound("carpet"), None);
    }
}
