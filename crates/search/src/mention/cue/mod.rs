//! Mentions of operators, by the words that are their cues.

mod comparison;
mod order;

use super::number::Quantity;
use crate::words::unit::seconds_in;

use super::scale::degree;
use super::{Aggregate, Meaning, Mention, Operand, Operator, Place};
use crate::Context;
use crate::feature::{Feature, Features};
use crate::words::class::{Class, is_among};
use crate::words::query::{Query, Words, members};
use pathloom_text::codes::{Code, codes};
use std::ops::Range;

/// A longer unit of time is mostly that of the number itself: "over 30 years".
const DAY: f64 = 86_400.0;
const MORE: &str =
    "more greater over above exceeding exceed exceeds beyond after piu mehr plus mas";
const LESS: &str = "less fewer under below before meno weniger moins menos";
const NOT: &str = "not no without never none except excluding neither nor non lacking lack lacks dont doesnt didnt \
    isnt arent outside ohne nicht kein keine sans sin senza";
const EXCEPT: &str = "other than|rather than|apart from|all but|besides";

struct Cues<'a, 'b> {
    context: &'a Context<'b>,
    query: &'a Query,
    found: Vec<Mention>,
}

/// The words that change a query's answer, whether or not a reading has a use for them.
pub(super) fn decisive_words(query: &Query) -> Words {
    let is_decisive = |&at: &usize| {
        let word = query.text(at);
        [NOT, MORE, LESS, "most least fewest average total sum than per or"]
            .iter()
            .any(|list| is_among(word, list))
            || word == "many" && query.text(at.wrapping_sub(1)) == "how"
            || word == "but" && query.text(at.wrapping_sub(1)) == "all"
            || word == "besides"
            || is_contracted_not(query, at)
            || degree(query, at, "est").is_some()
    };
    (0..query.words.len()).filter(is_decisive).map(|at| 1 << at).sum()
}

/// The "t" of "don't".
fn is_contracted_not(query: &Query, at: usize) -> bool {
    query.text(at) == "t"
        && query.words[at].token.typed.is_none()
        && query.text(at.wrapping_sub(1)).ends_with('n')
}

pub(super) fn mentions(context: &Context<'_>, query: &Query) -> Vec<Mention> {
    let mut cues = Cues { context, query, found: Vec::new() };
    for at in 0..query.words.len() {
        cues.aggregates(at);
        cues.comparisons(at);
        cues.extremes(at);
        cues.orders(at);
        cues.texts(at);
        cues.languages(at);
        let word = query.text(at);
        // "No longer than" is a comparison.
        let is_not = is_among(word, NOT) && !(word == "no" && cues.comparative(at).is_some());
        if is_not || cues.phrase(at, EXCEPT).is_some() {
            cues.add(at..cues.phrase(at, EXCEPT).unwrap_or(at + 1), Operator::Not);
        } else if at + 1 < query.words.len() && is_contracted_not(query, at + 1) {
            cues.add(at..at + 2, Operator::Not);
        } else if is_among(word, "or oder") {
            cues.add(at..at + 1, Operator::Or);
        } else if let Some(end) = cues.phrase(at, "each|per|every|grouped by|group by|by|different")
        {
            let mut features = Features::default();
            features.add_if(Feature::GroupedByWeakWord, is_among(word, "by different"));
            let before = query.words.get(at.wrapping_sub(1));
            features.add_if(
                Feature::GroupedByAccident,
                before.is_some_and(|before| match word {
                    "by" => before.lexeme.is_verb(),
                    _ => word == "different" && is_among(before.text(), "many of"),
                }),
            );
            cues.add_with(at..end, Operator::Each, features);
        }
    }
    cues.found
}

impl Cues<'_, '_> {
    fn add(&mut self, span: Range<usize>, operator: Operator) {
        self.add_with(span, operator, Features::default());
    }

    fn add_with(&mut self, span: Range<usize>, operator: Operator, mut features: Features) {
        features.add(Feature::Operator, 1.0);
        features.add(Feature::OperatorWords, (span.len() - 1) as f32);
        let is_bare = matches!(
            operator,
            Operator::Compare(
                _,
                Operand::Quantity(Quantity::Number(_)) | Operand::Range(_, Quantity::Number(_)),
                _
            )
        );
        let unit = seconds_in(self.query.text(span.end)).filter(|_| is_bare);
        features.add_if(Feature::UnitLeftOut, unit.is_some_and(|unit| unit <= DAY));
        self.found.push(Mention::new(self.context, span, Meaning::Operator(operator), features));
    }

    /// The place after the first of some phrases, with bars between them, that begins at `at`.
    fn phrase(&self, at: usize, phrases: &str) -> Option<usize> {
        let begins = |phrase: &&str| {
            phrase.split(' ').zip(at..).all(|(word, at)| self.query.text(at) == word)
        };
        phrases.split('|').find(begins).map(|phrase| at + phrase.split(' ').count())
    }

    fn aggregates(&mut self, at: usize) {
        let ends_clause = self
            .query
            .words
            .get(at + 2)
            .is_none_or(|next| next.text() == "and" || !next.token.marks.is_empty());
        if self.phrase(at, "the number").is_some() && ends_clause {
            self.add(at + 1..at + 2, Operator::Aggregate(Aggregate::Count));
        }
        let count = "how many times|how many|how often|total number of|total count of|number of times|count the number of|number of|numbers of|count of|count|amount of|\
            wie viele|combien|quanti|quante|cuantos|cuantas|quantos|quantas|hoeveel";
        for (phrases, aggregate) in [
            (count, Aggregate::Count),
            (
                "total number of|total amount of|sum of|sum|total|summed|combined|altogether",
                Aggregate::Sum,
            ),
            ("average number of|average|avg|mean", Aggregate::Average),
        ] {
            if let Some(end) = self.phrase(at, phrases) {
                let (mut features, counts) = (Features::default(), aggregate == Aggregate::Count);
                features.add_if(
                    Feature::CountOfDefinite,
                    counts && self.phrase(end - 1, "of the").is_some(),
                );
                features.add_if(Feature::CountByPlural, self.query.text(at) == "numbers");
                features.add_if(Feature::CountByAmount, self.query.text(at) == "amount");
                self.add_with(at..end, Operator::Aggregate(aggregate), features);
                if end > at + 2 && aggregate != Aggregate::Count {
                    self.add(at..at + 1, Operator::Aggregate(aggregate));
                }
            }
        }
    }

    /// "In German", "the French name".
    fn languages(&mut self, at: usize) {
        let is_tag = |code: &Code| code.sort == "language" && code.text.len() == 2;
        if let Some(tag) = codes(self.query.text(at)).into_iter().find(is_tag) {
            self.add_with(
                at..at + 1,
                Operator::Language(tag.text),
                Features(vec![(Feature::Language, 1.0)]),
            );
        }
    }

    /// "Starts with", "containing the letter", "has the substring".
    fn texts(&mut self, at: usize) {
        let word = self.query.text(at);
        let place = match word {
            _ if is_among(word, "start starts starting begin begins beginning") => {
                self.phrase(at + 1, "with").map(|end| (end, Place::Start))
            }
            _ if is_among(word, "end ends ending") => {
                self.phrase(at + 1, "with|in").map(|end| (end, Place::End))
            }
            _ if is_among(word, "contain contains containing include includes including like") => {
                Some((at + 1, Place::Anywhere))
            }
            _ => is_among(word, "letter substring word string").then_some((at, Place::Anywhere)),
        };
        let Some((end, place)) = place else { return };
        let noun = self.phrase(end, "the|a").unwrap_or(end);
        let start = self
            .phrase(noun, "letters|letter|substring|word|string|character|phrase|text")
            .unwrap_or(end);
        let Some(first) = self.query.words.get(start) else { return };
        let quoted =
            self.query.select(|word| word.is_quoted() && word.token.quote == first.token.quote);
        let words = members(quoted | 1 << start).filter(|&at| at >= start);
        let typed: Vec<_> =
            words.clone().filter_map(|at| self.query.words[at].token.typed.as_deref()).collect();
        let is_text =
            first.class == Class::Content || start > end || start + 1 == self.query.words.len();
        if let Some(last) = words.last().filter(|_| is_text && !typed.is_empty()) {
            let mut features = Features::default();
            features.add_if(
                Feature::ContainsUnmarked,
                place == Place::Anywhere && start == end && !self.query.is_marked(start),
            );
            self.add_with(at..last + 1, Operator::Contains(place, typed.join(" ")), features);
        }
    }
}
