//! Chooses the node that a query asks for.

use super::steps::own_share;
use super::ways::Move;
use super::{Condition, Measure, Part, Reader, Reading, Test};
use crate::feature::{Feature, Features};
use crate::glossary::{Element, Gist, Grammar};
use crate::mention::Group;
use crate::mention::Meaning;
use crate::words::class::{Asks, is_among};
use pathloom_outline::{Nature, Purpose, ShapeId, Step, Trait, ValueType};
use pathloom_store::{Order, Result};
use std::rc::Rc;

/// So many choices are kept for one tree.
const CHOICES: usize = 4;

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
            let may_add = asks.is_some_and(|asks| asks.1 != Asks::Any)
                || tree.nodes[node].anchor.is_some()
                || self.ways.nature(tree.nodes[node].shapes) == Nature::Helper;
            if may_add && !self.is_value(tree, node) && tree.aggregates.is_empty() {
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
        tree.features.has(Feature::CountStored) || tree.features.has(Feature::CountIdle)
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
        // One text alone asks for all that have it, by whatever link.
        if let [only] = &reading.parts[..]
            && let mention = self.mention(only)
            && matches!(mention.meaning, Meaning::Value(..))
            && mention.span.len() == self.mentions.query.words.len()
            && self.mentions.as_name(&mention.span).is_some()
        {
            return true;
        }
        if self.asks_every_value(reading).is_some() {
            return false;
        }
        let words = self.mentions.query.select(|word| word.text() != "and");
        let is_between =
            !reading.is_leaf(reading.focus) || reading.nodes[reading.focus].anchor.is_some();
        reading.operators.is_empty()
            && reading.parts.iter().all(is_thing)
            && is_between
            && (words & !reading.used & !self.mentions.query.content() == 0
                || reading.nodes.len() == 1)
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
        let first = tree.parts.iter().find(|part| part.node == node);
        let is_only = tree.neighbours(node).any(|(other, step, _)| {
            tree.nodes[other].anchor.as_ref().is_some_and(|own| own.terms.len() == 1)
                && self.ways.returns(step, step.reversed())
        });
        let is_vague_plural = |part: &Part| self.is_plural(part) && self.mention(part).is_loose();
        features.add_if(Feature::FocusPluralOfOne, is_only && first.is_some_and(is_vague_plural));
        let is_called = |part: &Part| is_verb(part) && self.mention(part).has(Feature::WordLight);
        features.add_if(Feature::FocusByLightVerb, first.is_some_and(is_called));
        features.add_if(
            Feature::FocusInClause,
            first.is_some_and(|part| query.is_in_clause(self.mention(part).span.start)),
        );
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
        let is_beside = |each: &(Measure, usize, bool)| {
            let start = self.mentions.all[each.1].span.start;
            let is_earlier = |part: &Part| part.node == node && self.mention(part).span.end < start;
            let joins = |at: usize| is_among(query.text(at), "and along together");
            tree.parts.iter().any(is_earlier) && (start.saturating_sub(3)..start).any(joins)
        };
        features.add_if(
            Feature::GroupedByList,
            !is_aggregate
                && tree.each.is_empty()
                && tree.aggregates.iter().find(|each| each.2).is_some_and(is_beside),
        );
        let is_singular = |part: &Part| {
            !self.mention(part).has(Feature::KindByPlural)
                && !self.mention(part).has(Feature::CategoryByPlural)
        };
        // A class of which the graph says nothing is of interest only for its members.
        let is_bare = |group: &Rc<Group>| {
            let edges = group.namesake.map(|class| self.context.graph.size(Order::Spo, &[class]));
            matches!(edges, Some(Ok(0)))
        };
        features.add_if(
            Feature::KindAlone,
            tree.nodes.len() == 1
                && !tree.nodes[0].groups.iter().any(is_bare)
                && tree.nodes[0].anchor.is_none()
                && tree.operators.is_empty()
                && tree.parts.iter().all(is_singular),
        );
        let is_given = tree.nodes[node].anchor.is_some();
        features.add_if(Feature::FocusGiven, is_given && self.asks_every_value(tree).is_none());
        let asks = question.and(query.question()).map(|own| own.1);
        features.add_if(
            Feature::FocusGivenButAsked,
            is_given && tree.nodes.len() == 1 && asks.is_some_and(|asks| asks != Asks::Any),
        );
        features.add_if(
            Feature::FocusFoundByName,
            is_given && tree.nodes.len() == 1 && tree.features.has(Feature::JoinNamesName),
        );
        let translates = |test: &Test| {
            test.measure.node == node && matches!(test.condition, Condition::Language(_))
        };
        features.add_if(Feature::FocusTranslated, tree.tests.iter().any(translates));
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
        features.add_if(
            Feature::FocusCompletesPlural,
            completes && tree.parts.iter().any(|part| part.node == from && self.is_plural(part)),
        );
        let prepositions = way.iter().flat_map(|each| {
            &self.context.glossary.gist(Element::Link(each.step.link)).prepositions
        });
        features.add_if(
            Feature::StepPreposition,
            prepositions.into_iter().any(|word| word == query.text(query.words.len() - 1)),
        );
        let is_content =
            info.known.is(Trait::Content) || completes && matches!(info.purpose, Purpose::Label(_));
        let is_kind = |part: &Part| {
            part.node == from && matches!(self.mention(part).meaning, Meaning::Kind(_))
        };
        features.add_if(
            Feature::FocusPastKind,
            completes && !is_content && value_type.is_none() && tree.parts.iter().any(is_kind),
        );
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
            if is_own { own_share(way[0].step) } else { Feature::StepShare },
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
        // "By" hints at an agent, but a note, or a node of which nothing is known, is none.
        let is_note = largest.is_some_and(|shape| {
            let mut own = outline[shape].transitions.iter().filter(|each| each.step.forward);
            value_type.is_none() && own.all(|each| outline[each.step.link].known.is(Trait::Content))
        });
        let is_by = !is_note
            && links().any(|link| {
                glossary.gist(Element::Link(link)).prepositions.iter().any(|word| word == "by")
            });
        let (fits, misfits) = match asks {
            Asks::Who => (
                !is_time && !is_amount && any(|gist| gist.is_agent),
                is_time
                    || is_amount
                    || any(|gist| gist.is_place)
                    || self.ways.nature(shapes) == Nature::Helper,
            ),
            Asks::When => {
                let is_length = links().any(|link| self.context.time_unit(link).is_some());
                (is_time || !is_length && any(|gist| gist.is_time), true)
            }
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
        features.add_if(Feature::FocusUnfit, !misfits && !fits);
    }

    fn asks_much(&self) -> bool {
        self.mentions.query.words.iter().any(|word| is_among(word.text(), "much many"))
    }
}
