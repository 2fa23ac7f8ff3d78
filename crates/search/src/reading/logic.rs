//! Gives "not" and "or" their scopes, which are branches of the tree as seen from its focus.

use super::{Reader, Reading};
use crate::feature::Feature;
use crate::mention::{Meaning, Mention, Operator};

impl Reader<'_, '_> {
    /// The readings in which each of those words has a scope.
    pub(super) fn apply_logic(&self, reading: Reading) -> Vec<Reading> {
        let (operators, mut readings) = (reading.operators.clone(), vec![reading]);
        for (index, mention) in
            operators.into_iter().map(|index| (index, &self.mentions.all[index]))
        {
            let scoped = |reading: Reading| {
                let mut scoped = match mention.meaning {
                    Meaning::Operator(Operator::Not) => self.negate(&reading, mention),
                    Meaning::Operator(Operator::Or) => {
                        Vec::from_iter(self.disjoin(reading.clone(), mention))
                    }
                    _ => return vec![reading],
                };
                scoped.extend(scoped.is_empty().then(|| self.without(&reading, index)));
                scoped
            };
            readings = readings.into_iter().flat_map(scoped).take(8).collect();
        }
        let apart: Vec<_> = readings.iter().filter_map(|own| self.meet_apart(own)).collect();
        [readings, apart].concat()
    }

    /// The nodes that the parts and tests speak of, each with its place and whether it is a condition.
    fn spoken(&self, reading: &Reading) -> Vec<(usize, usize, bool)> {
        let parts = reading
            .parts
            .iter()
            .map(|part| (self.mention(part).span.start, part.node, self.is_given(part)));
        let mut spoken: Vec<_> = parts
            .chain(reading.tests.iter().map(|test| (test.at, test.measure.node, true)))
            .collect();
        spoken.sort_unstable();
        spoken
    }

    /// "Not" excludes a branch that holds what is said after it, and nothing that is shown.
    fn negate(&self, reading: &Reading, not: &Mention) -> Vec<Reading> {
        let spoken = self.spoken(reading);
        let (before, after) =
            spoken.split_at(spoken.partition_point(|each| each.0 < not.span.start));
        let Some(&(_, target, _)) = after.iter().find(|each| each.1 != reading.focus) else {
            return Vec::new();
        };
        // The first condition after the word says most; "not in any mission" has none.
        let target = after
            .iter()
            .find(|each| each.2 && reading.is_within(each.1, target))
            .map_or(target, |each| each.1);
        let route = reading.route(reading.focus, target);
        let is_shown = |first: usize| {
            reading
                .each
                .iter()
                .copied()
                .chain(reading.aggregates.iter().map(|each| each.0.node))
                .chain(reading.order.map(|order| order.measure.node))
                .any(|node| reading.is_within(node, first))
        };
        let holds_earlier = |first: usize| {
            before.iter().any(|each| {
                reading.is_within(each.1, first)
                    && (each.2 || after.iter().all(|later| later.1 != each.1))
            })
        };
        let firsts = route[1..].iter().copied().filter(|&first| {
            !is_shown(first) && !holds_earlier(first) && !reading.negated.contains(&first)
        });
        let negated = |(depth, first): (usize, usize)| {
            let mut negated = reading.clone();
            negated.negated.push(first);
            negated.negated.extend(self.listed_after(reading, target, first));
            // A focus that is known only by the excluded branch ranges over all that have its step.
            let focus = &reading.nodes[reading.focus];
            if route.get(1) == Some(&first)
                && focus.groups.is_empty()
                && focus.anchor.is_none()
                && reading.is_leaf(reading.focus)
            {
                self.copy_step(&mut negated, reading.focus, [reading.focus, first])
                    .filter(|_| route.len() > 2)?;
                self.add(&mut negated, Feature::NegationAmongAll, 1.0);
            }
            self.add(&mut negated, Feature::NegationDepth, depth as f32);
            // A value has nothing but its owner, so "the countries of the films that are not…" keeps the films.
            self.add_if(
                &mut negated,
                Feature::NegationOfOwner,
                route.get(1) == Some(&first) && self.is_value(reading, reading.focus),
            );
            Some(negated)
        };
        firsts.enumerate().filter_map(negated).collect()
    }

    /// "Without Ann and Bo" excludes Bo too: the branches beside `first` that hold the names listed
    /// after that of `target`.
    fn listed_after(&self, reading: &Reading, target: usize, first: usize) -> Vec<usize> {
        let query = &self.mentions.query;
        let given: Vec<_> = reading.parts.iter().filter(|part| self.is_given(part)).collect();
        let depth = reading.route(reading.focus, first).len() - 1;
        let pairs = given.windows(2).skip_while(|pair| pair[0].node != target);
        let listed = pairs.take_while(|pair| {
            let gap = self.mention(pair[0]).span.end..self.mention(pair[1]).span.start;
            query.is_list_gap(&gap) && gap.clone().all(|at| query.text(at) == "and")
        });
        let firsts = listed
            .filter_map(|pair| reading.route(reading.focus, pair[1].node).get(depth).copied());
        firsts.filter(|&other| other != first).collect()
    }

    /// "Or" joins the conditions on either side of it: two tests of one value, or two branches.
    fn disjoin(&self, mut reading: Reading, or: &Mention) -> Option<Reading> {
        let conditions: Vec<_> = self.spoken(&reading).into_iter().filter(|each| each.2).collect();
        let at = conditions.partition_point(|each| each.0 < or.span.start);
        let (left, right) = (*conditions.get(at.checked_sub(1)?)?, *conditions.get(at)?);
        if left.1 == right.1 {
            let test = reading.tests.iter().position(|test| test.at == right.0)?;
            reading.tests[test].is_alternative =
                reading.tests.get(test.checked_sub(1)?)?.at == left.0;
            return reading.tests[test].is_alternative.then_some(reading);
        }
        let routes = [left.1, right.1].map(|node| reading.route(reading.focus, node));
        let fork = routes[0].iter().zip(&routes[1]).take_while(|(a, b)| a == b).count();
        let firsts = [*routes[0].get(fork)?, *routes[1].get(fork)?];
        let is_plain = |first: &usize| {
            !reading.negated.contains(first)
                && reading.measures().all(|measure| {
                    measure.aggregate.is_none() || !reading.is_within(measure.node, *first)
                })
        };
        if !firsts.iter().all(is_plain)
            || !(reading.either.is_empty() || reading.either.contains(&firsts[0]))
        {
            return None;
        }
        reading.either.extend(firsts.into_iter().skip(usize::from(!reading.either.is_empty())));
        Some(reading)
    }
}
