//! What a sample of a link's values is like, which tells what an operator can mean.

use crate::Context;
use foldhash::HashMap;
use pathloom_outline::{Form, Link, LinkId};
use pathloom_sparql::{Clock, clock_of};
use pathloom_store::{Order, Spelling};
use std::cell::RefCell;

/// So many of a link's values are read.
const VALUES: usize = 64;
/// A number is never taken to be further out than so many powers of ten.
const FARTHEST: f32 = 2.0;

#[derive(Clone, Copy, Default)]
pub(crate) struct Sample {
    /// The least and the greatest [`magnitude`] of its numbers.
    range: Option<[f32; 2]>,
    /// Whether any of its texts has a language tag.
    pub(super) has_tags: bool,
    /// Whether its texts have different words after a number: "2 kg" and "500 g".
    pub(super) has_mixed_units: bool,
    /// Whether any is a typed time with an offset from UTC.
    pub(crate) has_zones: bool,
    /// The clock that all its dates have, which is no guess from the sample.
    pub(crate) clock: Option<Clock>,
    /// Whether any, if they are dates, gives more than a year.
    pub(super) has_months: bool,
}

/// The samples that one query has needed.
pub(crate) struct Samples<'a, 'b> {
    context: &'a Context<'b>,
    known: RefCell<HashMap<LinkId, Sample>>,
}

fn magnitude(number: f64) -> f32 {
    (number.abs() + 1.0).log10() as f32
}

impl Sample {
    /// By how many powers of ten a number lies outside the values.
    pub(super) fn excess(self, number: f64) -> f32 {
        let own = magnitude(number);
        self.range.map_or(0.0, |[least, most]| (least - own).max(own - most).clamp(0.0, FARTHEST))
    }
}

impl<'a, 'b> Samples<'a, 'b> {
    pub(crate) fn new(context: &'a Context<'b>) -> Self {
        Self { context, known: RefCell::default() }
    }

    pub(crate) fn of(&self, link: LinkId) -> Sample {
        *self.known.borrow_mut().entry(link).or_insert_with(|| self.take(link).unwrap_or_default())
    }

    /// It only weighs readings, so a store that cannot be read is left for the result to report.
    fn take(&self, link: LinkId) -> Option<Sample> {
        let (graph, mut sample) = (self.context.graph, Sample::default());
        let Link { predicate, form } = self.context.outline[link].link;
        sample.clock = clock_of(graph, predicate).ok()?.filter(|_| form == Form::Direct);
        let mut first_unit = None;
        for edge in graph.scan(Order::Pso, &[predicate]).ok()?.take(VALUES) {
            let spelling = graph.term(edge.ok()?.o).ok()?;
            let Spelling::Literal { text, language, datatype } = Spelling::of(&spelling) else {
                continue;
            };
            sample.has_tags |= language.is_some();
            sample.has_months |= text.trim_start_matches('-').contains('-');
            sample.has_zones |= datatype.is_some_and(|iri| iri.ends_with("#dateTime"))
                && text.split_once('T').is_some_and(|(_, time)| time.contains(['+', '-']));
            if let Some((_, unit)) = text.trim().split_once(' ') {
                let unit = unit.trim_end_matches('s').to_lowercase();
                sample.has_mixed_units |= *first_unit.get_or_insert(unit.clone()) != unit;
            }
            if let Some(own) = text.parse().ok().map(magnitude).filter(|own| own.is_finite()) {
                let [least, most] = sample.range.unwrap_or([own; 2]);
                sample.range = Some([least.min(own), most.max(own)]);
            }
        }
        Some(sample)
    }
}
