//! One tantivy segment, and the ids of its documents.
//!
//! Documents are in the order of their worth: fewest words first, then most prominent. So the
//! first hits of a conjunction are its best, and a search stops early however common its words.

use crate::bundle::{self, Bundle};
use levenshtein_automata::{DFA, Distance, SINK_STATE};
use pathloom_store::{Column, ColumnWriter, Error, Faults, Result, Section, Volume};
use std::sync::{Arc, OnceLock};
use tantivy::directory::RamDirectory;
use tantivy::postings::SegmentPostings;
use tantivy::schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::{
    DocSet, Index, IndexSettings, InvertedIndexReader, SegmentReader, TERMINATED, TantivyDocument,
};

/// Ends the name of the section with a segment's ids.
pub(crate) const IDS: &str = ".ids";
const WORDS: Field = Field::from_field_id(0);

/// Writes documents, each an id and folded words, as the section `name`.
pub(crate) fn write<'a>(
    volume: &dyn Volume,
    name: &str,
    documents: impl Iterator<Item = (u64, &'a str)>,
) -> Result<()> {
    let failed = |error| Error::damaged(name, error);
    let indexing = TextFieldIndexing::default().set_tokenizer("whitespace").set_fieldnorms(false);
    let mut schema = Schema::builder();
    schema.add_text_field("words", TextOptions::default().set_indexing_options(indexing));
    let settings = IndexSettings {
        docstore_compression: tantivy::store::Compressor::None,
        docstore_compress_dedicated_thread: false,
        ..IndexSettings::default()
    };
    let files = RamDirectory::create();
    let builder = Index::builder().schema(schema.build()).settings(settings);
    let mut writer =
        builder.single_segment_index_writer(files.clone(), 32 << 20).map_err(failed)?;
    let mut ids = ColumnWriter::create(volume, &[name, IDS].concat())?;
    for (id, words) in documents {
        let mut document = TantivyDocument::with_capacity(words.len() + 8);
        document.add_text(WORDS, words);
        writer.add_document(document).map_err(failed)?;
        ids.push(id)?;
    }
    ids.finish()?;
    bundle::write(volume, name, &writer.finalize().map_err(failed)?, &files)
}

pub(crate) struct Segment {
    section: Section,
    ids: Column,
    reader: OnceLock<Arc<InvertedIndexReader>>,
}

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

impl Segment {
    pub(crate) fn new(section: Section, ids: Column) -> Self {
        Self { section, ids, reader: OnceLock::new() }
    }

    /// Opened on first use, since most commands never search.
    pub(crate) fn reader(&self) -> Result<&InvertedIndexReader> {
        if let Some(reader) = self.reader.get() {
            return Ok(reader);
        }
        let bundle = Bundle::open(self.section.clone())?;
        let open = || {
            let segments = Index::open(bundle)?.searchable_segments()?;
            SegmentReader::open(
                segments.first().ok_or_else(|| std::io::Error::other("it has no segment"))?,
            )?
            .inverted_index(WORDS)
        };
        // tantivy hides why a read failed, which may be an outage. Reading again gives the cause.
        let reader =
            open().or_else(|error| self.section.verify().and(Err(self.section.damaged(error))))?;
        Ok(self.reader.get_or_init(|| reader))
    }

    pub(crate) fn frequency(&self, word: &str) -> Result<u64> {
        Ok(self.reader()?.terms().get(word)?.map_or(0, |info| info.doc_freq.into()))
    }

    /// Adds the frequency of each of some sorted words. Those that begin alike are neighbours in
    /// the dictionary, where one short scan often finds them all.
    pub(crate) fn add_frequencies(&self, words: &[String], sums: &mut [u64]) -> Result<()> {
        const NEIGHBOURS: usize = 12;
        let (Some(first), Some(last)) = (words.first(), words.last()) else { return Ok(()) };
        let mut stream = self.reader()?.terms().range().ge(first).le(last).into_stream()?;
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
        &self,
        automaton: A,
        mut visit: impl FnMut(&[u8], u64),
    ) -> Result<()> {
        let mut words = self.reader()?.terms().search(automaton).into_stream()?;
        while let Some((word, info)) = words.next() {
            visit(word, info.doc_freq.into());
        }
        Ok(())
    }

    /// Calls `visit` with the first `limit` words that begin with `prefix`, and their frequencies.
    pub(crate) fn starting(
        &self,
        prefix: &str,
        limit: usize,
        mut visit: impl FnMut(&[u8], u64),
    ) -> Result<()> {
        let mut words = self.reader()?.terms().range().ge(prefix).into_stream()?;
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

    /// Appends the ids of the first `limit` documents that have a word from each of `choices`.
    /// Returns whether there are more.
    pub(crate) fn matching(
        &self,
        choices: &[Vec<&str>],
        limit: usize,
        ids: &mut Vec<u64>,
    ) -> Result<bool> {
        let reader = self.reader()?;
        let mut infos = Vec::with_capacity(choices.len());
        for words in choices {
            let found = words.iter().filter_map(|word| reader.terms().get(word).transpose());
            let found = found.collect::<std::io::Result<Vec<_>>>()?;
            if found.is_empty() {
                return Ok(false);
            }
            infos.push(found);
        }
        infos.sort_by_key(|infos| infos.iter().map(|info| u64::from(info.doc_freq)).sum::<u64>());
        let read = |info| reader.read_postings_from_terminfo(info, IndexRecordOption::Basic);
        let unions = infos.iter().map(|infos| infos.iter().map(read).collect());
        let mut unions = unions.collect::<std::io::Result<Vec<Vec<SegmentPostings>>>>()?;
        let (mut target, mut left) = (0, limit);
        while target != TERMINATED {
            match unions
                .iter_mut()
                .map(|union| seek(union, target))
                .find(|&document| document != target)
            {
                Some(later) => target = later,
                None if left == 0 => return Ok(true),
                None => {
                    ids.push(self.ids.get(target.into())?);
                    (target, left) = (target + 1, left - 1);
                }
            }
        }
        Ok(false)
    }
}

fn seek(union: &mut [SegmentPostings], target: u32) -> u32 {
    let at = |postings: &mut SegmentPostings| {
        if postings.doc() < target { postings.seek(target) } else { postings.doc() }
    };
    union.iter_mut().map(at).min().unwrap_or(TERMINATED)
}
