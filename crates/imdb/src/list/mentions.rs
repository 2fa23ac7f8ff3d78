//! Describes the titles that records mention, if they are new.
//!
//! The table of all titles is far larger than the processor's cache. Looking up a batch in one
//! tight loop lets the waits for memory overlap.

use std::ops::Range;

use super::title::Title;
use crate::graph::Graph;
use crate::iri::Iri;

const BATCH: usize = 128;

/// The titles that wait to be looked up.
pub(super) struct Mentions {
    /// Each title's fingerprint, and where its key is in `keys`.
    waiting: Vec<(u64, Range<usize>)>,
    keys: String,
    articles_last: bool,
}

impl Mentions {
    pub(super) fn new(articles_last: bool) -> Self {
        Self { waiting: Vec::new(), keys: String::new(), articles_last }
    }

    pub(super) fn add(&mut self, title: &Title<'_>, iri: &Iri, graph: &mut Graph) {
        let start = self.keys.len();
        self.keys.push_str(title.key);
        self.waiting.push((iri.fingerprint(), start..self.keys.len()));
        if self.waiting.len() == BATCH {
            self.settle(graph);
        }
    }

    pub(super) fn settle(&mut self, graph: &mut Graph) {
        self.waiting.retain(|&(fingerprint, _)| !graph.knows(fingerprint));
        let mut iri = Iri::default();
        for title in self.waiting.drain(..).filter_map(|(_, key)| Title::parse(&self.keys[key])) {
            title.enter(&mut iri, self.articles_last, graph);
        }
        self.keys.clear();
    }
}
