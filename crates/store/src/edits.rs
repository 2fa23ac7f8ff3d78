//! The changes since the base, as one ordered map of bytes.
//!
//! Each crate keeps its part under its own [`Space`]s. A write collects its changes in memory,
//! on top of the stored ones, and so reads its own writes; a commit stores them all at once.

use crate::{Error, Result, TermId};
use foldhash::HashSet;
use redb::{ReadOnlyTable, ReadableTable};
use std::collections::BTreeMap;
use std::ops::Bound;
use std::sync::{Arc, OnceLock};

/// New values by key; `None` deletes.
pub type Changes = BTreeMap<Vec<u8>, Option<Vec<u8>>>;
pub(crate) type Table = ReadOnlyTable<&'static [u8], &'static [u8]>;
type Entry = (Vec<u8>, Vec<u8>);

/// The first byte of a key. `docs/format.md` gives the layout of each.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Space {
    Touched = 1,
    Spelling = 2,
    Term = 3,
    Statement = 4,
    StatementCount = 5,
    Isolated = 6,
    Junction = 7,
    Path = 8,
    Cell = 9,
    CellCount = 10,
    Template = 11,
    TemplateByPredicates = 12,
    TemplatePath = 13,
    TemplateCount = 14,
    Sequence = 15,
    Word = 16,
    Trim = 17,
    TrimmedFrom = 18,
    Cut = 19,
}

/// A key. Numbers are big-endian, so that keys sort as their parts do.
#[derive(Clone, Debug)]
pub struct Key(Vec<u8>);

impl Key {
    /// The prefix of all keys in `space`.
    pub fn new(space: Space) -> Self {
        let mut bytes = Vec::with_capacity(24);
        bytes.push(space as u8);
        Self(bytes)
    }

    /// Appends bytes.
    pub fn bytes(mut self, bytes: &[u8]) -> Self {
        self.0.extend_from_slice(bytes);
        self
    }

    /// Appends four bytes for each term.
    pub fn terms(self, terms: &[TermId]) -> Self {
        terms.iter().fold(self, |key, term| key.bytes(&term.0.to_be_bytes()))
    }

    /// Appends eight bytes.
    pub fn number(self, number: u64) -> Self {
        self.bytes(&number.to_be_bytes())
    }

    /// Reads back what [`Key::terms`] wrote.
    pub fn read_terms(bytes: &[u8]) -> impl Iterator<Item = TermId> {
        bytes.as_chunks().0.iter().map(|id| TermId(u32::from_be_bytes(*id)))
    }

    /// Reads back what [`Key::number`] wrote.
    pub fn read_number(bytes: &[u8]) -> u64 {
        bytes.first_chunk().map_or(0, |number| u64::from_be_bytes(*number))
    }

    /// The bytes after the space, to be stored as a value.
    pub fn into_value(mut self) -> Vec<u8> {
        self.0.remove(0);
        self.0
    }
}

/// Terms to a stored bitmap of [`Edits::touches`].
const CHUNK: u32 = 4096;

struct Stored {
    table: Table,
    place: String,
    touched: Box<[OnceLock<Box<[u8]>>]>,
}

impl Stored {
    fn failed(&self, cause: redb::StorageError) -> Error {
        crate::database::redb_error(&self.place, cause)
    }
}

/// The changes since the base.
#[derive(Clone, Default)]
pub struct Edits {
    stored: Option<Arc<Stored>>,
    changes: Changes,
    touched: HashSet<TermId>,
}

impl Edits {
    /// The edits in a table, over a base with `terms` terms. `place` is how errors name the table.
    pub fn stored(table: Table, terms: u32, place: String) -> Self {
        let touched = (0..terms.div_ceil(CHUNK)).map(|_| OnceLock::new()).collect();
        Self { stored: Some(Arc::new(Stored { table, place, touched })), ..Self::default() }
    }

    /// Whether the base alone is the whole truth.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.stored.is_none() && self.changes.is_empty()
    }

    /// Whether any edit may concern `term`. If not, a read needs no lookup here, which is what
    /// keeps queries quick beside many edits.
    #[inline]
    pub fn touches(&self, term: TermId) -> Result<bool> {
        if self.is_empty() { Ok(false) } else { self.look_up_touched(term) }
    }

    fn look_up_touched(&self, term: TermId) -> Result<bool> {
        if !self.touched.is_empty() && self.touched.contains(&term) {
            return Ok(true);
        }
        let Some(stored) = &self.stored else { return Ok(false) };
        let Some(slot) = stored.touched.get((term.0 / CHUNK) as usize) else { return Ok(true) };
        let bits = match slot.get() {
            Some(bits) => bits,
            None => {
                let bits = self.get(&chunk_key(term))?.unwrap_or_default();
                slot.get_or_init(|| bits.into())
            }
        };
        Ok(bits
            .get((term.0 % CHUNK / 8) as usize)
            .is_some_and(|byte| byte >> (term.0 % 8) & 1 == 1))
    }

    /// Notes that an edit concerns `term`.
    pub fn touch(&mut self, term: TermId) {
        self.touched.insert(term);
    }

    /// The value of `key`.
    pub fn get(&self, key: &Key) -> Result<Option<Vec<u8>>> {
        if let Some(change) = self.changes.get(&key.0) {
            return Ok(change.clone());
        }
        let Some(stored) = &self.stored else { return Ok(None) };
        let value = stored.table.get(key.0.as_slice()).map_err(|error| stored.failed(error))?;
        Ok(value.map(|value| value.value().to_vec()))
    }

    /// Sets the value of `key`.
    pub fn put(&mut self, key: Key, value: Vec<u8>) {
        self.changes.insert(key.0, Some(value));
    }

    /// Deletes `key`.
    pub fn delete(&mut self, key: Key) {
        self.changes.insert(key.0, None);
    }

    /// Records that what `key` names is now `present`. Such a mark is kept only while it differs
    /// from the base: 1 for an addition, 0 for a tombstone. The state must be changing.
    pub fn mark(&mut self, key: Key, present: bool) -> Result<()> {
        match self.get(&key)? {
            Some(_) => self.delete(key),
            None => self.put(key, vec![present.into()]),
        }
        Ok(())
    }

    /// What [`Edits::mark`] recorded.
    pub fn marked(&self, key: &Key) -> Result<Option<bool>> {
        Ok(self.get(key)?.map(|mark| mark == [1]))
    }

    /// The signed number at `key`, or zero.
    pub fn counter(&self, key: &Key) -> Result<i64> {
        Ok(self.get(key)?.map_or(0, |value| Key::read_number(&value) as i64))
    }

    /// Adds to the number at `key`, and returns the sum.
    pub fn add(&mut self, key: Key, step: i64) -> Result<i64> {
        let sum = self.counter(&key)? + step;
        if sum == 0 {
            self.delete(key)
        } else {
            self.put(key, sum.to_be_bytes().to_vec())
        }
        Ok(sum)
    }

    /// The entries whose keys are `prefix` and then `from` or more, in order, without the prefix.
    pub fn scan(
        &self,
        prefix: Key,
        from: &[u8],
    ) -> Result<impl Iterator<Item = Result<Entry>> + use<'_>> {
        let start = prefix.clone().bytes(from).0;
        let stored = self.stored.as_ref().map(|stored| {
            let range =
                stored.table.range(start.as_slice()..).map_err(|error| stored.failed(error))?;
            Ok::<_, Error>(range.map(|entry| match entry {
                Ok((key, value)) => Ok((key.value().to_vec(), value.value().to_vec())),
                Err(error) => Err(stored.failed(error)),
            }))
        });
        let mut stored = stored.transpose()?.into_iter().flatten().peekable();
        let mut changes = self
            .changes
            .range::<Vec<u8>, _>((Bound::Included(&start), Bound::Unbounded))
            .peekable();
        Ok(std::iter::from_fn(move || {
            loop {
                let change = changes.next_if(|(changed, _)| match stored.peek() {
                    Some(Ok((key, _))) => *changed <= key,
                    Some(Err(_)) => false,
                    None => true,
                });
                let (key, value) = match change {
                    Some((key, value)) => {
                        stored.next_if(|entry| entry.as_ref().is_ok_and(|(old, _)| old == key));
                        (key.clone(), value.clone())
                    }
                    None => match stored.next()? {
                        Ok((key, value)) => (key, Some(value)),
                        Err(error) => return Some(Err(error)),
                    },
                };
                let rest = key.strip_prefix(prefix.0.as_slice())?;
                if let Some(value) = value {
                    return Some(Ok((rest.to_vec(), value)));
                }
            }
        }))
    }

    /// Everything that a commit has to store.
    pub fn into_changes(mut self) -> Result<Changes> {
        let mut touched: Vec<TermId> = self.touched.drain().collect();
        touched.sort_unstable();
        for terms in touched.chunk_by(|a, b| a.0 / CHUNK == b.0 / CHUNK) {
            let key = chunk_key(terms[0]);
            let mut bits = self.get(&key)?.unwrap_or_default();
            bits.resize(CHUNK as usize / 8, 0);
            terms.iter().for_each(|term| bits[(term.0 % CHUNK / 8) as usize] |= 1 << (term.0 % 8));
            self.put(key, bits);
        }
        Ok(self.changes)
    }

    /// Every stored entry with its whole key, for a copy of the store.
    pub fn entries(&self) -> Result<impl Iterator<Item = Result<Entry>> + use<'_>> {
        self.scan(Key(Vec::new()), &[])
    }
}

fn chunk_key(term: TermId) -> Key {
    Key::new(Space::Touched).bytes(&(term.0 / CHUNK).to_be_bytes())
}
