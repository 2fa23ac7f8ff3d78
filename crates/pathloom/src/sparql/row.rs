//! One solution of a query.

use crate::{Result, Term};
use pathloom_sparql::Receiver;
use std::sync::Arc;

/// One solution: a term or nothing for each of the query's variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    variables: Arc<[String]>,
    /// An unbound cell is empty, as no term's spelling is.
    cells: Vec<String>,
}

impl Row {
    /// The term of a variable, named with or without its `?`, unless it is unbound or unknown.
    pub fn get(&self, variable: &str) -> Option<Term<'_>> {
        let name = variable.strip_prefix(['?', '$']).unwrap_or(variable);
        self.cells().nth(self.variables.iter().position(|known| known == name)?)?
    }

    /// The cells in the order of [`SparqlQuery::variables`](crate::SparqlQuery::variables).
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Option<Term<'_>>> {
        self.cells.iter().map(|cell| (!cell.is_empty()).then(|| Term::new(cell)))
    }

    /// The memory that a copy takes.
    pub(super) fn bytes(&self) -> u64 {
        let cells: usize = self.cells.iter().map(|cell| size_of::<String>() + cell.len()).sum();
        (size_of::<Self>() + cells) as u64
    }
}

/// Fills one row again and again, and shows it to `visit`.
pub(super) struct Visitor<F> {
    row: Row,
    visit: F,
}

impl<F> Visitor<F> {
    pub(super) fn new(variables: Arc<[String]>, visit: F) -> Self {
        Self { row: Row { cells: vec![String::new(); variables.len()], variables }, visit }
    }
}

impl<F: FnMut(&Row) -> Result<()>> Receiver for Visitor<F> {
    fn variables(&mut self, _: &[&str]) -> Result<()> {
        Ok(())
    }

    fn row(&mut self, row: &[Option<&str>]) -> Result<()> {
        for (cell, term) in self.row.cells.iter_mut().zip(row) {
            term.unwrap_or_default().clone_into(cell);
        }
        (self.visit)(&self.row)
    }

    fn boolean(&mut self, answer: bool) -> Result<()> {
        if answer { (self.visit)(&self.row) } else { Ok(()) }
    }
}
