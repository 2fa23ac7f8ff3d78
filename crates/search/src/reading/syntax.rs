//! Scores the order of the words: what fills a link, what owns it, and which way it runs.

use super::{Part, Reader, Reading};
use crate::feature::{Feature, Features};
use crate::glossary::Grammar;
use crate::mention::{Meaning, Mention};
use crate::words::class::is_among;
use pathloom_text::word_table::Flag;

impl Reader<'_, '_> {
    /// Whether a query asks if a thing is what a mention says: "is Vertigo a western".
    pub(super) fn is_said_of(&self, thing: &Part, mention: &Mention) -> bool {
        let (query, end) = (&self.mentions.query, self.mention(thing).span.end);
        query.is_polar()
            && is_among(query.text(0), "is was")
            && matches!(self.mention(thing).meaning, Meaning::Thing(_))
            && matches!(mention.meaning, Meaning::Kind(_) | Meaning::Link(..))
            && mention.span.start == end + 1
            && is_among(query.text(end), "a an")
    }

    /// Whether each term of one node points at no more than one of another, as a jockey does at the
    /// person that he is.
    fn has_one(&self, reading: &Reading, from: usize, to: usize) -> bool {
        reading.route(from, to).windows(2).all(|pair| {
            reading.neighbours(pair[0]).any(|(other, step, _)| {
                other == pair[1] && step.forward && self.ways.returns(step.reversed(), step)
            })
        })
    }

    /// What the order of the words says of a new part, beside the parts before it.
    pub(super) fn syntax(&self, reading: &Reading, part: &Part, from: Option<usize>) -> Features {
        let (query, mention, mut features) =
            (&self.mentions.query, self.mention(part), Features::default());
        let Some(last) = reading.parts.last() else { return features };
        let earlier = self.mention(last);
        let gap = earlier.span.end..mention.span.start;
        let has = |words: &str| gap.clone().any(|at| is_among(query.text(at), words));
        let is_listed = query.is_list_gap(&gap);
        let is_beside = !is_listed
            && gap.clone().all(|at| query.content() >> at & 1 == 0 || reading.used >> at & 1 == 1)
            && gap.len() < 5;
        let grammar = |mention: &Mention| {
            if let Meaning::Link(_, grammar) = mention.meaning { Some(grammar) } else { None }
        };
        let fills = |link: &Part, other: &Part| {
            grammar(self.mention(link)).is_some() && self.is_given(other) && link.node == other.node
        };
        if fills(last, part) || fills(part, last) {
            features.add(
                if is_beside && !(has("of") && grammar(earlier) == Some(Grammar::Noun)) {
                    Feature::JoinFills
                } else {
                    Feature::JoinFillsFar
                },
                1.0,
            );
        } else {
            features.add_if(
                Feature::JoinFillsFar,
                reading.parts.iter().any(|other| fills(other, part)),
            );
        }
        let is_one =
            reading.nodes[part.node].anchor.as_ref().is_some_and(|own| own.terms.len() == 1);
        features.add_if(
            Feature::JoinFillsPlural,
            is_one
                && reading.parts.iter().any(|other| {
                    fills(other, part)
                        && grammar(self.mention(other)) == Some(Grammar::Noun)
                        && self.is_plural(other)
                }),
        );
        let (is_link, was_link) = (grammar(mention).is_some(), grammar(earlier).is_some());
        let is_elsewhere = |link: &Part| {
            link.node != part.node
                && link.subject != Some(part.node)
                && link.subject != part.subject
        };
        features.add_if(
            Feature::JoinPassesBy,
            was_link
                && self.is_given(part)
                && is_beside
                && gap.clone().all(|at| is_among(query.text(at), "by the to is"))
                && is_elsewhere(last)
                && reading.nodes[last.node].anchor.is_none()
                && reading.route(last.node, part.node).len() > 2,
        );
        let is_owner = was_link && last.subject == Some(part.node) && has("of for")
            || is_link && part.subject == Some(last.node) && is_beside;
        features.add_if(Feature::JoinOwns, is_owner);
        features.add_if(
            Feature::JoinCoordinates,
            is_listed && is_link && was_link && part.subject == last.subject,
        );
        let is_kind = |part: &Part| matches!(self.mention(part).meaning, Meaning::Kind(_));
        let is_elsewhere = |link: &Part, kind: &Part| {
            is_kind(kind) && link.subject != Some(kind.node) && link.node != kind.node
        };
        let disowned = match was_link && has("of") {
            true => Some((last, part)),
            false => (is_link && gap.is_empty()).then_some((part, last)),
        };
        if let Some((link, kind)) =
            disowned.filter(|&(link, kind)| is_beside && is_elsewhere(link, kind))
        {
            let is_inherited =
                link.subject.is_some_and(|subject| self.has_one(reading, kind.node, subject));
            features.add(Feature::JoinDisowns, 1.0);
            features.add_if(Feature::JoinOwnsThrough, is_inherited);
        }
        features.add_if(
            Feature::JoinCompound,
            gap.is_empty()
                && !is_listed
                && is_kind(last)
                && is_kind(part)
                && last.node != part.node
                && !self.is_plural(last)
                && !query.words[gap.end].lexeme.is_verb(),
        );
        let is_thing = |part: &Part| matches!(self.mention(part).meaning, Meaning::Thing(_));
        features
            .add_if(Feature::PolarApart, self.is_said_of(last, mention) && part.node != last.node);
        let word = &query.words[mention.span.start].lexeme;
        let helper = query.text(earlier.span.start.wrapping_sub(1));
        if is_thing(last)
            && gap.is_empty()
            && (word.is_verb() || word.is(Flag::Verb) && helper.starts_with('d'))
            && is_among(helper, "do does did has have had")
        {
            let (outline, shapes) =
                (self.context.outline, self.ways.shapes(reading.nodes[last.node].shapes));
            let mut gists =
                shapes.iter().flat_map(|&shape| self.context.glossary.gists_of(outline, shape));
            features.add(
                if gists.any(|gist| gist.is_agent) {
                    Feature::JoinActs
                } else {
                    Feature::JoinCannotAct
                },
                1.0,
            );
        }
        let apposes = |other: &Part| {
            other.node == part.node
                && (is_kind(other) && is_thing(part) || is_thing(other) && is_kind(part))
        };
        let is_close = apposes(last)
            && gap.clone().all(|at| {
                is_among(query.text(at), "the a of named called titled is with name")
                    || reading.used >> at & 1 == 1
            });
        let is_one =
            reading.nodes[part.node].anchor.as_ref().is_some_and(|anchor| anchor.terms.len() == 1)
                && !has("called named titled name");
        let is_plural = |other: &Part| {
            other.node == part.node && self.mention(other).has(Feature::KindByPlural)
        };
        features.add_if(
            Feature::JoinAppositionPlural,
            is_one
                && reading.parts.iter().any(apposes)
                && reading.parts.iter().chain([part]).any(is_plural),
        );
        features.add_if(
            Feature::JoinAppositionGuessed,
            is_close && earlier.has(Feature::KindGuessed) && !is_plural(last),
        );
        features.add_if(Feature::JoinApposition, is_close);
        features.add_if(Feature::JoinAppositionFar, !is_close && reading.parts.iter().any(apposes));
        if let Some(from) = from.filter(|_| is_listed && self.is_given(last) && self.is_given(part))
        {
            let steps = |to| {
                Vec::from_iter(
                    reading
                        .route(from, to)
                        .into_iter()
                        .skip(1)
                        .map(|node| reading.nodes[node].up.map(|up| up.1)),
                )
            };
            features.add_if(
                Feature::Parallel,
                from != part.node && steps(last.node) == steps(part.node),
            );
        }
        // Whether the thing after a link's name, or the one before it, should be the subject.
        let expected = match (grammar(earlier), grammar(mention)) {
            (Some(Grammar::Noun), None) => {
                (has("of") || has("by")).then(|| (last, part, has("of")))
            }
            (Some(grammar), None) => Some((last, part, (grammar == Grammar::Passive) != has("by"))),
            (None, Some(Grammar::Passive)) => Some((
                part,
                last,
                query.text(mention.span.end) == "by"
                    || mention.span.end == query.words.len()
                        && !query.words.iter().any(|word| is_among(word.text(), "did does do")),
            )),
            (None, Some(Grammar::Verb)) => Some((part, last, query.text(mention.span.end) != "by")),
            (None, Some(Grammar::Noun)) => (query.text(mention.span.end) != "of"
                && !query.words[mention.span.end - 1].lexeme.is_verb())
            .then_some((part, last, true)),
            _ => None,
        };
        if let Some((link, other, is_subject)) =
            expected.filter(|(_, other, _)| is_beside && other.subject.is_none())
        {
            let Some(subject) = link.subject else { return features };
            let is_on_subject_side = reading.route(link.node, other.node).contains(&subject);
            let is_ambiguous = self
                .ways
                .meet(reading.nodes[subject].shapes, reading.nodes[link.node].shapes)
                .is_some();
            let feature = if is_on_subject_side == is_subject {
                Feature::DirectionAgrees
            } else {
                Feature::DirectionDisagrees
            };
            features.add(feature, if is_ambiguous { 1.0 } else { 0.3 });
        }
        features
    }
}
