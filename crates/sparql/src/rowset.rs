//! A set of rows of one width, numbered in order of arrival.

use crate::budget::Lease;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use pathloom_store::{Error, ErrorKind, Result, TermId};
use std::hash::BuildHasher;

pub(crate) struct RowSet {
    width: usize,
    len: usize,
    cells: Vec<TermId>,
    hashed: HashTable<u32>,
    hasher: RandomState,
    /// For a large set of single terms: one more than the number of each stored term, or zero.
    direct: Vec<u32>,
    stored_terms: usize,
    lease: Lease,
}

impl RowSet {
    pub(crate) fn new(width: usize, stored_terms: u32, lease: Lease) -> Self {
        Self {
            width,
            len: 0,
            cells: Vec::new(),
            hashed: HashTable::new(),
            hasher: RandomState::default(),
            direct: Vec::new(),
            stored_terms: stored_terms as usize,
            lease,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn row(&self, number: usize) -> &[TermId] {
        &self.cells[number * self.width..][..self.width]
    }

    #[inline]
    pub(crate) fn find(&self, row: &[TermId]) -> Option<usize> {
        let Some(first) = row.first() else { return self.len.checked_sub(1) };
        if let Some(&number) = self.direct.get(first.index()) {
            return (number as usize).checked_sub(1);
        }
        let same = |&number: &u32| self.row(number as usize).iter().zip(row).all(|(a, b)| a == b);
        self.hashed.find(self.hasher.hash_one(row), same).map(|&number| number as usize)
    }

    /// The number of the row, and whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, row: &[TermId]) -> Result<(usize, bool)> {
        match self.find(row) {
            Some(number) => Ok((number, false)),
            None => self.append(row).map(|()| (self.len - 1, true)),
        }
    }

    fn append(&mut self, row: &[TermId]) -> Result<()> {
        if self.len >= u32::MAX as usize {
            return Err(Error::new(ErrorKind::Limit, "the query holds too many distinct rows"));
        }
        self.lease.reserve(&mut self.cells, self.width)?;
        let hashes = row.first().is_some_and(|first| first.index() >= self.direct.len());
        if hashes && self.hashed.len() == self.hashed.capacity() {
            self.grow()?;
        }
        self.cells.extend_from_slice(row);
        self.index(self.len);
        self.len += 1;
        Ok(())
    }

    fn index(&mut self, number: usize) {
        let Self { cells, width, hasher, .. } = self;
        let row = |number: usize| &cells[number * *width..][..*width];
        let Some(first) = row(number).first() else { return };
        if let Some(entry) = self.direct.get_mut(first.index()) {
            *entry = number as u32 + 1;
        } else {
            let hash = |&number: &u32| hasher.hash_one(row(number as usize));
            self.hashed.insert_unique(hash(&(number as u32)), number as u32, hash);
        }
    }

    /// Rebuilds the index by hand, so that the deadline is watched meanwhile.
    fn grow(&mut self) -> Result<()> {
        let array = self.stored_terms * size_of::<u32>();
        if self.width == 1
            && self.direct.is_empty()
            && self.len > self.stored_terms / 256
            && array < self.lease.budget.room() / 8
        {
            self.lease.grow(array)?;
            self.direct = vec![0; self.stored_terms];
        }
        let capacity = (self.hashed.capacity() * 2).max(14);
        // Four bytes and a control byte for each bucket, of which an eighth stay empty.
        self.lease.grow((capacity - self.hashed.capacity()) * 6)?;
        self.hashed = HashTable::with_capacity(capacity);
        for number in 0..self.len {
            self.lease.budget.tick()?;
            self.index(number);
        }
        Ok(())
    }
}
