//! Objects from the value index: those in a range, or the extreme ones until there are enough rows.

use super::{Flow, Row, Sink};
use crate::algebra::ValueRange;
use crate::context::Context;
use crate::slots::{Slot, UNBOUND};
use crate::values::Objects;
use std::cell::Cell;

/// A walk over a predicate's objects from the least or the greatest. Once it has led to `wanted`
/// rows, any object of another rank sorts after them all, so the walk ends there.
pub(crate) struct Extremes {
    pub(crate) slot: Slot,
    pub(crate) objects: Objects,
    /// Whether to walk from the least, and whether from the greatest.
    pub(crate) ends: [bool; 2],
    pub(crate) wanted: u64,
    /// The rows so far, which a [`crate::plan::Node::Tally`] counts.
    pub(crate) found: Cell<u64>,
}

impl Context<'_> {
    pub(super) fn value_range(
        &self,
        range: &ValueRange,
        row: &mut Row,
        weight: u64,
        sink: &mut Sink<'_>,
    ) -> Flow {
        // The filters follow, so a term that is given need not be tested.
        let (UNBOUND, Some(index)) = (row[range.slot], &self.terms.index) else {
            return sink(row, weight);
        };
        self.budget.spend(64)?;
        let listed = range.places(self, |place| place.value(row))?.into_iter().flatten();
        let mut objects = listed
            .map(|place| index.object(place))
            .chain(range.objects.added.iter().copied().map(Ok));
        objects
            .try_for_each(|object| self.bind([(range.slot, object?)], row, |row| sink(row, weight)))
    }

    pub(super) fn extremes(
        &self,
        walk: &Extremes,
        row: &mut Row,
        weight: u64,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let Some(index) = &self.terms.index else { return sink(row, weight) };
        let mut visit = |object| self.bind([(walk.slot, object)], row, |row| sink(row, weight));
        walk.objects.added.iter().copied().try_for_each(&mut visit)?;
        for is_falling in [false, true].into_iter().filter(|&end| walk.ends[usize::from(end)]) {
            let (mut places, mut last) = (walk.objects.places.clone(), None);
            walk.found.set(0);
            while let Some(place) = if is_falling { places.next_back() } else { places.next() } {
                let object = index.object(place)?;
                let rank = Some(index.rank(object)?);
                if std::mem::replace(&mut last, rank) != rank && walk.found.get() >= walk.wanted {
                    break;
                }
                visit(object)?;
            }
        }
        Ok(())
    }
}
