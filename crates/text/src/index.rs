//! Looking words up in a snapshot: in the base's segments, and in the edits.

use crate::dictionary::{Dictionary, Shared, Spellings, bit};
use crate::segment::{Document, IDS, Segment};
use crate::variant::Variants;
use crate::{Shelf, overlay};
use levenshtein_automata::{Distance, LevenshteinAutomatonBuilder};
use pathloom_store::{Base, Result, Snapshot};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

static AUTOMATA: [LazyLock<LevenshteinAutomatonBuilder>; 2] = [
    LazyLock::new(|| LevenshteinAutomatonBuilder::new(1, true)),
    LazyLock::new(|| LevenshteinAutomatonBuilder::new(2, true)),
];

/// A completion looks at no more words than this in each segment.
const COMPLETIONS: usize = 4000;

/// The text index of a base.
pub struct BaseText {
    shelves: [Vec<Segment>; 3],
    shared: Option<Shared>,
    /// The words that only edits have, as of some version.
    new_words: Mutex<(u64, Arc<[String]>)>,
}

impl BaseText {
    /// Finds the segments, without reading them.
    pub fn open(base: &Base) -> Result<Self> {
        let mut shelves: [Vec<Segment>; 3] = Default::default();
        for name in base.sections().keys().filter_map(|name| name.strip_suffix(IDS)) {
            for shelf in Shelf::ALL.into_iter().filter(|shelf| name.starts_with(shelf.prefix())) {
                shelves[shelf as usize].push(Segment::open(base, name)?);
            }
        }
        Ok(Self { shelves, shared: Shared::open(base)?, new_words: Mutex::default() })
    }

    /// Opens every segment.
    pub fn check(&self) -> Result<()> {
        self.dictionaries(Shelf::Values)?;
        self.shelves.iter().flatten().try_for_each(|segment| segment.reader().map(drop))
    }

    pub(crate) fn frequency(&self, shelf: Shelf, word: &str) -> Result<u64> {
        self.dictionaries(shelf)?.into_iter().map(|words| words.frequency(word)).sum()
    }

    pub(crate) fn segments(&self, shelf: Shelf) -> &[Segment] {
        &self.shelves[shelf as usize]
    }

    /// As few as have all the words of a shelf between them.
    fn dictionaries(&self, shelf: Shelf) -> Result<Vec<Dictionary<'_>>> {
        match self.shared.as_ref().filter(|_| shelf == Shelf::Values) {
            Some(shared) => Ok(vec![shared.words()?]),
            None => self.segments(shelf).iter().map(Segment::words).collect(),
        }
    }

    /// Each word with the bits of the segments that may have it.
    fn locate<'a>(&self, shelf: Shelf, words: &[&'a str]) -> Result<Vec<(&'a str, u64)>> {
        let shared = self.shared.as_ref().filter(|_| shelf == Shelf::Values);
        let located = |&word| Ok((word, shared.map_or(Ok(!0), |shared| shared.segments(word))?));
        words.iter().map(located).collect()
    }
}

/// The text index of a snapshot.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    /// The index of the snapshot's base.
    pub base: &'a BaseText,
    /// The snapshot.
    pub snapshot: &'a Snapshot,
}

impl Text<'_> {
    fn new_words(&self) -> Result<Arc<[String]>> {
        if self.snapshot.edits.is_empty() {
            return Ok(Arc::default());
        }
        let mut known = self.base.new_words.lock().unwrap_or_else(PoisonError::into_inner);
        if known.0 != self.snapshot.manifest.version {
            *known =
                (self.snapshot.manifest.version, overlay::vocabulary(&self.snapshot.edits)?.into());
        }
        Ok(known.1.clone())
    }

    /// About how many values have the word; zero only if none has.
    pub fn frequency(&self, word: &str) -> Result<u64> {
        self.or_edited(word, self.base.frequency(Shelf::Values, word)?)
    }

    /// The [`Text::frequency`] of each of some sorted words that begin alike.
    pub fn frequencies(&self, words: &[String]) -> Result<Vec<u64>> {
        let mut frequencies = vec![0; words.len()];
        for dictionary in self.base.dictionaries(Shelf::Values)? {
            dictionary.add_frequencies(words, &mut frequencies)?;
        }
        words.iter().zip(frequencies).map(|(word, in_base)| self.or_edited(word, in_base)).collect()
    }

    fn or_edited(&self, word: &str, in_base: u64) -> Result<u64> {
        if in_base > 0 || self.snapshot.edits.is_empty() {
            return Ok(in_base);
        }
        let first = overlay::postings(&self.snapshot.edits, Shelf::Values, word, 0)?.next();
        Ok(first.transpose()?.is_some().into())
    }

    /// The words on a shelf within one slip of `word`, or two if `far`, with their frequencies.
    /// A slip adds, drops or changes a letter, or swaps two.
    pub fn near(&self, shelf: Shelf, word: &str, far: bool) -> Result<BTreeMap<String, u64>> {
        let (automaton, mut found) = (AUTOMATA[usize::from(far)].build_dfa(word), BTreeMap::new());
        for dictionary in self.base.dictionaries(shelf)? {
            dictionary.accepted(Spellings(&automaton), |word, frequency| {
                tally(&mut found, word, frequency)
            })?;
        }
        if shelf == Shelf::Values {
            for other in
                self.new_words()?.iter().filter(|other| other.len().abs_diff(word.len()) <= 2)
            {
                if let Distance::Exact(_) = automaton.eval(other) {
                    tally(&mut found, other.as_bytes(), 1);
                }
            }
        }
        found.remove(word);
        Ok(found)
    }

    /// The other words of values that differ from `word` only in letters that are written in several
    /// ways or left out, with their frequencies.
    pub fn variants(&self, word: &str) -> Result<BTreeMap<String, u64>> {
        let (variants, mut found) = (Variants::of(word), BTreeMap::new());
        for dictionary in self.base.dictionaries(Shelf::Values)? {
            dictionary.accepted(&variants, |word, frequency| tally(&mut found, word, frequency))?;
        }
        for other in self.new_words()?.iter().filter(|other| variants.accepts(other)) {
            tally(&mut found, other.as_bytes(), 1);
        }
        found.remove(word);
        Ok(found)
    }

    /// The longer words on a shelf that begin with `prefix`, with their frequencies.
    pub fn completions(&self, shelf: Shelf, prefix: &str) -> Result<BTreeMap<String, u64>> {
        let mut found = BTreeMap::new();
        for segment in self.base.segments(shelf) {
            segment.words()?.starting(prefix, COMPLETIONS, |word, frequency| {
                tally(&mut found, word, frequency)
            })?;
        }
        if shelf == Shelf::Values {
            let words = self.new_words()?;
            let after = words[words.partition_point(|word| word.as_str() < prefix)..]
                .iter()
                .take(COMPLETIONS);
            after
                .take_while(|word| word.starts_with(prefix))
                .for_each(|word| tally(&mut found, word.as_bytes(), 1));
        }
        found.remove(prefix);
        Ok(found)
    }

    /// All words of values that begin with `prefix` and are `wanted`.
    pub fn words(&self, prefix: &str, wanted: impl Fn(&str) -> bool) -> Result<BTreeSet<String>> {
        let mut found = BTreeSet::new();
        let mut keep = |word: &str| found.extend(wanted(word).then(|| word.to_owned()));
        for dictionary in self.base.dictionaries(Shelf::Values)? {
            dictionary
                .starting(prefix, usize::MAX, |word, _| keep(&String::from_utf8_lossy(word)))?;
        }
        self.new_words()?
            .iter()
            .filter(|word| word.starts_with(prefix))
            .for_each(|word| keep(word));
        Ok(found)
    }

    /// The documents that have a word from each of `choices`, and whether some were left
    /// out. They come as one list for each segment, of at most `limit`, the shortest first.
    pub fn matching(
        &self,
        shelf: Shelf,
        choices: &[Vec<&str>],
        limit: usize,
    ) -> Result<(Vec<Vec<Document>>, bool)> {
        let (mut lists, mut more) = (Vec::new(), false);
        if choices.is_empty() {
            return Ok((lists, more));
        }
        let located = choices.iter().map(|words| self.base.locate(shelf, words));
        let located = located.collect::<Result<Vec<_>>>()?;
        let any = |words: &Vec<(&str, u64)>| words.iter().fold(0, |any, word| any | word.1);
        let likely = located.iter().map(any).fold(!0, |all, any| all & any);
        let segments = self.base.segments(shelf).iter().enumerate();
        for (at, segment) in segments.filter(|own| likely & bit(own.0) != 0) {
            let choices = located.iter().map(|words| {
                words.iter().filter(move |word| word.1 & bit(at) != 0).map(|word| word.0)
            });
            let mut found = Vec::new();
            more |= segment.matching(choices, limit, &mut found)?;
            lists.push(found);
        }
        if !self.snapshot.edits.is_empty() {
            // These are not in order of length, so each is a list of its own.
            let mut target = 0;
            for left in (0..=limit).rev() {
                let Some(id) = self.next_edited(shelf, choices, target)? else { break };
                more |= left == 0;
                lists.push(vec![Document { id, length: None }]);
                target = id + 1;
            }
        }
        Ok((lists, more))
    }

    /// The first id from `target` on that edits entered under a word of each choice.
    fn next_edited(
        &self,
        shelf: Shelf,
        choices: &[Vec<&str>],
        mut target: u64,
    ) -> Result<Option<u64>> {
        let mut agreed = 0;
        for words in choices.iter().cycle() {
            let mut least = None;
            for word in words {
                let next = overlay::postings(&self.snapshot.edits, shelf, word, target)?
                    .next()
                    .transpose()?;
                least = next.into_iter().chain(least).min();
            }
            let Some(least) = least else { return Ok(None) };
            agreed = if least == target { agreed + 1 } else { 1 };
            target = least;
            if agreed == choices.len() {
                break;
            }
        }
        Ok(Some(target))
    }
}

fn tally(found: &mut BTreeMap<String, u64>, word: &[u8], frequency: u64) {
    *found.entry(String::from_utf8_lossy(word).into_owned()).or_default() += frequency;
}
