//! The best few of many readings, each once.

use super::Reading;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

/// A reading this far behind the best cannot catch up.
const SPREAD: f32 = 9.0;

pub(super) struct Beam {
    width: usize,
    /// The best first, each with the hash of its structure.
    readings: Vec<(u64, Reading)>,
}

impl Beam {
    pub(super) fn new(width: usize) -> Self {
        Self { width, readings: Vec::new() }
    }

    /// A reading has to score more than this to be kept.
    pub(super) fn floor(&self) -> f32 {
        let behind = self.readings.first().map_or(f32::NEG_INFINITY, |best| best.1.score - SPREAD);
        self.readings.get(self.width - 1).map_or(behind, |last| last.1.score.max(behind))
    }

    pub(super) fn offer(&mut self, reading: Reading) {
        if reading.score <= self.floor() {
            return;
        }
        let key = structure(&reading);
        match self.readings.iter().position(|other| other.0 == key) {
            Some(at) if self.readings[at].1.score >= reading.score => return,
            Some(at) => drop(self.readings.remove(at)),
            None => {}
        }
        let at = self.readings.partition_point(|other| other.1.score >= reading.score);
        self.readings.insert(at, (key, reading));
        self.readings.truncate(self.width);
    }

    pub(super) fn into_best(self) -> Vec<Reading> {
        let least = self.readings.first().map_or(0.0, |best| best.1.score - SPREAD);
        self.readings
            .into_iter()
            .map(|(_, reading)| reading)
            .filter(|reading| reading.score > least)
            .collect()
    }
}

/// Equal for readings that would go on in the same way, whichever words led to them.
fn structure(reading: &Reading) -> u64 {
    let mut hasher = foldhash::fast::FixedState::default().build_hasher();
    for node in &reading.nodes {
        (
            node.up,
            node.is_step_named,
            &node.other_links,
            node.anchor.as_ref().map(|anchor| &anchor.terms),
        )
            .hash(&mut hasher);
        node.groups
            .iter()
            .map(Rc::as_ref)
            .for_each(|group| (&group.classes, &group.shapes).hash(&mut hasher));
    }
    (reading.parts.last().map(|part| part.node), &reading.operators, &reading.aggregates)
        .hash(&mut hasher);
    reading.tests.iter().for_each(|test| (test.measure, test.is_alternative).hash(&mut hasher));
    reading.order.map(|order| (order.measure, order.descending, order.top)).hash(&mut hasher);
    (
        &reading.each,
        reading.focus,
        &reading.columns,
        &reading.negated,
        &reading.either,
        reading.may_be_none,
    )
        .hash(&mut hasher);
    hasher.finish()
}
