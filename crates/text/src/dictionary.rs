//! Looks words up in a dictionary: that of one segment, or the one that all segments of values share.
//!
//! With the shared one, a word costs one look-up however many segments there are. It also says
//! which segments have each word, so a search opens only those that have all of its words.

use crate::bundle;
use crate::segment::Segment;
use levenshtein_automata::{DFA, Distance, SINK_STATE};
use pathloom_store::{Base, Column, ColumnWriter, Result, Section, Volume};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;
use tantivy::postings::TermInfo;
use tantivy::termdict::{TermDictionary, TermDictionaryBuilder};

const WORDS: &str = "text.words";
const SEGMENTS: &str = "text.words.segments";
/// Further segments share the bits of the first.
const BITS: usize = 56;

/// The words of all segments of values, with their frequencies.
pub(crate) struct Shared {
    section: Section,
    words: OnceLock<TermDictionary>,
    /// For each word, the [`bit`] of each segment that has it.
    segments: Column,
}

pub(crate) fn bit(segment: usize) -> u64 {
    1 << (segment % BITS)
}

impl Shared {
    /// A base with one segment has none, and nor has one of format 1.
    pub(crate) fn open(base: &Base) -> Result<Option<Self>> {
        let open = |section: &Section| {
            Ok(Self {
                section: section.clone(),
                words: OnceLock::new(),
                segments: base.column(SEGMENTS)?,
            })
        };
        base.sections().get(WORDS).map(open).transpose()
    }

    /// Merges the dictionaries of some segments.
    pub(crate) fn write(volume: &dyn Volume, segments: &[Segment]) -> Result<()> {
        let streams = segments.iter().map(|segment| Ok(segment.reader()?.terms().stream()?));
        let mut streams = streams.collect::<Result<Vec<_>>>()?;
        let mut heads = BinaryHeap::new();
        for (at, stream) in streams.iter_mut().enumerate() {
            heads.extend(
                stream.next().map(|(word, info)| Reverse((word.to_vec(), at, info.doc_freq))),
            );
        }
        let mut words = TermDictionaryBuilder::create(Vec::new())?;
        let (mut masks, mut word) = (ColumnWriter::create(volume, SEGMENTS)?, Vec::new());
        while let Some(Reverse((first, ..))) = heads.peek() {
            first.clone_into(&mut word);
            let (mut info, mut mask) = (TermInfo::default(), 0);
            while let Some(mut head) = heads.peek_mut().filter(|head| head.0.0 == word) {
                let Reverse((own, at, frequency)) = &mut *head;
                (info.doc_freq, mask) = (info.doc_freq.saturating_add(*frequency), mask | bit(*at));
                match streams[*at].next() {
                    Some((next, its)) => {
                        next.clone_into(own);
                        *frequency = its.doc_freq;
                    }
                    None => drop(std::collections::binary_heap::PeekMut::pop(head)),
                }
            }
            words.insert(&word, &info)?;
            masks.push(mask)?;
        }
        let mut sink = volume.create(WORDS)?;
        sink.write(&words.finish()?)?;
        sink.finish().and_then(|()| masks.finish())
    }

    /// Opened on first use, since most commands never search.
    pub(crate) fn words(&self) -> Result<Dictionary<'_>> {
        if let Some(words) = self.words.get() {
            return Ok(Dictionary(words));
        }
        let words = TermDictionary::open(bundle::whole(&self.section));
        let words =
            words.or_else(|error| self.section.verify().and(Err(self.section.damaged(error))))?;
        Ok(Dictionary(self.words.get_or_init(|| words)))
    }

    /// The bits of the segments that have a word.
    pub(crate) fn segments(&self, word: &str) -> Result<u64> {
        self.words()?.0.term_ord(word)?.map_or(Ok(0), |place| self.segments.get(place))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Dictionary<'a>(pub(crate) &'a TermDictionary);

pub(crate) struct Spellings<'a>(pub(crate) &'a DFA);

impl tantivy_fst::Automaton for Spellings<'_> {
    type State = u32;

    fn start(&self) -> u32 {
        self.0.initial_state()
    }

    fn is_match(&self, state: &u32) -> bool {
        matches!(self.0.distance(*state), Distance::Exact(_))
    }

    fn can_match(&self, state: &u32) -> bool {
        *state != SINK_STATE
    }

    fn accept(&self, state: &u32, byte: u8) -> u32 {
        self.0.transition(*state, byte)
    }
}

impl Dictionary<'_> {
    pub(crate) fn frequency(self, word: &str) -> Result<u64> {
        Ok(self.0.get(word)?.map_or(0, |info| info.doc_freq.into()))
    }

    /// Adds the frequency of each of some sorted words. Those that begin alike are neighbours in
    /// the dictionary, where one short scan often finds them all.
    pub(crate) fn add_frequencies(self, words: &[String], sums: &mut [u64]) -> Result<()> {
        const NEIGHBOURS: usize = 12;
        let (Some(first), Some(last)) = (words.first(), words.last()) else { return Ok(()) };
        let mut stream = self.0.range().ge(first).le(last).into_stream()?;
        let mut next = 0;
        for _ in 0..NEIGHBOURS {
            let Some((found, info)) = stream.next() else { return Ok(()) };
            next = words.partition_point(|word| word.as_bytes() <= found);
            if next > 0 && words[next - 1].as_bytes() == found {
                sums[next - 1] += u64::from(info.doc_freq);
            }
        }
        for (word, sum) in words.iter().zip(sums).skip(next) {
            *sum += self.frequency(word)?;
        }
        Ok(())
    }

    /// Calls `visit` with each word that the automaton accepts, and its frequency.
    pub(crate) fn accepted<A: tantivy_fst::Automaton<State: Clone>>(
        self,
        automaton: A,
        mut visit: impl FnMut(&[u8], u64),
    ) -> Result<()> {
        let mut words = self.0.search(automaton).into_stream()?;
        while let Some((word, info)) = words.next() {
            visit(word, info.doc_freq.into());
        }
        Ok(())
    }

    /// Calls `visit` with the first `limit` words that begin with `prefix`, and their frequencies.
    pub(crate) fn starting(
        self,
        prefix: &str,
        limit: usize,
        mut visit: impl FnMut(&[u8], u64),
    ) -> Result<()> {
        let mut words = self.0.range().ge(prefix).into_stream()?;
        for _ in 0..limit {
            let Some((word, info)) =
                words.next().filter(|(word, _)| word.starts_with(prefix.as_bytes()))
            else {
                break;
            };
            visit(word, info.doc_freq.into());
        }
        Ok(())
    }
}
