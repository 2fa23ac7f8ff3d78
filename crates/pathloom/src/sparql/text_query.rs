//! Answers `text:query` in SPARQL from the text index.

use crate::{Result, Snapshot};
use pathloom_store::{Deadline, TermId};

pub(super) struct TextQuery<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) deadline: Deadline,
}

impl pathloom_sparql::TextSearch for TextQuery<'_> {
    fn search(
        &self,
        words: &str,
        property: Option<TermId>,
        limit: usize,
    ) -> Result<Vec<(TermId, f32, TermId)>> {
        let context = self.snapshot.search_context(self.deadline.clone())?;
        let found = pathloom_search::find_statements(&context, words, property, limit)?;
        Ok(found
            .into_iter()
            .map(|(statement, score)| (statement.s, score as f32, statement.o))
            .collect())
    }
}
