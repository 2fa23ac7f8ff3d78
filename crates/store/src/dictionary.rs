//! The sorted terms of a base, from id to spelling and back.
//!
//! Terms lie in buckets of 16. Each is written as the lengths of the prefix and the suffix that it
//! shares with the one before it in the bucket, and the bytes between. The prefix takes care of
//! namespaces, the suffix of datatypes and language tags.

use crate::{Column, ColumnWriter, Result, Section, SectionSink, TermId, Volume, prefetch, varint};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

pub(crate) const TEXT: &str = "dictionary.text";
pub(crate) const BUCKETS: &str = "dictionary.buckets";
const BUCKET: u32 = 16;
/// A bucket of more bytes is not worth fetching whole.
const LONG_BUCKET: u64 = 2048;

pub(crate) fn shared_prefix(a: &[u8], b: &[u8]) -> usize {
    let words = 8 * a
        .as_chunks::<8>()
        .0
        .iter()
        .zip(b.as_chunks::<8>().0)
        .take_while(|(a, b)| a == b)
        .count();
    words + a[words..].iter().zip(&b[words..]).take_while(|(a, b)| a == b).count()
}

pub(crate) struct DictionaryWriter {
    text: Box<dyn SectionSink>,
    buckets: ColumnWriter,
    offset: u64,
    bucket: Vec<u8>,
    previous: Vec<u8>,
    len: u64,
}

impl DictionaryWriter {
    pub(crate) fn create(volume: &dyn Volume) -> Result<Self> {
        let (text, buckets) = (volume.create(TEXT)?, ColumnWriter::create(volume, BUCKETS)?);
        Ok(Self { text, buckets, offset: 0, bucket: Vec::new(), previous: Vec::new(), len: 0 })
    }

    /// Appends a term that sorts after all before it.
    pub(crate) fn push(&mut self, term: &[u8]) -> Result<()> {
        if self.len.is_multiple_of(BUCKET.into()) {
            self.flush()?;
        }
        let prefix = shared_prefix(term, &self.previous);
        let (rest, before) = (&term[prefix..], &self.previous[prefix..]);
        let suffix = rest.iter().rev().zip(before.iter().rev()).take_while(|(a, b)| a == b).count();
        for length in [prefix, suffix, rest.len() - suffix] {
            varint::write(&mut self.bucket, length as u64);
        }
        self.bucket.extend_from_slice(&rest[..rest.len() - suffix]);
        term.clone_into(&mut self.previous);
        self.len += 1;
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.text.write(&self.bucket)?;
        self.offset += self.bucket.len() as u64;
        self.bucket.clear();
        self.previous.clear();
        self.buckets.push(self.offset)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.buckets.finish()?;
        self.text.finish()
    }
}

pub(crate) struct Dictionary {
    pub(crate) text: Section,
    pub(crate) buckets: Column,
    pub(crate) len: u32,
}

impl Dictionary {
    pub(crate) fn cursor(&self) -> TermCursor<'_> {
        let (term, previous) = (Vec::with_capacity(192), Vec::new());
        let (bucket, entries) = (Cow::Borrowed(&[][..]), Default::default());
        TermCursor { dictionary: self, bucket, entries, parsed: 0, current: None, term, previous }
    }

    /// The id of the first term that is not less than `term`, and whether it is `term`.
    pub(crate) fn seek(&self, term: &[u8]) -> Result<(TermId, bool)> {
        let mut cursor = self.cursor();
        let (mut low, mut high) = (0, self.len.div_ceil(BUCKET));
        while low + 1 < high {
            let middle = low + (high - low) / 2;
            if cursor.bytes(TermId(middle * BUCKET))? <= term {
                low = middle
            } else {
                high = middle
            }
        }
        let end = self.len.min((low + 1).saturating_mul(BUCKET));
        for id in (low * BUCKET..end).map(TermId) {
            match cursor.bytes(id)?.cmp(term) {
                Ordering::Less => {}
                order => return Ok((id, order == Ordering::Equal)),
            }
        }
        Ok((TermId(end), false))
    }
}

/// Where one term's bytes come from.
#[derive(Clone, Copy, Default)]
struct Entry {
    /// How many it shares with the start of the term before.
    prefix: usize,
    /// Where its own are in the bucket, and how many they are.
    start: usize,
    middle: usize,
    /// With those that it shares with the end of the term before.
    length: usize,
}

/// Reads spellings without allocating, and fastest in rising order of ids.
pub struct TermCursor<'a> {
    dictionary: &'a Dictionary,
    bucket: Cow<'a, [u8]>,
    /// The first `parsed` are those of the bucket's first terms.
    entries: [Entry; BUCKET as usize],
    parsed: usize,
    current: Option<u32>,
    term: Vec<u8>,
    previous: Vec<u8>,
}

impl TermCursor<'_> {
    /// The spelling of a term of the base.
    pub fn term(&mut self, id: TermId) -> Result<&str> {
        let text = &self.dictionary.text;
        simdutf8::basic::from_utf8(self.bytes(id)?).map_err(|error| text.damaged(error))
    }

    /// Asks the processor to fetch some terms that will be read soon, so that the waits overlap.
    /// Those that the base lacks are passed over.
    pub fn prefetch(&self, terms: impl Iterator<Item = TermId> + Clone) {
        let Dictionary { text, buckets, len } = self.dictionary;
        let terms = terms.filter(|term| term.0 < *len && text.is_mapped());
        terms.clone().for_each(|term| buckets.prefetch((term.0 / BUCKET).into()));
        // Where each long term's bucket has been read to, and how many terms come before its own.
        let mut chains = Vec::new();
        for term in terms {
            let span = buckets.span((term.0 / BUCKET).into()).unwrap_or_default();
            if span.end - span.start > LONG_BUCKET {
                text.prefetch(span.start);
                chains.push((span.start, term.0 % BUCKET));
                continue;
            }
            let likely = ((span.end - span.start) * u64::from(term.0 % BUCKET + 1)
                / u64::from(BUCKET))
            .min(512);
            (0..=likely / 64).for_each(|line| text.prefetch(span.start + 64 * line));
        }
        // Long terms lie lines apart, and each tells where the next is. So the buckets take turns.
        while !chains.is_empty() {
            chains.retain_mut(|(start, before)| {
                let (Ok(head), mut at) = (text.read(*start, 15), 0) else { return false };
                let Some(middle) = (0..3).try_fold(0, |_, _| varint::read(&head, &mut at)) else {
                    return false;
                };
                if *before == 0 {
                    (1..=middle.min(1024) / 64).for_each(|line| text.prefetch(*start + 64 * line));
                    return false;
                }
                (*start, *before) =
                    (start.saturating_add(middle).saturating_add(at as u64), *before - 1);
                text.prefetch(*start);
                true
            });
        }
    }

    pub(crate) fn bytes(&mut self, TermId(id): TermId) -> Result<&[u8]> {
        let (last, place) = (self.current.take(), (id % BUCKET) as usize);
        if last.is_none_or(|last| last / BUCKET != id / BUCKET) {
            let span = self.dictionary.buckets.span((id / BUCKET).into())?;
            self.bucket =
                self.dictionary.text.read(span.start, (span.end - span.start) as usize)?;
            // Each term's place depends on the one before, so the processor cannot look ahead.
            let size = Some(self.bucket.len()).filter(|&size| size as u64 <= LONG_BUCKET);
            let likely = size.unwrap_or(0).min(1024) * (place + 1) / BUCKET as usize;
            (0..=likely / 64).for_each(|line| prefetch(&self.bucket, 64 * line));
            self.parsed = 0;
        }
        while self.parsed <= place {
            self.parse().ok_or_else(|| {
                self.dictionary.text.damaged(format!("term {id} cannot be decoded"))
            })?;
        }
        if last != Some(id) {
            std::mem::swap(&mut self.term, &mut self.previous);
            self.term.clear();
            let known = last
                .filter(|last| last / BUCKET == id / BUCKET)
                .map(|last| (last % BUCKET) as usize);
            self.append(place, 0..self.entries[place].length, known);
        }
        self.current = Some(id);
        Ok(&self.term)
    }

    /// Reads the lengths of the next term.
    #[inline]
    fn parse(&mut self) -> Option<()> {
        let before = self.parsed.checked_sub(1).map_or(Entry::default(), |at| self.entries[at]);
        let mut start = before.start + before.middle;
        let mut length = || varint::read(&self.bucket, &mut start).map(|length| length as usize);
        let (prefix, suffix, middle) = (length()?, length()?, length()?);
        self.bucket.get(start..)?.get(..middle)?;
        let shared = prefix.checked_add(suffix).filter(|&shared| shared <= before.length)?;
        self.entries[self.parsed] = Entry { prefix, start, middle, length: shared + middle };
        self.parsed += 1;
        Some(())
    }

    /// Appends a part of the term at `place`, fetching from earlier terms only what it shares with
    /// them. The term at the place `known` is in `previous`.
    fn append(&mut self, mut place: usize, mut part: Range<usize>, known: Option<usize>) {
        while !part.is_empty() {
            if known == Some(place) {
                return self.term.extend_from_slice(&self.previous[part]);
            }
            let Entry { prefix, start, middle, length } = self.entries[place];
            if part.end > prefix {
                if part.start < prefix {
                    self.append(place - 1, part.start..prefix, known);
                }
                let own =
                    part.start.saturating_sub(prefix).min(middle)..(part.end - prefix).min(middle);
                self.term.extend_from_slice(&self.bucket[start + own.start..start + own.end]);
                if part.end <= prefix + middle {
                    return;
                }
                let from_end = |at: usize| self.entries[place - 1].length - (length - at);
                part = from_end(part.start.max(prefix + middle))..from_end(part.end);
            }
            place -= 1;
        }
    }
}
