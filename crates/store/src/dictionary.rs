//! The sorted terms of a base, from id to spelling and back.
//!
//! Terms lie in buckets of 16. Each is written as the lengths of the prefix and the suffix that it
//! shares with the one before it in the bucket, and the bytes between. The prefix takes care of
//! namespaces, the suffix of datatypes and language tags.

use crate::{Column, ColumnWriter, Result, Section, SectionSink, TermId, Volume, prefetch, varint};
use std::borrow::Cow;
use std::cmp::Ordering;

pub(crate) const TEXT: &str = "dictionary.text";
pub(crate) const BUCKETS: &str = "dictionary.buckets";
const BUCKET: u32 = 16;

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
        let term = Vec::with_capacity(192);
        TermCursor { dictionary: self, bucket: Cow::Borrowed(&[]), at: 0, current: None, term }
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

/// Reads spellings without allocating, and fastest in rising order of ids.
pub struct TermCursor<'a> {
    dictionary: &'a Dictionary,
    bucket: Cow<'a, [u8]>,
    at: usize,
    current: Option<u32>,
    term: Vec<u8>,
}

impl TermCursor<'_> {
    /// The spelling of a term of the base.
    pub fn term(&mut self, id: TermId) -> Result<&str> {
        let text = &self.dictionary.text;
        std::str::from_utf8(self.bytes(id)?).map_err(|error| text.damaged(error))
    }

    pub(crate) fn bytes(&mut self, TermId(id): TermId) -> Result<&[u8]> {
        let steps = match self.current.take() {
            Some(current) if current <= id && current / BUCKET == id / BUCKET => id - current,
            _ => {
                let span = self.dictionary.buckets.span((id / BUCKET).into())?;
                self.bucket =
                    self.dictionary.text.read(span.start, (span.end - span.start) as usize)?;
                // Each term's place depends on the one before, so the processor cannot look ahead.
                let likely =
                    self.bucket.len().min(1024) * (id % BUCKET + 1) as usize / BUCKET as usize;
                (0..=likely / 64).for_each(|line| prefetch(&self.bucket, 64 * line));
                self.at = 0;
                id % BUCKET + 1
            }
        };
        for _ in 0..steps {
            self.step().ok_or_else(|| {
                self.dictionary.text.damaged(format!("term {id} cannot be decoded"))
            })?;
        }
        self.current = Some(id);
        Ok(&self.term)
    }

    fn step(&mut self) -> Option<()> {
        let mut length = || varint::read(&self.bucket, &mut self.at).map(|length| length as usize);
        let (prefix, suffix, middle) = (length()?, length()?, length()?);
        let middle = self.bucket.get(self.at..)?.get(..middle)?;
        self.at += middle.len();
        let (old, end) = (self.term.len(), prefix.checked_add(middle.len())?);
        let tail = old.checked_sub(suffix).filter(|&tail| tail >= prefix)?;
        if end != tail {
            self.term.resize(old.max(end + suffix), 0);
            self.term.copy_within(tail..old, end);
            self.term.truncate(end + suffix);
        }
        self.term[prefix..end].copy_from_slice(middle);
        Some(())
    }
}
