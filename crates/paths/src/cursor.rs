//! Sorted sets of ids that can be entered anywhere: rows of the matrix, and lists of paths.

use crate::trim::Sieve;
use pathloom_store::{Column, Result};
use std::ops::Range;

/// Ids that edits added (`true`) or removed, rising.
pub(crate) type Marks<'a> = Box<dyn Iterator<Item = Result<(u64, bool)>> + 'a>;

/// The base's ids, corrected by the edits.
pub(crate) struct Cursor<'a> {
    /// Holds the ids at `range`; without it, the range is the ids themselves.
    column: Option<&'a Column>,
    range: Range<u64>,
    head: Option<u64>,
    marks: Option<Marks<'a>>,
    mark: Option<(u64, bool)>,
    sieve: Option<Box<Sieve<'a>>>,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(
        column: Option<&'a Column>,
        range: Range<u64>,
        mut marks: Option<Marks<'a>>,
    ) -> Result<Self> {
        let mark = marks.as_mut().and_then(Iterator::next).transpose()?;
        let mut cursor = Self { column, range, head: None, marks, mark, sieve: None };
        cursor.read_head()?;
        Ok(cursor)
    }

    /// Leaves out those of the base's ids that the sieve does not pass.
    pub(crate) fn sifted(self, sieve: Option<Box<Sieve<'a>>>) -> Self {
        Self { sieve, ..self }
    }

    fn read_head(&mut self) -> Result<()> {
        let at = self.range.clone().next();
        self.head = at.map(|at| self.column.map_or(Ok(at), |column| column.get(at))).transpose()?;
        Ok(())
    }

    fn seek_base(&mut self, target: u64) -> Result<Option<u64>> {
        if self.head.is_some_and(|head| head < target) {
            self.range.start += 1;
            self.read_head()?;
        }
        if self.head.is_some_and(|head| head < target) {
            self.range.start = self
                .column
                .map_or(Ok(target), |column| column.gallop(self.range.clone(), target))?;
            self.read_head()?;
        }
        Ok(self.head)
    }

    fn seek_sifted(&mut self, mut target: u64) -> Result<Option<u64>> {
        loop {
            let found = self.seek_base(target)?;
            let (Some(id), Some(sieve)) = (found, &mut self.sieve) else { return Ok(found) };
            target = sieve.next_possible(id)?;
            if target == id {
                return Ok(found);
            }
        }
    }

    fn seek(&mut self, mut target: u64) -> Result<Option<u64>> {
        loop {
            let base = self.seek_sifted(target)?;
            while self.mark.is_some_and(|(id, _)| id < target) {
                self.mark = self.marks.as_mut().and_then(Iterator::next).transpose()?;
            }
            match self.mark.filter(|&(id, _)| base.is_none_or(|base| id <= base)) {
                None => return Ok(base),
                Some((id, true)) => return Ok(Some(id)),
                Some((id, false)) => target = id + 1,
            }
        }
    }
}

/// A sorted set of ids, read forwards.
pub struct Ids<'a> {
    cursors: Vec<Cursor<'a>>,
    next: u64,
}

impl<'a> Ids<'a> {
    pub(crate) fn new(cursors: Vec<Cursor<'a>>) -> Self {
        Self { cursors, next: 0 }
    }

    /// The ids that any of the sets holds.
    pub fn union(sets: Vec<Self>) -> Self {
        Self::new(sets.into_iter().flat_map(|set| set.cursors).collect())
    }

    /// The least id that is at least `target`; iteration goes on from it. Targets must not fall.
    pub fn seek(&mut self, target: u64) -> Result<Option<u64>> {
        self.next = target;
        let mut least = None;
        for cursor in &mut self.cursors {
            least = cursor.seek(target)?.into_iter().chain(least).min();
        }
        Ok(least)
    }

    /// The least id from `target` on that both sets hold.
    pub(crate) fn seek_both(&mut self, other: &mut Self, mut target: u64) -> Result<Option<u64>> {
        while let Some(id) = self.seek(target)? {
            match other.seek(id)? {
                Some(next) if next > id => target = next,
                found => return Ok(found),
            }
        }
        Ok(None)
    }

    pub(crate) fn size(mut self) -> Result<u64> {
        self.try_fold(0, |count, id| id.map(|_| count + 1))
    }
}

impl Iterator for Ids<'_> {
    type Item = Result<u64>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.seek(self.next);
        match found {
            Ok(Some(id)) => self.next = id + 1,
            _ => self.cursors.clear(),
        }
        found.transpose()
    }
}
