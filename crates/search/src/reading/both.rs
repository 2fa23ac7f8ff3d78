//! "Both" and "without", where what is asked for has several things behind it.
//!
//! No film is of 1999 and of 2000, but a director may have a film of each year. Such a reading needs
//! the way from the focus to the condition twice.

use super::{Node, Reader, Reading};
use crate::feature::Feature;
use crate::mention::Meaning;
use crate::words::class::is_among;

impl Reader<'_, '_> {
    /// The reading in which the second of two conditions on one value is met by another thing.
    pub(super) fn meet_apart(&self, reading: &Reading) -> Option<Reading> {
        let query = &self.mentions.query;
        let mut both = reading.clone();
        let has_and = |from: usize, to: usize| (from..to).any(|at| query.text(at) == "and");
        let tests = reading.tests.windows(2).position(|pair| {
            pair[0].measure == pair[1].measure
                && pair[0].measure.aggregate.is_none()
                && has_and(pair[0].at, pair[1].at)
        });
        if let Some(at) = tests {
            both.tests[at + 1].measure.node =
                self.copy_route(&mut both, reading.tests[at].measure.node)?;
        } else {
            let given: Vec<_> =
                (0..reading.parts.len()).filter(|&at| self.is_given(&reading.parts[at])).collect();
            let pair = given.windows(2).find(|pair| {
                let [first, second] = [pair[0], pair[1]].map(|at| &reading.parts[at]);
                first.node == second.node
                    && has_and(self.mention(first).span.end, self.mention(second).span.start)
            })?;
            let node = reading.parts[pair[0]].node;
            if reading.parts.iter().filter(|part| part.node == node && self.is_given(part)).count()
                > 2
            {
                return None;
            }
            both.parts[pair[1]].node = self.copy_route(&mut both, node)?;
            for &at in pair {
                if let Meaning::Thing(anchor) | Meaning::Value(_, anchor) =
                    &self.mention(&both.parts[at]).meaning
                {
                    both.nodes[both.parts[at].node].anchor = Some(anchor.clone());
                }
            }
        }
        let is_asked = query.words.iter().any(|word| is_among(word.text(), "both shared share"));
        self.add(&mut both, Feature::MetApart, 1.0);
        self.add_if(&mut both, Feature::MetApartAsked, is_asked);
        Some(both)
    }

    /// Adds a copy of the nodes from the focus to a node, and returns the last.
    fn copy_route(&self, reading: &mut Reading, to: usize) -> Option<usize> {
        let route = reading.route(reading.focus, to);
        if route.len() < 3 || reading.is_grouped() || reading.is_negated(to) {
            return None;
        }
        route
            .windows(2)
            .try_fold(reading.focus, |up, pair| self.copy_step(reading, up, [pair[0], pair[1]]))
    }

    /// Adds below `up` a copy of the step from one node to another.
    pub(super) fn copy_step(
        &self,
        reading: &mut Reading,
        up: usize,
        [from, to]: [usize; 2],
    ) -> Option<usize> {
        let (_, step, _) = reading.neighbours(from).find(|each| each.0 == to)?;
        let copy = Node { up: Some((up, step)), anchor: None, ..reading.nodes[to].clone() };
        reading.nodes.push(copy);
        Some(reading.nodes.len() - 1)
    }
}
