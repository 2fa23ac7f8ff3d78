//! The summaries of plot.list, each wrapped over several lines.

use crate::graph::{Graph, Object};
use crate::iri::Iri;
use crate::vocabulary::Term;

pub(super) const TITLE: &str = "MV: ";
pub(super) const TEXT: &str = "PL:";
pub(super) const AUTHOR: &str = "BY:";

/// The summary being read.
#[derive(Default)]
pub(super) struct Summary(String);

impl Summary {
    pub(super) fn extend(&mut self, wrapped: &str) {
        let wrapped = wrapped.trim_ascii();
        if !self.0.is_empty() && !wrapped.is_empty() {
            self.0.push(' ');
        }
        self.0.push_str(wrapped);
    }

    /// Gives the text so far, if there is any, to `title`.
    pub(super) fn close(&mut self, title: &Iri, graph: &mut Graph) {
        if !self.0.is_empty() {
            graph.fact(title, Term::Plot, Object::Text(&self.0));
            self.0.clear();
        }
    }
}
