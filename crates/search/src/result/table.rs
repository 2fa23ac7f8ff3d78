//! Runs SPARQL on the evaluator, within a bound on work, into a table of ids.

use crate::Context;
use pathloom_sparql::{Options, Query, Value};
use pathloom_store::{ErrorKind, Result, TermId};
use std::collections::BTreeMap;
use std::ops::ControlFlow;

/// The most memory that a reading may hold while it runs, and as much again for its rows.
const MEMORY: usize = 256 << 20;
const UNBOUND: u32 = u32::MAX;

/// A value of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell<'a> {
    /// A term of the store.
    Stored(TermId),
    /// A term that the query computed, in N-Triples syntax.
    Computed(&'a str),
}

impl Cell<'_> {
    pub(crate) fn term(self) -> Option<TermId> {
        if let Self::Stored(term) = self { Some(term) } else { None }
    }

    pub(crate) fn spelling(self, context: &Context<'_>) -> Result<String> {
        match self {
            Self::Stored(term) => context.graph.term(term),
            Self::Computed(spelling) => Ok(spelling.into()),
        }
    }
}

/// All rows of a result.
#[derive(Clone, Debug, Default)]
pub struct Table {
    width: usize,
    /// Row after row. Numbers from `stored` on are places among `computed`.
    cells: Vec<u32>,
    stored: u32,
    computed: Vec<String>,
}

impl Table {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.cells.len() / self.width.max(1)
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The cells of a row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = Option<Cell<'_>>> {
        self.cells[row * self.width..][..self.width].iter().map(|&cell| {
            match cell.checked_sub(self.stored) {
                None => Some(Cell::Stored(TermId(cell))),
                Some(at) => self.computed.get(at as usize).map(|spelling| Cell::Computed(spelling)),
            }
        })
    }

    /// One cell, unless its value is missing.
    pub fn cell(&self, row: usize, column: usize) -> Option<Cell<'_>> {
        self.row(row).nth(column).flatten()
    }

    /// The term of the store in a cell, if it holds one.
    pub(crate) fn term(&self, row: usize, column: usize) -> Option<TermId> {
        Some(self.cells[row * self.width + column]).filter(|&cell| cell < self.stored).map(TermId)
    }

    /// Sorts the rows, keeping the order of those whose keys are equal.
    pub(crate) fn sort_by_key<K: Ord>(
        &mut self,
        key: impl Fn(&Self, usize) -> Result<K>,
    ) -> Result<()> {
        let mut keys =
            (0..self.len()).map(|row| Ok((key(self, row)?, row))).collect::<Result<Vec<_>>>()?;
        keys.sort_unstable();
        self.cells = keys
            .iter()
            .flat_map(|&(_, row)| &self.cells[row * self.width..][..self.width])
            .copied()
            .collect();
        Ok(())
    }

    /// The distinct values of a column.
    pub(crate) fn values(&self, column: usize) -> std::collections::BTreeSet<Cell<'_>> {
        (0..self.len()).filter_map(|row| self.cell(row, column)).collect()
    }
}

/// The first `most` rows of a query, unless they take more than `work`: about so many rows read.
pub(crate) fn run(
    context: &Context<'_>,
    sparql: &str,
    work: u64,
    most: usize,
) -> Result<Option<Table>> {
    let mut table = Table { stored: context.graph.term_count(), ..Table::default() };
    let mut is_too_large = false;
    let ended = each_row(context, sparql, work, |row| {
        table.width = row.len();
        for value in row {
            table.cells.push(match value {
                Value::Unbound => UNBOUND,
                Value::Stored(term) => term.0,
                Value::Computed(spelling) => {
                    table.computed.push(spelling.clone());
                    table.stored.saturating_add(table.computed.len() as u32 - 1)
                }
            });
        }
        is_too_large = 4 * table.cells.len() + 64 * table.computed.len() > MEMORY;
        if table.len() < most && !is_too_large {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    Ok((ended && !is_too_large).then_some(table))
}

/// Whether a query has a row, unless that takes more than `work` to tell.
pub(crate) fn has_rows(context: &Context<'_>, sparql: &str, work: u64) -> Result<Option<bool>> {
    Ok(run(context, sparql, work, 1)?.map(|table| !table.is_empty()))
}

/// Returns whether the query ended within its bounds.
pub(super) fn each_row(
    context: &Context<'_>,
    sparql: &str,
    work: u64,
    mut visit: impl FnMut(&[Value]) -> ControlFlow<()>,
) -> Result<bool> {
    let options = Options {
        deadline: context.deadline.clone(),
        memory_limit: MEMORY,
        work_limit: work,
        terms_by_id: true,
        ..Options::default()
    };
    let query = Query::parse(sparql, &BTreeMap::new(), None);
    match query.and_then(|query| query.values(context.graph, &options, &mut visit)) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::Limit => context.check().map(|()| false),
        Err(error) => Err(error),
    }
}
