//! How large a link's numbers are, which tells what a number in a query is compared with.

use crate::Context;
use foldhash::HashMap;
use pathloom_outline::LinkId;
use pathloom_store::{Order, Spelling};
use std::cell::RefCell;

/// So many of a link's values are read.
const SAMPLE: usize = 64;
/// A number is never taken to be further out than so many powers of ten.
const FARTHEST: f32 = 2.0;

/// The least and the greatest magnitude in a sample of each link, for the span of a query.
pub(super) struct Ranges<'a, 'b> {
    context: &'a Context<'b>,
    known: RefCell<HashMap<LinkId, Option<[f32; 2]>>>,
}

fn magnitude(number: f64) -> f32 {
    (number.abs() + 1.0).log10() as f32
}

impl<'a, 'b> Ranges<'a, 'b> {
    pub(super) fn new(context: &'a Context<'b>) -> Self {
        Self { context, known: RefCell::default() }
    }

    /// By how many powers of ten a number lies outside the values.
    pub(super) fn excess(&self, link: LinkId, number: f64) -> f32 {
        let range = *self.known.borrow_mut().entry(link).or_insert_with(|| self.sample(link));
        let own = magnitude(number);
        range.map_or(0.0, |[least, most]| (least - own).max(own - most).clamp(0.0, FARTHEST))
    }

    /// It only weighs readings, so a store that cannot be read is left for the result to report.
    fn sample(&self, link: LinkId) -> Option<[f32; 2]> {
        let (graph, predicate) = (self.context.graph, self.context.outline[link].link.predicate);
        let edges = graph.scan(Order::Pso, &[predicate]).ok()?.take(SAMPLE);
        let magnitudes =
            edges.filter_map(|edge| match Spelling::of(&graph.term(edge.ok()?.o).ok()?) {
                Spelling::Literal { text, .. } => text.parse().ok().map(magnitude),
                _ => None,
            });
        let ranges = magnitudes.filter(|own| own.is_finite()).map(|own| [own; 2]);
        ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }
}
