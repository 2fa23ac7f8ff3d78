//! Columns of text, aligned.

use crate::text::{PLAIN, STRONG, Span};
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// Rows held back to find the columns' widths. Later rows reuse them, so output streams.
const SAMPLE: usize = 200;

/// A longer cell does not widen its column, but pushes the rest of its row along.
const WIDEST: usize = 60;

pub(crate) struct Table<'a> {
    out: &'a mut dyn Write,
    headed: bool,
    held: Vec<Vec<String>>,
    widths: Option<Vec<usize>>,
}

impl<'a> Table<'a> {
    /// A table under `headings`, or with none.
    pub(crate) fn new(out: &'a mut dyn Write, headings: &[&str]) -> Self {
        let headed = !headings.is_empty();
        let held = headed.then(|| cells(headings)).into_iter().collect();
        Self { out, headed, held, widths: None }
    }

    pub(crate) fn row(&mut self, row: &[impl AsRef<str>]) -> io::Result<()> {
        self.held.push(cells(row));
        if self.widths.is_some() || self.held.len() > SAMPLE { self.flush() } else { Ok(()) }
    }

    /// Writes the rows held back.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        let widths = self.widths.get_or_insert_with(|| widths(&self.held));
        for row in self.held.drain(..) {
            let mut line = String::new();
            for (cell, width) in row.iter().zip(&*widths) {
                line += cell;
                line += &" ".repeat(width.saturating_sub(cell.width()) + 2);
            }
            let style = if std::mem::take(&mut self.headed) { STRONG } else { PLAIN };
            writeln!(self.out, "{style}{}{style:#}", line.trim_end())?;
        }
        Ok(())
    }
}

fn cells(row: &[impl AsRef<str>]) -> Vec<String> {
    row.iter().map(|cell| Span(PLAIN, cell.as_ref()).to_string()).collect()
}

fn widths(rows: &[Vec<String>]) -> Vec<usize> {
    let width = |column: usize| {
        let widths = rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width());
        widths.filter(|&width| width <= WIDEST).max().unwrap_or(0)
    };
    (0..rows.first().map_or(0, Vec::len)).map(width).collect()
}
