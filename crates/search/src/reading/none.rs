//! Whether the things that have none of what is counted take part.
//!
//! "Fewer than two albums" is true of an artist without any. "The fewest albums" may mean among all
//! artists or among those with some, since a graph seldom says that it is complete. Both readings
//! are offered with one score, so the result is a guess where their rows differ.

use super::{Condition, Measure, Reader, Reading};
use crate::mention::{Aggregate, Comparison, Operand, Quantity};

fn is_count(measure: Measure) -> bool {
    measure.aggregate == Some(Aggregate::Count)
}

fn holds_for_zero(condition: &Condition) -> bool {
    match *condition {
        Condition::Compare(comparison, Operand::Quantity(Quantity::Number(number))) => {
            match comparison {
                Comparison::Less => number > 0.0,
                Comparison::AtMost => number >= 0.0,
                Comparison::Equal => number == 0.0,
                Comparison::AtLeast => number <= 0.0,
                Comparison::More => number < 0.0,
                Comparison::Unequal => number != 0.0,
            }
        }
        Condition::Compare(_, Operand::Range(Quantity::Number(low), _)) => low <= 0.0,
        _ => false,
    }
}

impl Reader<'_, '_> {
    /// Lets a count of none pass a test that it meets. Returns the other reading of "fewest".
    pub(super) fn count_none(&self, reading: &mut Reading) -> Option<Reading> {
        let mut tests = reading.tests.iter().filter(|test| is_count(test.measure));
        if let Some(test) = tests.find(|test| holds_for_zero(&test.condition)) {
            reading.may_be_none = self.counted_branch(reading, test.measure.node);
            return None;
        }
        let order = reading.order.filter(|own| !own.descending && own.top.is_some())?;
        let first = self.counted_branch(reading, order.measure.node);
        (is_count(order.measure) && first.is_some())
            .then(|| Reading { may_be_none: first, ..reading.clone() })
    }

    /// The branch from the things that are asked for to a counted node, if those things are known
    /// without it and nothing else is taken from it.
    fn counted_branch(&self, reading: &Reading, counted: usize) -> Option<usize> {
        let is_value = self.is_value(reading, reading.focus);
        let thing = if is_value { self.holder(reading, reading.focus)? } else { reading.focus };
        let first = *reading.route(thing, counted).get(1)?;
        let is_shown = |own: Measure| {
            own.aggregate.is_none() && reading.route(thing, own.node).contains(&first)
        };
        let is_free = reading.nodes[thing].groups.iter().any(|group| group.link.is_some())
            && !reading.columns.iter().copied().any(is_shown)
            && !reading.is_negated(first)
            && !reading.either.contains(&first);
        is_free.then_some(first)
    }
}
