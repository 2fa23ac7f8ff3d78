//! One tantivy segment, and the ids of its documents.
//!
//! Documents are in the order of their worth: fewest words first, then most prominent. So the
//! first hits of a conjunction are its best, and a search stops early however common its words.

use crate::bundle::{self, Bundle};
use crate::dictionary::Dictionary;
use pathloom_store::{Base, Column, ColumnWriter, Error, Faults, Result, Section, Volume};
use std::sync::{Arc, OnceLock};
use tantivy::directory::RamDirectory;
use tantivy::postings::SegmentPostings;
use tantivy::schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::{
    DocSet, Index, IndexSettings, InvertedIndexReader, SegmentReader, TERMINATED, TantivyDocument,
};

/// Ends the name of the section with a segment's ids.
pub(crate) const IDS: &str = ".ids";
/// Likewise for the place of its first document of each length, from no words on.
const STARTS: &str = ".starts";
const WORDS: Field = Field::from_field_id(0);

/// Writes documents, each an id, a number of words and those words folded, as the section `name`.
pub(crate) fn write<'a>(
    volume: &dyn Volume,
    name: &str,
    documents: impl Iterator<Item = (u64, u16, &'a str)>,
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
    let mut starts = ColumnWriter::create(volume, &[name, STARTS].concat())?;
    for (id, length, words) in documents {
        starts.fill(u64::from(length) + 1, ids.count())?;
        let mut document = TantivyDocument::with_capacity(words.len() + 8);
        document.add_text(WORDS, words);
        writer.add_document(document).map_err(failed)?;
        ids.push(id)?;
    }
    ids.finish()?;
    starts.finish()?;
    bundle::write(volume, name, &writer.finalize().map_err(failed)?, &files)
}

/// A term or a template that the index proposes.
#[derive(Clone, Copy, Debug)]
pub struct Document {
    /// Its id.
    pub id: u64,
    /// The number of a value's words, where the index has it.
    pub length: Option<u16>,
}

pub(crate) struct Segment {
    section: Section,
    ids: Column,
    starts: Option<Column>,
    reader: OnceLock<Arc<InvertedIndexReader>>,
}

impl Segment {
    pub(crate) fn open(base: &Base, name: &str) -> Result<Self> {
        let starts =
            base.sections().get(&[name, STARTS].concat()).cloned().map(Column::open).transpose()?;
        let (section, ids) = (base.section(name)?, base.column(&[name, IDS].concat())?);
        Ok(Self { section, ids, starts, reader: OnceLock::new() })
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

    pub(crate) fn words(&self) -> Result<Dictionary<'_>> {
        Ok(Dictionary(self.reader()?.terms()))
    }

    /// The number of words in a document, unless the segment is of format 1, and the first
    /// document that has more.
    fn length(&self, document: u32) -> Result<(Option<u16>, u64)> {
        let Some(starts) = &self.starts else { return Ok((None, u64::MAX)) };
        let after = starts.lower_bound(0..starts.count(), u64::from(document) + 1)?;
        let end = if after < starts.count() { starts.get(after)? } else { u64::MAX };
        Ok((Some(after.saturating_sub(1) as u16), end))
    }

    /// Appends the first `limit` documents that have a word from each of `choices`.
    /// Returns whether there are more.
    pub(crate) fn matching<'a>(
        &self,
        choices: impl Iterator<Item = impl Iterator<Item = &'a str>>,
        limit: usize,
        found: &mut Vec<Document>,
    ) -> Result<bool> {
        let reader = self.reader()?;
        let mut infos = Vec::new();
        for words in choices {
            let found = words.filter_map(|word| reader.terms().get(word).transpose());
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
        let (mut target, mut left, mut length, mut longer) = (0, limit, None, 0);
        while target != TERMINATED {
            match unions
                .iter_mut()
                .map(|union| seek(union, target))
                .find(|&document| document != target)
            {
                Some(later) => target = later,
                None if left == 0 => return Ok(true),
                None => {
                    if u64::from(target) >= longer {
                        (length, longer) = self.length(target)?;
                    }
                    found.push(Document { id: self.ids.get(target.into())?, length });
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
