//! Chooses the columns of a reading.

use super::ways::End;
use super::{Measure, Reader, Reading, Test};
use crate::feature::{Feature, Features};
use crate::mention::{Aggregate, Meaning, Operator};
use crate::words::class::is_among;
use pathloom_outline::{Form, Nature, Purpose, Step};
use pathloom_store::Result;

/// The most columns beside those that were asked for.
const SPARE_COLUMNS: usize = 3;
/// The most columns for "all information".
const EVERY_VALUE: usize = 24;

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
    pub(super) fn choose_columns(&self, reading: &mut Reading) {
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
                placed.push((self.mention(part).span.start, Measure::of(node)));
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
        reading.asked = columns.len();
        for spare in self.spare_columns(reading, &columns) {
            columns.extend(
                (!columns.contains(&spare) && columns.len() < reading.asked + SPARE_COLUMNS)
                    .then_some(spare),
            );
        }
        reading.columns = columns;
        self.add_if(reading, Feature::CountOfGroups, reading.counted_groups().is_some());
        reading.is_yes_no = self.mentions.query.is_polar()
            && reading.used & 1 == 0
            && reading.aggregates.is_empty();
        self.add_if(
            reading,
            Feature::Polar,
            reading.is_yes_no && reading.nodes[reading.focus].anchor.is_some(),
        );
    }

    /// The place of the "information" of "all information", if the reading has no other use for it.
    pub(super) fn asks_every_value(&self, reading: &Reading) -> Option<usize> {
        let query = &self.mentions.query;
        let asks = |&at: &usize| {
            let is_all =
                (at.saturating_sub(2)..at).any(|at| is_among(query.text(at), "all full complete"));
            reading.used >> at & 1 == 0
                && (query.text(at) == "everything"
                    || is_all && is_among(query.text(at), "information info details data"))
        };
        (0..query.words.len()).find(asks)
    }

    /// Those words ask for every value that the things have one of.
    pub(super) fn with_every_value(&self, reading: &Reading) -> Result<Option<Reading>> {
        let is_plain = reading.columns[..reading.asked] == [Measure::of(reading.focus)]
            && !reading.is_grouped()
            && !reading.is_yes_no;
        let Some(at) = self.asks_every_value(reading).filter(|_| is_plain) else {
            return Ok(None);
        };
        let (mut whole, moves) =
            (reading.clone(), self.ways.moves(&End::of(reading.nodes[reading.focus].shapes))?);
        whole.columns.truncate(1);
        for next in moves.iter().filter(|next| self.ways.value_type(next.to).is_some()) {
            if self.ways.returns(next.step.reversed(), next.step)
                && whole.columns.len() < EVERY_VALUE
            {
                let known = reading.neighbours(reading.focus).find(|each| each.1 == next.step);
                let node = known
                    .map_or_else(|| self.lay(&mut whole, reading.focus, &[*next]), |each| each.0);
                whole.columns.extend((!whole.is_negated(node)).then_some(Measure::of(node)));
            }
        }
        whole.asked = whole.columns.len();
        self.redeem(&mut whole, at);
        self.add(&mut whole, Feature::ColumnsAll, 1.0);
        Ok((whole.asked > 1).then_some(whole))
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

    /// The things whose values are shown, and the values by which rows are chosen or ordered.
    fn spare_columns(&self, reading: &Reading, asked: &[Measure]) -> Vec<Measure> {
        let (query, mut spare) = (&self.mentions.query, Vec::new());
        let is_distinct =
            query.words.iter().any(|word| is_among(word.text(), "distinct different unique"));
        let is_grouped = reading.is_grouped();
        for node in
            asked.iter().filter(|column| column.aggregate.is_none()).map(|column| column.node)
        {
            let Some(owner) = self.holder(reading, node) else { continue };
            let link = reading.owner(node).map(|owner| &self.context.outline[owner.1]);
            let is_label = link.is_some_and(|info| {
                self.is_value(reading, node)
                    && (matches!(info.purpose, Purpose::Label(_))
                        || info.twin.is_some() && info.purpose.is_naming())
            });
            let (held, is_unique) = (
                &reading.nodes[owner],
                link.is_some_and(|info| 10 * info.objects >= 9 * info.edges),
            );
            let is_telling = if is_grouped {
                // Groups of the value's owners, unless those are what is counted or the value was asked to group.
                let is_measured = reading.measures().any(|measure| {
                    measure.aggregate.is_some()
                        && (measure.node == owner
                            || measure.aggregate != Some(Aggregate::Count)
                                && reading
                                    .owner(measure.node)
                                    .is_some_and(|other| other.0 == owner))
                });
                self.is_value(reading, node)
                    && !is_measured
                    && !reading.each.contains(&node)
                    && !held.groups.is_empty()
                    && (is_unique
                        || asked.len() > 1
                        || reading.each.is_empty()
                            && reading
                                .parts
                                .iter()
                                .any(|part| part.node == owner && part.subject.is_none()))
            } else {
                let is_several =
                    held.anchor.as_ref().map_or(
                        !held.groups.is_empty() || self.is_value(reading, node),
                        |anchor| anchor.terms.len() > 1,
                    );
                is_several
                    && !is_distinct
                    && !is_label
                    && (self.is_value(reading, node) || held.anchor.is_some())
            };
            spare.extend(is_telling.then(|| Measure::of(owner)));
        }
        let operands = reading
            .order
            .map(|order| order.measure)
            .into_iter()
            .chain(reading.tests.iter().map(|test| test.measure));
        let is_visible = |measure: &Measure| {
            measure.aggregate.is_some() == is_grouped
                && !reading.is_negated(measure.node)
                && reading.either.iter().all(|&first| !reading.is_within(measure.node, first))
        };
        let is_one_number = asked.iter().all(|column| column.aggregate.is_some());
        spare.extend(operands.filter(is_visible).filter(|measure| {
            !is_one_number
                && (!is_distinct || reading.order.is_some_and(|order| order.measure == *measure))
        }));
        spare
    }

    /// The thing that has a node as the object of one of its relations.
    fn holder(&self, reading: &Reading, node: usize) -> Option<usize> {
        let (mut owner, _) = reading.owner(node)?;
        while let Some((above, _)) = reading
            .owner(owner)
            .filter(|_| self.ways.nature(reading.nodes[owner].shapes) == Nature::Helper)
        {
            owner = above;
        }
        (!reading.is_negated(owner)
            && (self.ways.nature(reading.nodes[owner].shapes) == Nature::Thing
                || !reading.nodes[owner].groups.is_empty()))
        .then_some(owner)
    }
}
