//! Gives counts, totals and averages their operands, and "for each" its groups.

use super::Period;
use super::operand::Wanted;
use super::{Measure, Reader, Reading};
use crate::feature::{Feature, Features};
use crate::glossary::Element;
use crate::mention::{Aggregate, Mention, Scale};
use crate::words::class::is_among;
use pathloom_outline::{Nature, ValueType};
use pathloom_store::Result;

impl Reader<'_, '_> {
    pub(super) fn aggregate(
        &self,
        reading: &Reading,
        index: usize,
        aggregate: Aggregate,
    ) -> Result<Vec<Reading>> {
        let (mention, mut found) = (&self.mentions.all[index], Vec::new());
        if aggregate != Aggregate::Count {
            let wanted = Wanted {
                scale: &Scale::default(),
                quantity: None,
                texts: false,
                counts: false,
                added: true,
            };
            let mut alone = reading.clone();
            alone.aggregates.clear();
            for (mut taken, Measure { node, .. }) in self.operands(&alone, mention, wanted)? {
                let is_summable =
                    self.values(&taken, node).is_some_and(|values| values.1 != ValueType::Date);

                let agrees = reading.aggregates.iter().all(|other| {
                    other.0.aggregate == Some(Aggregate::Count)
                        || taken.owner(other.0.node).map(|owner| owner.0)
                            == taken.owner(node).map(|owner| owner.0)
                });
                let is_time = self
                    .values(&taken, node)
                    .is_some_and(|(link, own)| self.is_temporal(link, own));
                self.add_if(&mut taken, Feature::AggregatesApart, !agrees);
                if (is_time || !mention.has(Feature::ExtremeAsAggregateOfTime))
                    && (is_summable || matches!(aggregate, Aggregate::Least | Aggregate::Greatest))
                {
                    self.note_stacked(&mut taken, &reading.aggregates, node, mention);
                    taken.aggregates = [
                        &reading.aggregates[..],
                        &[(Measure { node, aggregate: Some(aggregate) }, index, true)],
                    ]
                    .concat();
                    found.extend(self.share_aggregate(&taken));
                    found.push(taken);
                }
            }
            // "How many are there in total" adds nothing up.
            let is_idle = aggregate == Aggregate::Sum
                && self.mentions.query.text(mention.span.start.wrapping_sub(1)) == "in"
                && !reading.aggregates.is_empty();
            found.extend(is_idle.then(|| reading.clone()));
            return Ok(found);
        }
        let query = &self.mentions.query;
        let has = |words: &str| query.words.iter().any(|word| is_among(word.text(), words));
        let is_distinct = [mention.span.start.wrapping_sub(1), mention.span.end]
            .into_iter()
            .any(|at| is_among(query.text(at), "different distinct unique"));
        let is_led = reading.operators.iter().any(|&other| {
            let gap = self.mentions.all[other].span.end..mention.span.start;
            gap.start <= gap.end
                && gap.len() < 3
                && query.are_function_words(&gap)
                && !query.is_list_gap(&gap)
        });
        let is_of_all =
            reading.operators.len() == 1 && !reading.parts.iter().any(|part| self.is_given(part));
        for node in (0..reading.nodes.len()).filter(|&node| reading.nodes[node].anchor.is_none()) {
            let parts = reading.parts.iter().enumerate().filter(|(_, part)| part.node == node);
            let nearest = parts
                .map(|(at, part)| (at, self.nearness(reading, mention, &self.mention(part).span)));
            let nearest = nearest.max_by(|a, b| {
                self.context.weights.score(&a.1).total_cmp(&self.context.weights.score(&b.1))
            });
            let (mut taken, values) = (reading.clone(), self.values(reading, node));
            self.add_all(
                &mut taken,
                nearest
                    .as_ref()
                    .map_or(&Features(vec![(Feature::OperandUnnamed, 1.0)]), |nearest| &nearest.1),
            );
            let is_plural =
                nearest.as_ref().is_some_and(|&(at, _)| self.is_plural(&reading.parts[at]));
            let is_reference = nearest.as_ref().is_some_and(|&(at, _)| {
                self.mention(&reading.parts[at]).has(Feature::LinkToReference)
            });
            if !is_distinct
                && !is_reference
                && values.is_some_and(|(link, value_type)| {
                    value_type.is_numeric()
                        && !self.context.glossary.gist(Element::Link(link)).is_key
                })
            {
                let is_one = is_plural
                    && values.is_some_and(|(link, _)| {
                        !self.context.glossary.gist(Element::Link(link)).is_amount
                    });
                let mut stored = taken.clone();
                self.add_if(&mut stored, Feature::CountStoredOfOne, is_one);
                self.add(&mut stored, Feature::CountStored, 1.0);
                self.add_if(&mut stored, Feature::CountStoredLed, is_led);
                self.add_if(&mut stored, Feature::CountStoredOfAll, is_of_all);
                found.push(stored);
                let mut summed = taken.clone();
                self.add(&mut summed, Feature::CountSummed, 1.0);
                self.add_if(&mut summed, Feature::CountStoredOfOne, is_one);
                self.add_if(&mut summed, Feature::CountSummedLed, is_led);
                self.add_if(&mut summed, Feature::CountSummedInTotal, has("total altogether all"));
                self.note_stacked(&mut summed, &reading.aggregates, node, mention);
                nearest.iter().for_each(|&(at, _)| summed.parts[at].is_operand = true);
                summed.aggregates.push((
                    Measure { node, aggregate: Some(Aggregate::Sum) },
                    index,
                    true,
                ));
                found.extend(nearest.is_some().then_some(summed));
                self.add(&mut taken, Feature::CountNumbers, 1.0);
            }
            self.add_if(&mut taken, Feature::CountPlural, is_plural);
            nearest.into_iter().for_each(|(at, _)| taken.parts[at].is_operand = true);
            self.add_if(&mut taken, Feature::CountValues, values.is_some());
            self.add_if(
                &mut taken,
                Feature::CountHelpers,
                self.ways.nature(reading.nodes[node].shapes) == Nature::Helper
                    && reading.nodes[node].groups.is_empty(),
            );
            taken.aggregates.push((
                Measure { node, aggregate: Some(Aggregate::Count) },
                index,
                true,
            ));
            found.push(taken);
        }
        if reading.aggregates.iter().any(|each| each.0.aggregate == Some(Aggregate::Count)) {
            let mut again = reading.clone();
            self.add(&mut again, Feature::CountRepeats, 1.0);
            found.push(again);
        }
        let mut stored = reading.clone();
        self.add(&mut stored, Feature::CountIdle, 1.0);
        let next =
            reading.parts.iter().find(|part| self.mention(part).span.start == mention.span.end);
        let is_unit = |part: &super::Part| {
            self.is_given(part) && self.is_plural(part)
                || self.ways.nature(reading.nodes[part.node].shapes) == Nature::Helper
                    && !self.mention(part).has(Feature::Kind)
        };
        self.add_if(&mut stored, Feature::CountOfName, next.is_some_and(is_unit));
        found.push(stored);
        Ok(found)
    }

    /// In "the highest total score", the two words do not ask for two columns.
    fn note_stacked(
        &self,
        reading: &mut Reading,
        earlier: &[(Measure, usize, bool)],
        node: usize,
        cue: &Mention,
    ) {
        let is_stacked = earlier.last().is_some_and(|&(measure, index, _)| {
            let gap = self.mentions.all[index].span.end..cue.span.start;
            measure.node == node && !self.mentions.query.is_list_gap(&gap)
        });
        self.add_if(reading, Feature::AggregatesStacked, is_stacked);
    }

    /// In "the average age and height", the last aggregate takes the numbers listed after its own.
    fn share_aggregate(&self, reading: &Reading) -> Option<Reading> {
        let &(measure, index, _) = reading.aggregates.last()?;
        let (mut shared, owner) = (reading.clone(), reading.owner(measure.node)?.0);
        let first =
            reading.parts.iter().position(|part| part.node == measure.node && part.is_operand)?;
        for (at, part) in reading.parts.iter().enumerate().skip(first + 1) {
            let is_number = self.values(reading, part.node).is_some_and(|own| own.1.is_numeric());
            let is_listed = self.mentions.query.continues_list(self.mention(part).span.start);
            if !is_number || !is_listed || self.is_given(part) || part.subject != Some(owner) {
                break;
            }
            shared.parts[at].is_operand = true;
            shared.aggregates.push((Measure { node: part.node, ..measure }, index, true));
            self.add(&mut shared, Feature::AggregateShared, 1.0);
        }
        (shared.aggregates.len() > reading.aggregates.len()).then_some(shared)
    }

    /// "For each" takes the mention after it, if there is anything to aggregate.
    pub(super) fn group(&self, reading: &Reading, operator: &Mention) -> Vec<Reading> {
        let after =
            reading.parts.iter().filter(|part| self.mention(part).span.start >= operator.span.end);
        let is_shown = reading.aggregates.iter().any(|each| each.2)
            || reading
                .order
                .is_some_and(|order| order.top == Some(1) && order.measure.aggregate.is_none());
        let keys = after.take(2).filter(|part| {
            is_shown && reading.aggregates.iter().all(|each| each.0.node != part.node)
        });
        let grouped = |part: &super::Part| {
            let mut grouped = reading.clone();
            grouped.each.extend((!reading.each.contains(&part.node)).then_some(part.node));
            self.add_if(&mut grouped, Feature::Grouped, reading.each.is_empty());
            let word =
                self.mentions.query.text(self.mention(part).span.end - 1).trim_end_matches('s');
            let period = [Period::Year, Period::Month, Period::Day]
                .into_iter()
                .find(|own| own.name() == word);
            let is_finer = self.values(reading, part.node).is_some_and(|(link, own)| {
                own == ValueType::Date && self.samples.of(link).has_months
            });
            if is_finer && period.is_some() && reading.measures().all(|own| own.node != part.node) {
                grouped.nodes[part.node].period = period;
                self.add(&mut grouped, Feature::GroupedByPeriod, 1.0);
            }
            self.add_if(
                &mut grouped,
                Feature::GroupedByGiven,
                reading.nodes[part.node].anchor.is_some(),
            );
            // In "each budget type", the last word is the one that counts.
            let end = self.mention(part).span.end;
            self.add_if(
                &mut grouped,
                Feature::GroupedByModifier,
                reading
                    .parts
                    .iter()
                    .any(|other| self.mention(other).span.start == end && other.node != part.node),
            );
            self.add_if(
                &mut grouped,
                Feature::OperandDistance,
                reading.parts.iter().any(|other| {
                    (operator.span.end..self.mention(part).span.start)
                        .contains(&self.mention(other).span.start)
                }),
            );
            grouped
        };
        let mut found: Vec<_> = keys.map(grouped).collect();
        let before = reading.parts.iter().rposition(|part| {
            self.mention(part).span.end <= operator.span.start && !self.is_given(part)
        });
        if let Some(at) = before.filter(|&at| {
            !is_shown
                && self.mentions.query.text(operator.span.start) != "each"
                && !self.is_value(reading, reading.parts[at].node)
        }) {
            let (mut counted, index) = (reading.clone(), reading.parts[at].mention);
            counted.parts[at].is_operand = true;
            counted.aggregates.push((
                Measure { node: reading.parts[at].node, aggregate: Some(Aggregate::Count) },
                index,
                true,
            ));
            self.add(&mut counted, Feature::CountImplied, 1.0);
            let is_number = |part: &super::Part| {
                !part.is_operand
                    && !self.is_given(part)
                    && self.values(reading, part.node).is_some_and(|own| own.1.is_numeric())
            };
            self.add_if(
                &mut counted,
                Feature::CountImpliedPastNumber,
                reading.parts[..at].iter().any(is_number),
            );
            found.extend(self.group(&counted, operator).into_iter().filter(|_| {
                self.mentions.query.text(operator.span.start) == "per" || operator.span.len() > 1
            }));
        }
        found
    }
}
