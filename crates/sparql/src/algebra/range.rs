//! The objects of a predicate that can pass some comparisons, as the value index proposes them.

use crate::context::Context;
use crate::slots::{Place, Slot};
use crate::values::{Objects, Rank};
use pathloom_store::{Result, TermId};
use std::ops::Range;

/// What one comparison demands of a variable.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    /// What it is compared with.
    pub(crate) other: Place,
    /// Whether it may be lower than that, and whether higher.
    pub(crate) sides: [bool; 2],
}

/// A pattern whose solutions include each object of a predicate that is within some bounds.
#[derive(Clone)]
pub(crate) struct ValueRange {
    pub(crate) slot: Slot,
    pub(crate) objects: Objects,
    pub(crate) bounds: Vec<Bound>,
}

impl ValueRange {
    /// The slots that its bounds read.
    pub(crate) fn read(&self) -> impl Iterator<Item = Slot> {
        self.bounds.iter().filter_map(|bound| bound.other.slot())
    }

    /// The places of its objects in the index. `value` gives a bound, where that is known.
    pub(crate) fn places(
        &self,
        context: &Context<'_>,
        value: impl Fn(Place) -> Option<TermId>,
    ) -> Result<[Range<u64>; 2]> {
        let (all, mut ranks) = (&self.objects.places, Rank::NODE..=Rank::OTHER);
        let Some(index) = &context.terms.index else { return Ok([all.clone(), 0..0]) };
        for bound in &self.bounds {
            let code = value(bound.other).map(|term| context.terms.code(term)).transpose()?;
            if let Some(own) = code.and_then(|code| code.reach(bound.sides)) {
                ranks = *ranks.start().max(own.start())..=*ranks.end().min(own.end());
            }
        }
        // A date may be too far off to have a rank, and still compare.
        let others =
            (*ranks.end() < Rank::OTHER).then(|| index.within(all, Rank::OTHER..=Rank::OTHER));
        Ok([index.within(all, ranks)?, others.transpose()?.unwrap_or_default()])
    }
}
