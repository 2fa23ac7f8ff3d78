//! Answers `text:query` in SPARQL from the text index.

use crate::{Result, Snapshot};
use pathloom_store::{Deadline, TermId};
use std::ops::ControlFlow;

pub(super) struct TextQuery<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) deadline: Deadline,
}

impl pathloom_sparql::TextSearch for TextQuery<'_> {
    fn search(
        &self,
        words: &str,
        expected: usize,
        visit: &mut dyn FnMut(TermId, f32) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let context = self.snapshot.search_context(self.deadline.clone())?;
        pathloom_search::find_literals(&context, words, expected, visit)
    }
}
