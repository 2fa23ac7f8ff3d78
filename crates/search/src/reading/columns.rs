//! Chooses the columns of a reading.

use super::{Measure, Reader, Reading, Test};
use crate::feature::{Feature, Features};
use crate::mention::{Aggregate, Meaning, Operator};
use crate::words::class::is_among;
use pathloom_outline::{Form, Step};
use pathloom_store::Result;

impl Reader<'_, '_> {
    /// Whether a part stands in a list: beside "and" or a comma, with another that is asked for.
    fn is_listed(&self, reading: &Reading, at: usize) -> bool {
        let query = &self.mentions.query;
        let joins = |[first, second]: [usize; 2]| {
            let (Some(first), Some(second)) = (reading.parts.get(first), reading.parts.get(second))
            else {
                return false;
            };
            let (start, end) = (self.mention(first).span.end, self.mention(second).span.start);
            let is_joint = |at: usize| {
                at < end && is_among(query.text(at), "and along well their its plus")
                    || query.words[at].token.marks.contains(',')
                    || query.words[at].opens_sentence()
            };
            !self.is_given(first) && !self.is_given(second) && (start..=end).any(is_joint)
        };
        joins([at.wrapping_sub(1), at]) || joins([at, at + 1])
    }

    /// The columns that words ask for, in their order, and then a few that tell the rows apart.
    pub(super) fn choose_columns(&self, reading: &mut Reading) -> Result<()> {
        let mut placed = Vec::new();
        let place = |node: usize| {
            reading
                .parts
                .iter()
                .find(|part| part.node == node)
                .map_or(0, |part| self.mention(part).span.start)
        };
        let shown = reading.aggregates.iter().filter(|each| each.2);
        placed.extend(shown.map(|each| (self.mentions.all[each.1].span.start, each.0)));
        let is_aggregated = |node: usize| {
            reading.measures().any(|measure| measure.node == node && measure.aggregate.is_some())
        };
        let keys = reading
            .each
            .iter()
            .copied()
            .chain((!is_aggregated(reading.focus)).then_some(reading.focus));
        placed.extend(keys.map(|node| (place(node), Measure::of(node))));
        let mut features = Features::default();
        for (at, part) in reading.parts.iter().enumerate() {
            let (node, is_value, is_listed) =
                (part.node, self.is_value(reading, part.node), self.is_listed(reading, at));
            let is_asked_whether = reading.is_negated(node) || self.mentions.query.is_polar();
            features.add_if(
                Feature::YesNoUnread,
                is_asked_whether
                    && reading.nodes[node].anchor.is_none()
                    && self.mention(part).has(Feature::LinkOfYesNo),
            );
            features.add_if(
                Feature::NegationLoose,
                reading.is_negated(node)
                    && is_value
                    && !self.is_given(part)
                    && self.mention(part).is_loose(),
            );
            let is_placed = placed.iter().any(|column| column.1.node == node);
            if is_placed
                || part.is_operand
                || self.is_given(part)
                || reading.is_negated(node)
                || is_aggregated(node)
            {
                continue;
            }
            let is_free = reading.nodes[node].anchor.is_none()
                && reading.is_leaf(node)
                && reading.measures().all(|measure| measure.node != node);
            let is_said_again =
                reading.parts.iter().any(|other| other.node == node && other.is_operand);
            if is_value && (is_free || is_listed && is_said_again) || is_free && is_listed {
                features.add(
                    if is_listed { Feature::ColumnListed } else { Feature::ColumnUnlisted },
                    1.0,
                );
                features.add_if(
                    Feature::GroupedUnasked,
                    reading.aggregates.iter().any(|each| each.2) && reading.each.is_empty(),
                );
                features.add_if(Feature::GroupedByStray, !is_listed && !reading.each.is_empty());
                let (query, span) = (&self.mentions.query, &self.mention(part).span);
                features.add_if(Feature::ColumnByVerb, query.words[span.end - 1].lexeme.is_verb());
                features.add_if(Feature::ColumnInClause, query.is_in_clause(span.start));
                placed.push((span.start, Measure::of(node)));
            } else {
                let mention = self.mention(part);
                let is_vague = mention.is_loose()
                    || mention.has(Feature::NameWordMissing)
                    || mention.has(Feature::NameWordElsewhere);
                let is_repeated = self.mentions.is_repeated(mention.span.start);
                features.add_if(Feature::LooseThing, is_free);
                features.add_if(Feature::LooseAndVague, is_free && is_vague);
                features.add_if(Feature::LooseAndRepeated, is_free && is_repeated);
                features.add_if(
                    Feature::LooseVerb,
                    is_free
                        && self.mentions.query.words[self.mention(part).span.end - 1]
                            .lexeme
                            .is_verb(),
                );
            }
        }
        // A leaf that only repeats a step beside it says nothing: "tags of it that are tags of a thing".
        for (at, node) in reading.nodes.iter().enumerate().filter(|(at, _)| reading.is_leaf(*at)) {
            let repeats = reading.neighbours(at).any(|(next, step, _)| {
                reading.neighbours(next).any(|each| each.0 != at && each.1 == step.reversed())
            });
            let is_idle = node.anchor.is_none()
                && at != reading.focus
                && reading.parts.iter().all(|part| part.node != at);
            features.add(Feature::LooseThing, if repeats && is_idle { 3.0 } else { 0.0 });
        }
        placed.sort_by_key(|column| column.0);
        let mut columns: Vec<Measure> = Vec::new();
        placed
            .into_iter()
            .for_each(|(_, column)| columns.extend((!columns.contains(&column)).then_some(column)));
        let is_extreme = |each: &(Measure, usize, bool)| {
            self.mentions.all[each.1].has(Feature::ExtremeAsAggregate)
        };
        features.add_if(
            Feature::ExtremeAmongAggregates,
            reading.aggregates.iter().any(is_extreme)
                && (reading.aggregates.len() > 1 || !reading.each.is_empty()),
        );
        let one_thing = reading.nodes.iter().position(|node| {
            node.anchor
                .as_ref()
                .is_some_and(|anchor| anchor.part.is_none() && anchor.terms.len() < 3)
        });
        let key = columns
            .iter()
            .find(|column| column.aggregate.is_none())
            .map(|column| column.node)
            .or(one_thing.filter(|_| reading.nodes.len() == 2));
        let is_once = |counts: bool| {
            let mut measures = reading.measures().filter(|measure| {
                measure.aggregate.is_some_and(|own| (own == Aggregate::Count) == counts)
            });
            key.is_some_and(|key| {
                measures.any(|measure| self.fan_out(reading, key, measure.node) < 1.15)
            })
        };
        features.add_if(Feature::OperandCountedOnce, is_once(true));
        features.add_if(Feature::OperandAddedOnce, is_once(false));
        features.add_if(
            Feature::ExtremeOfOneGroup,
            reading
                .order
                .is_some_and(|order| order.top == Some(1) && order.measure.aggregate.is_none())
                && reading
                    .aggregates
                    .iter()
                    .any(|each| each.2 && each.0.aggregate != Some(Aggregate::Count)),
        );
        features.add_if(Feature::OperatorsDiffer, self.has_mixed_list(reading));
        let is_idle = |test: &Test| {
            let route = reading.route(reading.focus, test.measure.node);
            let is_one = |&node: &usize| {
                reading.nodes[node].anchor.as_ref().is_some_and(|own| own.terms.len() == 1)
            };
            route.iter().any(is_one) && !self.mentions.query.is_polar()
        };
        features.add_if(Feature::TestOfOneThing, reading.tests.iter().any(is_idle));
        self.add_all(reading, &features);
        self.show(reading, columns)?;
        self.add_if(reading, Feature::CountOfGroups, reading.counted_groups().is_some());
        reading.is_yes_no = self.mentions.query.is_polar()
            && reading.used & 1 == 0
            && reading.aggregates.is_empty();
        self.add_if(
            reading,
            Feature::Polar,
            reading.is_yes_no && reading.nodes[reading.focus].anchor.is_some(),
        );
        Ok(())
    }

    /// Whether one list holds an aggregate and a superlative: "the lowest and highest price".
    fn has_mixed_list(&self, reading: &Reading) -> bool {
        reading.operators.windows(2).any(|pair| {
            let [first, second] = [pair[0], pair[1]].map(|index| &self.mentions.all[index]);
            let sorts = [&first.meaning, &second.meaning];
            sorts.iter().any(|own| matches!(own, Meaning::Operator(Operator::Aggregate(_))))
                && sorts
                    .iter()
                    .any(|own| matches!(own, Meaning::Operator(Operator::Extreme { .. })))
                && self.mentions.query.continues_list(second.span.start)
        })
    }

    /// About how many of one node's terms go with one of another's.
    fn fan_out(&self, reading: &Reading, from: usize, to: usize) -> f32 {
        let route = reading.route(from, to);
        let steps = route
            .windows(2)
            .flat_map(|pair| reading.neighbours(pair[0]).filter(move |each| each.0 == pair[1]));
        let fan = |step: Step| {
            let info = &self.context.outline[step.link];
            let ends = if step.forward { info.subjects } else { info.objects };
            // The objects of an encoded link are not counted apart from its edges.
            if info.link.form == Form::Direct {
                info.edges as f32 / ends.max(1) as f32
            } else {
                f32::MAX
            }
        };
        steps.map(|(_, step, _)| fan(step)).product()
    }
}
