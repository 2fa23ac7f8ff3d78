//! Runs of N-Triples or N-Quads lines that one process cuts and another parses.

use std::io;

use serde::{Deserialize, Serialize};

use crate::Report;
use crate::document::Document;
use crate::position::Position;

/// Where a run of whole lines comes from: all that its errors and blank nodes depend on.
#[derive(Clone, Serialize, Deserialize)]
pub struct Excerpt {
    pub(crate) document: Document,
    pub(crate) start: Position,
}

/// Takes runs of lines, as UTF-8 and in the order of the input, to have them parsed elsewhere.
pub type Divert<'a> = &'a mut (dyn FnMut(Excerpt, &[u8]) -> io::Result<()> + Send);

impl Report {
    /// Adds what [`read_excerpts`](crate::read_excerpts) found.
    pub fn absorb(&mut self, other: Self) {
        if other.statements > 0 {
            self.warnings.retain(|warning| warning != NOTHING_READ);
        }
        self.statements += other.statements;
        for (kind, tally) in other.repairs {
            self.repairs.entry(kind).or_default().merge(tally);
        }
        for (kind, tally) in other.skips {
            self.skips.entry(kind).or_default().merge(tally);
        }
    }
}

pub(crate) const NOTHING_READ: &str = "no statement was read";
