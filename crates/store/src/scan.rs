//! A range of statements: the base's rows merged with the edits'.

use crate::order::Row;
use crate::permutation::Rows;
use crate::{Order, Result, Triple};

/// Rows that edits added (`true`) or removed, in order.
pub(crate) type Marks<'a> = Box<dyn Iterator<Item = Result<(Row, bool)>> + 'a>;

/// The triples of one range, in its order.
pub struct Scan<'a> {
    order: Order,
    base: Option<Rows<'a>>,
    edits: Option<Box<Merge<'a>>>,
}

struct Merge<'a> {
    marks: Marks<'a>,
    mark: Option<(Row, bool)>,
    row: Option<Row>,
}

impl<'a> Scan<'a> {
    /// The base's rows and the marks are both in the columns of `order`.
    #[inline]
    pub(crate) fn new(
        order: Order,
        mut base: Option<Rows<'a>>,
        marks: Option<Marks<'a>>,
    ) -> Result<Self> {
        let mut edits = None;
        if let Some(mut marks) = marks
            && let Some(mark) = marks.next().transpose()?
        {
            edits = Some(Box::new(Merge { marks, mark: Some(mark), row: next_row(&mut base)? }));
        }
        Ok(Self { order, base, edits })
    }

    #[inline]
    pub(crate) fn next_row(&mut self) -> Result<Option<Row>> {
        match &mut self.edits {
            None => next_row(&mut self.base),
            Some(merge) => merge.next(&mut self.base),
        }
    }
}

#[inline]
fn next_row(base: &mut Option<Rows<'_>>) -> Result<Option<Row>> {
    match base {
        Some(rows) => rows.next_row(),
        None => Ok(None),
    }
}

impl Merge<'_> {
    fn next(&mut self, base: &mut Option<Rows<'_>>) -> Result<Option<Row>> {
        while let Some((marked, present)) =
            self.mark.filter(|mark| self.row.is_none_or(|row| mark.0 <= row))
        {
            self.mark = self.marks.next().transpose()?;
            if self.row == Some(marked) {
                self.row = next_row(base)?;
            }
            if present {
                return Ok(Some(marked));
            }
        }
        Ok(std::mem::replace(&mut self.row, next_row(base)?))
    }
}

impl Iterator for Scan<'_> {
    type Item = Result<Triple>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match self.next_row() {
            Ok(row) => row.map(|row| Ok(self.order.triple(row))),
            Err(error) => {
                (self.base, self.edits) = (None, None);
                Some(Err(error))
            }
        }
    }
}
