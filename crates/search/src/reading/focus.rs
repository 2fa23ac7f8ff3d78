//! Chooses the node that a query asks for, and the columns to show.

use super::ways::Move;
use super::{Measure, Part, Reader, Reading};
use crate::feature::{Feature, Features};
use crate::glossary::{Element, Gist, Grammar};
use crate::mention::{Aggregate, Meaning};
use crate::words::class::{Asks, is_among};
use pathloom_outline::{Nature, Purpose, ShapeId, Step, Trait, ValueType};
use pathloom_store::Result;

/// So many choices are kept for one tree.
const CHOICES: usize = 4;
/// The most columns beside those that were asked for.
const SPARE_COLUMNS: usize = 3;

impl Reader<'_, '_> {
    /// The tree with each likely focus: one of its nodes, or one more relation from one of them.
    pub(super) fn focus(&self, tree: &Reading) -> Result<Vec<Reading>> {
        let asks = self
            .mentions
            .query
            .question()
            .filter(|&(at, _)| tree.used >> at & 1 == 0 || self.asks_amount(tree));
        let asks = asks.or(self.asks_amount(tree).then_some((0, Asks::Amount)));
        let mut choices = Vec::new();
        for node in (0..tree.nodes.len())
            .filter(|&node| !(self.is_value(tree, node) && tree.nodes[node].anchor.is_some()))
        {
            let own = self.standing(tree, node, asks.map(|asks| asks.0));
            let is_helper = self.ways.nature(tree.nodes[node].shapes) == Nature::Helper;
            let mut features = own.clone();
            let is_counted = tree.aggregates.iter().any(|each| each.0.node == node);
            features.add_if(
                Feature::FocusHelper,
                is_helper
                    && !is_counted
                    && tree.is_leaf(node)
                    && !self.is_named_plainly(tree, node),
            );
            features.add_if(
                Feature::FocusInnerHelper,
                is_helper && !is_counted && !self.is_named_plainly(tree, node),
            );
            let arrivals: Vec<_> =
                tree.neighbours(node).map(|(_, step, _)| step.reversed()).collect();
            self.note_fit(
                asks.map(|asks| asks.1).filter(|_| !is_counted),
                tree.nodes[node].shapes,
                &arrivals,
                &mut features,
            );
            choices.push((node, Vec::new(), features));
            if !self.is_value(tree, node) && tree.aggregates.is_empty() {
                for way in self.relations(tree, node)? {
                    choices.extend(
                        self.added(tree, node, &own, &way, asks.map(|asks| asks.1))
                            .map(|features| (node, way, features)),
                    );
                }
            }
        }
        choices.sort_by(|a, b| {
            self.context.weights.score(&b.2).total_cmp(&self.context.weights.score(&a.2))
        });
        let focused = |(node, way, features): (usize, Vec<Move>, Features)| {
            let mut reading = tree.clone();
            reading.focus = self.lay(&mut reading, node, &way);
            self.add_all(&mut reading, &features);
            reading
        };
        Ok(choices
            .into_iter()
            .take(CHOICES)
            .map(focused)
            .filter(|reading| !self.is_only_names(reading))
            .collect())
    }

    /// Whether "how many" is read as asking for a number that the graph holds.
    fn asks_amount(&self, tree: &Reading) -> bool {
        tree.features.0.iter().any(|own| matches!(own.0, Feature::CountStored | Feature::CountIdle))
    }

    /// Whether a word for a kind names the node, in the plural or as it stands.
    fn is_named_plainly(&self, tree: &Reading, node: usize) -> bool {
        tree.parts
            .iter()
            .any(|part| part.node == node && self.mention(part).has(Feature::KindByPlural))
    }

    /// Things side by side ask how they are connected, which is another sort of reading.
    fn is_only_names(&self, reading: &Reading) -> bool {
        let is_thing = |part: &Part| matches!(self.mention(part).meaning, Meaning::Thing(_));
        let words = self.mentions.query.select(|word| word.text() != "and");
        let is_between =
            !reading.is_leaf(reading.focus) || reading.nodes[reading.focus].anchor.is_some();
        reading.operators.is_empty()
            && reading.parts.iter().all(is_thing)
            && is_between
            && (words & !reading.used & !self.mentions.query.content() == 0
                || reading.nodes.len() == 1)
    }

    /// Whether the query only gives things and values, side by side.
    pub(crate) fn is_all_given(&self, reading: &Reading) -> bool {
        reading.operators.is_empty()
            && reading.parts.len() > 1
            && reading.parts.iter().all(|part| self.is_given(part))
            && self.mentions.query.words.iter().all(|word| !word.is_function())
    }

    /// The features of a node as the focus, by the words that name it.
    fn standing(&self, tree: &Reading, node: usize, question: Option<usize>) -> Features {
        let (query, mut features) = (&self.mentions.query, Features::default());
        // In "who reports to Ann", it is the subject that is asked for.
        let is_predicate = |part: &Part| {
            let mention = self.mention(part);
            matches!(mention.meaning, Meaning::Link(_, Grammar::Verb))
                && query.text(mention.span.start.wrapping_sub(1)) == "who"
        };
        let is_verb = |part: &Part| {
            query.words[self.mention(part).span.end - 1].lexeme.is_verb() || is_predicate(part)
        };
        let open = || {
            tree.parts.iter().filter(|part| {
                !part.is_operand
                    && (tree.nodes[part.node].anchor.is_none()
                        || !self.is_given(part) && is_verb(part))
            })
        };
        // In "the river name", the last word is the one that counts.
        let head = |first: &Part| {
            let follows = |part: &Part, next: &&Part| {
                self.mention(next).span.start == self.mention(part).span.end
                    && !is_verb(next)
                    && (next.subject == Some(part.node) || next.node == part.node)
            };
            let last =
                std::iter::successors(Some(first), |part| open().find(|next| follows(part, next)))
                    .last();
            last.is_some_and(|last| {
                last.node == node && !is_predicate(last)
                    || is_verb(last) && last.subject == Some(node)
            })
        };
        features.add_if(Feature::FocusFirst, open().next().is_some_and(head));
        let asked =
            question.and_then(|at| open().find(|part| self.mention(part).span.start == at + 1));
        features.add_if(Feature::FocusAfterQuestionWord, asked.is_some_and(head));
        let is_asked_kind = |part: &&Part| {
            let mention = self.mention(part);
            matches!(mention.meaning, Meaning::Kind(_))
                && question.is_some_and(|at| mention.span.start == at + 1)
        };
        let asked_kind = tree.parts.iter().find(is_asked_kind);
        features.add_if(
            Feature::AskedIsGiven,
            asked_kind
                .is_some_and(|part| part.node != node && tree.nodes[part.node].anchor.is_some()),
        );
        if tree.parts.iter().all(|part| part.node != node) {
            let is_described =
                tree.parts.iter().any(|part| part.subject == Some(node) && self.is_given(part));
            let is_object = tree.owner(node).is_some_and(|(owner, _)| {
                self.ways.nature(tree.nodes[owner].shapes) == Nature::Helper
            });
            features.add_if(Feature::FocusDescribed, is_described && is_object);
            let as_subject = || {
                tree.parts.iter().filter(|part| part.subject == Some(node) && !self.is_given(part))
            };
            let is_subject = as_subject().next().is_some();
            features
                .add(if is_subject { Feature::FocusSubject } else { Feature::FocusUnnamed }, 1.0);
            features.add_if(
                Feature::FocusSubjectOfVerb,
                as_subject().any(|part| {
                    is_verb(part)
                        || query.text(self.mention(part).span.end) == "of"
                            && tree.nodes[part.node].anchor.is_some()
                }),
            );
        }
        let is_shown = tree.aggregates.iter().any(|each| each.2);
        let is_aggregate =
            tree.aggregates.iter().find(|each| each.2).is_some_and(|each| each.0.node == node);
        features.add_if(Feature::FocusAggregate, is_aggregate);
        features.add_if(
            Feature::GroupedUnasked,
            is_shown && !is_aggregate && !tree.each.contains(&node),
        );
        let is_singular = |part: &Part| {
            !self.mention(part).has(Feature::KindByPlural)
                && !self.mention(part).has(Feature::CategoryByPlural)
        };
        features.add_if(
            Feature::KindAlone,
            tree.nodes.len() == 1
                && tree.nodes[0].anchor.is_none()
                && tree.operators.is_empty()
                && tree.parts.iter().all(is_singular),
        );
        features.add_if(Feature::FocusGiven, tree.nodes[node].anchor.is_some());
        features.add_if(
            Feature::FocusWithKind,
            tree.nodes.len() == 1
                && tree.nodes[0].anchor.is_some()
                && tree.operators.is_empty()
                && question.is_none()
                && query.content() & !tree.used == 0
                && tree.parts.iter().all(is_singular),
        );
        let is_operand =
            tree.tests.iter().map(|test| test.measure).chain(tree.order.map(|order| order.measure));
        let is_operand = is_operand.into_iter().find(|measure| measure.node == node);
        features.add_if(Feature::FocusOperand, is_operand.is_some() && !is_aggregate);
        features.add_if(
            Feature::FocusCounted,
            is_operand.is_some_and(|measure| measure.aggregate.is_some()),
        );
        features
            .add_if(Feature::FocusLeaf, tree.is_leaf(node) && tree.nodes[node].anchor.is_none());
        features
    }

    /// The features of a relation that no word names as the focus, if it could be one.
    fn added(
        &self,
        tree: &Reading,
        from: usize,
        standing: &Features,
        way: &[Move],
        asks: Option<Asks>,
    ) -> Option<Features> {
        let (outline, last) = (self.context.outline, way[way.len() - 1]);
        let (info, value_type) = (&outline[last.step.link], self.ways.value_type(last.to));
        let completes = self.ways.nature(tree.nodes[from].shapes) == Nature::Helper;
        let is_measure = completes && value_type.is_some_and(ValueType::is_numeric);
        let is_asked = asks.is_some_and(|asks| asks != Asks::Any);
        if completes
            && !way[0].step.forward
            && !tree.parts.iter().all(|part| self.is_given(part) || part.subject == Some(from))
            || !completes
                && (info.purpose.is_naming()
                    || !is_asked && (value_type.is_some() || tree.nodes[from].anchor.is_none()))
        {
            return None;
        }
        let mut features = if completes { standing.clone() } else { Features::default() };
        features.add(Feature::FocusAdded, 1.0);
        features.add_if(Feature::FocusCompletes, completes);
        let query = &self.mentions.query;
        let prepositions = way.iter().flat_map(|each| {
            &self.context.glossary.gist(Element::Link(each.step.link)).prepositions
        });
        features.add_if(
            Feature::StepPreposition,
            prepositions.into_iter().any(|word| word == query.text(query.words.len() - 1)),
        );
        let is_content =
            info.known.is(Trait::Content) || completes && matches!(info.purpose, Purpose::Label(_));
        features.add_if(Feature::FocusContent, is_content && last.step.forward);
        features.add_if(Feature::FocusNumber, is_measure);
        features.add_if(Feature::FocusOwner, completes && !way[0].step.forward);
        let is_bare =
            |&shape: &ShapeId| outline[shape].transitions.iter().all(|each| !each.step.forward);
        features.add_if(
            Feature::FocusBare,
            value_type.is_none() && self.ways.shapes(last.to).iter().all(is_bare),
        );
        features.add_if(
            Feature::FocusKey,
            self.context.glossary.gist(Element::Link(last.step.link)).is_key,
        );
        features.add(Feature::StepToHelper, (way.len() - 1) as f32);
        features.add_if(
            Feature::StepBookkeeping,
            way.iter().any(|each| outline[each.step.link].is_bookkeeping),
        );
        let is_own = tree.nodes[from].anchor.is_some() && value_type.is_none();
        // Observations may hold one measure each, so that none is common.
        features.add(
            if is_own { Feature::StepOfThing } else { Feature::StepShare },
            (way[0].share * if is_measure { 3.0 } else { 1.0 }).ln().clamp(-6.0, 0.0),
        );
        // An unused word may still lean towards the link: "where does it come from".
        let unused = crate::words::query::members(self.mentions.query.content() & !tree.used)
            .map(|at| self.mentions.query.words[at].lexeme.clone());
        let unused: Vec<_> = unused.collect();
        let names = way
            .iter()
            .flat_map(|each| &self.context.glossary.gist(Element::Link(each.step.link)).words);
        let names = names.map(|&word| &self.context.glossary.words[word as usize].lexeme);
        features.add(
            Feature::FocusLeans,
            names.flat_map(|name| unused.iter().map(|word| word.cosine(name))).fold(0.0, f32::max),
        );
        self.note_fit(
            asks,
            last.to,
            &Vec::from_iter(way.iter().map(|each| each.step)),
            &mut features,
        );
        Some(features)
    }

    /// Notes whether nodes of some shapes, which some steps lead to, are what a question word asks for.
    fn note_fit(
        &self,
        asks: Option<Asks>,
        shapes: super::SetId,
        arrivals: &[Step],
        features: &mut Features,
    ) {
        let Some(asks) = asks.filter(|&asks| asks != Asks::Any) else { return };
        let (outline, glossary, value_type) =
            (self.context.outline, self.context.glossary, self.ways.value_type(shapes));
        let largest =
            self.ways.shapes(shapes).iter().copied().max_by_key(|&shape| outline[shape].nodes);
        let links = || arrivals.iter().filter(|step| step.forward).map(|step| step.link);
        let any = |is: fn(&Gist) -> bool| {
            links().any(|link| is(glossary.gist(Element::Link(link))))
                || largest
                    .filter(|_| value_type.is_none())
                    .is_some_and(|shape| glossary.gists_of(outline, shape).any(is))
        };
        let is_time = value_type
            .is_some_and(|value_type| links().any(|link| self.is_temporal(link, value_type)));
        let is_amount = value_type
            .is_some_and(|value_type| value_type.is_numeric() || value_type == ValueType::Duration);
        let is_by = links().any(|link| {
            glossary.gist(Element::Link(link)).prepositions.iter().any(|word| word == "by")
        });
        let (fits, misfits) = match asks {
            Asks::Who => (
                !is_time && !is_amount && any(|gist| gist.is_agent),
                is_time || is_amount || any(|gist| gist.is_place),
            ),
            Asks::When => (is_time || any(|gist| gist.is_time), true),
            Asks::Where => (
                !is_time && !is_amount && any(|gist| gist.is_place),
                is_time || is_amount || any(|gist| gist.is_agent),
            ),
            Asks::Amount | Asks::Any => (is_amount, value_type.is_none() && self.asks_much()),
        };
        features.add(
            Feature::FocusFits,
            if fits { 1.0 } else { 0.5 * f32::from(asks == Asks::Who && is_by && !misfits) },
        );
        features.add_if(Feature::FocusMisfits, misfits && !fits);
    }

    fn asks_much(&self) -> bool {
        self.mentions.query.words.iter().any(|word| is_among(word.text(), "much many"))
    }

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
        let (is_grouped, mut placed) = (reading.is_grouped(), Vec::new());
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
                features.add_if(Feature::LooseThing, is_free);
                features.add_if(
                    Feature::LooseVerb,
                    is_free
                        && self.mentions.query.words[self.mention(part).span.end - 1]
                            .lexeme
                            .is_verb(),
                );
            }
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
        features.add_if(
            Feature::GroupsWithoutKey,
            is_grouped
                && columns.iter().all(|column| column.aggregate.is_some())
                && reading.measures().count() > columns.len()
                && (reading.order.is_some_and(|order| order.measure.aggregate.is_some())
                    || reading.tests.iter().any(|test| test.measure.aggregate.is_some())),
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
        let counted =
            || reading.measures().filter(|measure| measure.aggregate == Some(Aggregate::Count));
        features.add_if(
            Feature::OperandCountedOnce,
            key.is_some_and(|key| {
                counted().any(|measure| self.fan_out(reading, key, measure.node) < 1.15)
            }),
        );
        self.add_all(reading, &features);
        reading.asked = columns.len();
        for spare in self.spare_columns(reading, &columns) {
            columns.extend(
                (!columns.contains(&spare) && columns.len() < reading.asked + SPARE_COLUMNS)
                    .then_some(spare),
            );
        }
        reading.columns = columns;
        let query = &self.mentions.query;
        let is_polar = is_among(query.text(0), "is are was were does do did has have")
            && query.question().is_none()
            && reading.used & 1 == 0;
        reading.is_yes_no = is_polar && reading.aggregates.is_empty() && query.words.len() > 2;
    }

    /// About how many of one node's terms go with one of another's.
    fn fan_out(&self, reading: &Reading, from: usize, to: usize) -> f32 {
        let route = reading.route(from, to);
        let steps = route
            .windows(2)
            .flat_map(|pair| reading.neighbours(pair[0]).filter(move |each| each.0 == pair[1]));
        let fan = |step: Step| {
            let info = &self.context.outline[step.link];
            info.edges as f32
                / if step.forward { info.subjects } else { info.objects }.max(1) as f32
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
