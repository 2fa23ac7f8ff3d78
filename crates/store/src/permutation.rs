//! The statements of a base in one order.
//!
//! The first term is not stored: a column of offsets says where the rows of each term begin. The
//! other terms are a column each. A predicate is stored as its rank among the predicates.

use crate::order::Row;
use crate::{Column, Error, Faults, Order, Result, TermId, Triple};
use std::ops::Range;
use std::sync::Arc;

pub(crate) const PREDICATES: &str = "predicates";

pub(crate) fn section_name(order: Order, column: usize) -> String {
    format!("{}.{}", order.name(), ["offsets", "1", "2", "3"][column])
}

/// The statements of a base in one [`Order`].
pub struct Permutation {
    pub(crate) order: Order,
    /// The offsets, then the second and later terms.
    pub(crate) columns: Vec<Column>,
    pub(crate) predicates: Arc<[TermId]>,
}

impl Permutation {
    /// Where the rows of each first term begin, and the number of rows.
    pub fn offsets(&self) -> &Column {
        &self.columns[0]
    }

    /// The stored values of the second (1) or a later term of each row.
    pub fn column(&self, depth: usize) -> &Column {
        &self.columns[depth]
    }

    #[inline]
    fn encode(&self, depth: usize, term: TermId) -> Option<u64> {
        if self.order.roles()[depth] == 1 {
            return self.predicates.binary_search(&term).ok().map(|rank| rank as u64);
        }
        Some(term.into())
    }

    /// The term that a stored value of the column at `depth` stands for.
    #[inline]
    pub fn decode(&self, depth: usize, value: u64) -> Result<TermId> {
        if self.order.roles()[depth] != 1 {
            return Ok(TermId(value as u32));
        }
        self.predicates
            .get(value as usize)
            .copied()
            .ok_or_else(|| Error::damaged(PREDICATES, "one is missing"))
    }

    /// The rows that begin with `prefix`.
    #[inline]
    pub fn range(&self, prefix: &[TermId]) -> Result<Range<u64>> {
        let mut range = 0..self.columns[1].count();
        for (depth, (&term, column)) in prefix.iter().zip(&self.columns).enumerate() {
            range = match self.encode(depth, term) {
                Some(value) if depth > 0 => column.equal_range(range, value)?,
                Some(value) if value + 1 < column.count() => column.span(value)?,
                _ => 0..0,
            };
            if range.is_empty() {
                break;
            }
        }
        Ok(range)
    }

    /// The stored first term of `row`, which is not less than `from`, and where its rows end.
    fn lead(&self, row: u64, from: u64) -> Result<(u64, u64)> {
        let next = self.columns[0].gallop(from..self.columns[0].count(), row + 1)?;
        Ok((next.saturating_sub(1), self.columns[0].get(next)?))
    }

    /// The distinct terms that follow `prefix`, each with its number of rows.
    pub(crate) fn groups(&self, prefix: &[TermId]) -> Result<Vec<(TermId, u64)>> {
        let (Range { mut start, end }, depth) = (self.range(prefix)?, prefix.len());
        let (mut groups, mut value) = (Vec::new(), 0);
        while start < end {
            let stop;
            if depth == 0 {
                (value, stop) = self.lead(start, value)?;
            } else {
                value = self.columns[depth].get(start)?;
                stop = self.columns[depth].gallop(start + 1..end, value + 1)?;
            }
            groups.push((self.decode(depth, value)?, stop - start));
            start = stop;
        }
        Ok(groups)
    }

    /// Calls `visit` with each triple that begins with `prefix`, of one term or more. This is
    /// [`Permutation::rows`] without the state that an iterator has to carry from row to row.
    #[inline]
    pub(crate) fn each<E: From<Error>>(
        &self,
        prefix: &[TermId],
        mut visit: impl FnMut(Triple) -> Result<(), E>,
    ) -> Result<(), E> {
        let Range { mut start, end } = self.range(prefix)?;
        let first = prefix.first().copied().unwrap_or_default();
        let mut batch = [1, 2].map(|depth| [prefix.get(depth).copied().unwrap_or_default(); BATCH]);
        while start < end {
            let count = (end - start).min(BATCH as u64) as usize;
            for (depth, terms) in (1..).zip(&mut batch).filter(|(depth, _)| *depth >= prefix.len())
            {
                self.read(depth, start, &mut terms[..count])?;
            }
            for (&second, &third) in batch[0][..count].iter().zip(&batch[1]) {
                visit(self.order.triple([first, second, third, TermId::default()]))?;
            }
            start += count as u64;
        }
        Ok(())
    }

    /// Fills `terms` from the column at `depth`, from the row `start` on.
    #[inline]
    fn read(&self, depth: usize, start: u64, terms: &mut [TermId]) -> Result<()> {
        self.columns[depth].read(start, terms, |value| TermId(value as u32))?;
        if self.order.roles()[depth] == 1 {
            for term in terms {
                *term = self.decode(depth, term.0.into())?;
            }
        }
        Ok(())
    }

    pub(crate) fn rows(&self, prefix: &[TermId]) -> Result<Rows<'_>> {
        let mut row = Row::default();
        row[..prefix.len()].copy_from_slice(prefix);
        let range = self.range(prefix)?;
        let lead_end = if prefix.is_empty() { range.start } else { range.end };
        let (bound, buffer) = (prefix.len().max(1), [[TermId::default(); BATCH]; 3]);
        Ok(Rows { permutation: self, range, row, bound, lead: 0, lead_end, buffer, buffered: 0..0 })
    }
}

const BATCH: usize = 32;

/// A range of a permutation, decoded a batch at a time.
pub(crate) struct Rows<'a> {
    permutation: &'a Permutation,
    range: Range<u64>,
    row: Row,
    /// How many leading terms of `row` are not read from the columns.
    bound: usize,
    lead: u64,
    lead_end: u64,
    buffer: [[TermId; BATCH]; 3],
    buffered: Range<usize>,
}

impl Rows<'_> {
    /// Leaves out the rows in which the node after a prefix of two terms is less than `from`.
    pub(crate) fn starting_at(mut self, from: TermId) -> Result<Self> {
        let column = &self.permutation.columns[2];
        self.range.start = column.lower_bound(self.range.clone(), from.into())?;
        Ok(self)
    }

    #[inline]
    pub(crate) fn next_row(&mut self) -> Result<Option<Row>> {
        if self.range.is_empty() {
            return Ok(None);
        }
        if self.buffered.is_empty() {
            self.refill()?;
        }
        if self.range.start == self.lead_end {
            self.next_lead()?;
        }
        for depth in self.bound..self.permutation.columns.len() {
            self.row[depth] = self.buffer[depth - 1][self.buffered.start];
        }
        self.buffered.start += 1;
        self.range.start += 1;
        Ok(Some(self.row))
    }

    fn next_lead(&mut self) -> Result<()> {
        (self.lead, self.lead_end) = self.permutation.lead(self.range.start, self.lead)?;
        self.row[0] = self.permutation.decode(0, self.lead)?;
        Ok(())
    }

    fn refill(&mut self) -> Result<()> {
        let count = (self.range.end - self.range.start).min(BATCH as u64) as usize;
        for depth in self.bound..self.permutation.columns.len() {
            self.permutation.read(depth, self.range.start, &mut self.buffer[depth - 1][..count])?;
        }
        self.buffered = 0..count;
        Ok(())
    }
}
