//! Mentions of operators, by the words that are their cues.

use super::number::{Bound, Quantity, century, decade, number, quantities};
use crate::words::unit::seconds_in;

use super::scale::{FREQUENT, degree, is_listed, scale};
use super::{Aggregate, Comparison, Meaning, Mention, Operand, Operator, Place, Scale};
use crate::Context;
use crate::feature::{Feature, Features};
use crate::words::class::{Class, is_among};
use crate::words::query::{Query, Words, members};
use pathloom_text::Lexeme;
use pathloom_text::codes::{Code, codes};
use pathloom_text::word_table::Flag;
use std::ops::Range;
use std::rc::Rc;

/// A longer unit of time is mostly that of the number itself: "over 30 years".
const DAY: f64 = 86_400.0;
const MORE: &str =
    "more greater over above exceeding exceed exceeds beyond after piu mehr plus mas";
const LESS: &str = "less fewer under below before meno weniger moins menos";
const NOT: &str = "not no without never none except excluding neither nor non lacking lack lacks dont doesnt didnt \
    isnt arent outside ohne nicht kein keine sans sin senza";
const ORDER: &str = "order ordered ordering ascendingly descendingly sort sorted sorting ranked arranged ascending descending alphabetical \
    alphabetically alphabetic lexicographical lexicographic lexicographically increasing decreasing asc desc reverse reversed";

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
        if is_not || cues.phrase(at, "other than|rather than|apart from").is_some() {
            cues.add(
                at..cues.phrase(at, "other than|rather than|apart from").unwrap_or(at + 1),
                Operator::Not,
            );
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
                features.add_if(Feature::CountByAmount, self.query.text(at) == "amount");
                self.add_with(at..end, Operator::Aggregate(aggregate), features);
                if end > at + 2 && aggregate != Aggregate::Count {
                    self.add(at..at + 1, Operator::Aggregate(aggregate));
                }
            }
        }
    }

    fn comparisons(&mut self, at: usize) {
        let Some(word) = self.query.words.get(at) else { return };
        let symbol = [
            (">=", Comparison::AtLeast),
            ("<=", Comparison::AtMost),
            (">", Comparison::More),
            ("<", Comparison::Less),
        ];
        let symbol = symbol
            .into_iter()
            .find(|(symbol, _)| word.token.marks.contains(symbol))
            .map(|found| found.1);
        let plain = || scale("more").1;
        for Bound { quantity, end } in quantities(self.query, at) {
            let trailing = [
                (
                    "or more|or higher|or greater|or above|or later|or older|and above|and over|and up",
                    Comparison::AtLeast,
                ),
                (
                    "or less|or fewer|or lower|or below|or earlier|and below|and under",
                    Comparison::AtMost,
                ),
            ];
            let trailing = trailing
                .into_iter()
                .find_map(|(phrases, comparison)| Some((self.phrase(end, phrases)?, comparison)));
            let (end, comparison) = trailing.unwrap_or((end, symbol.unwrap_or(Comparison::Equal)));
            let mut features = Features::default();
            features.add_if(Feature::BareNumber, comparison == Comparison::Equal);
            let is_led = is_among(self.query.text(at.wrapping_sub(1)), "in from of on");
            features.add_if(
                Feature::BareTime,
                comparison == Comparison::Equal && is_led && quantity.is_temporal(),
            );
            self.add_with(
                at..end,
                Operator::Compare(comparison, Operand::Quantity(quantity), plain()),
                features,
            );
        }
        let periods = [(decade(self.query, at), at + 1), (century(self.query, at), at + 2)];
        for ([first, last], end) in
            periods.into_iter().filter_map(|(years, end)| Some((years?, end)))
        {
            let range = Operand::Range(Quantity::Number(first), Quantity::Number(last));
            self.add(at..end, Operator::Compare(Comparison::Equal, range, scale("after").1));
        }
        if let Some(start) = self.phrase(at, "between|from|in the range of|in the range|range") {
            for low in quantities(self.query, start) {
                let next = self.phrase(low.end, "and|to|until|through");
                for high in next.iter().flat_map(|&next| quantities(self.query, next)) {
                    self.add(
                        at..high.end,
                        Operator::Compare(
                            Comparison::Equal,
                            Operand::Range(low.quantity.clone(), high.quantity),
                            plain(),
                        ),
                    );
                }
            }
        }
        if let Some((end, comparison, scale)) = self.comparative(at) {
            self.operands(at, end, comparison, &scale);
        }
    }

    /// The words of a comparison up to its operand: "at least", "no older than", "more expensive than".
    fn comparative(&self, at: usize) -> Option<(usize, Comparison, Rc<Scale>)> {
        use Comparison::{AtLeast, AtMost, Less, More};
        let word = self.query.text(at);
        if is_among(word, "no not") {
            let (end, comparison, scale) = self.comparative(at + 1)?;
            return [(More, AtMost), (Less, AtLeast)]
                .into_iter()
                .find(|pair| pair.0 == comparison)
                .map(|pair| (end, pair.1, scale));
        }
        for (phrases, comparison, adjective) in [
            ("at least|a minimum of", AtLeast, "more"),
            ("at most|up to|a maximum of", AtMost, "more"),
            ("since|on or after|in or after", AtLeast, "after"),
            ("until|on or before|in or before", AtMost, "after"),
            ("prior to", Less, "after"),
        ] {
            if let Some(end) = self.phrase(at, phrases) {
                return Some((end, comparison, scale(adjective).1));
            }
        }
        let (end, (is_more, scale)) = if is_among(word, "more less")
            && self.query.text(at + 2) == "than"
            && self.query.words[at + 1].lexeme.is(Flag::Modifier)
        {
            let (is_more, scale) = scale(self.query.text(at + 1));
            (at + 2, (is_more == (word == "more"), scale))
        } else if is_among(word, MORE) || is_among(word, LESS) {
            (
                at + 1,
                (
                    is_among(word, MORE),
                    scale(if is_among(word, "after before") { "after" } else { "more" }).1,
                ),
            )
        } else {
            (at + 1, scale(degree(self.query, at, "er")?))
        };
        let end = self.phrase(end, "than|di|als|de|que").unwrap_or(end);
        Some(match self.phrase(end, "or equal to|or equals") {
            Some(end) => (end, if is_more { AtLeast } else { AtMost }, scale),
            None => (end, if is_more { More } else { Less }, scale),
        })
    }

    /// Adds a comparison for each operand that may follow its words.
    fn operands(&mut self, at: usize, end: usize, comparison: Comparison, scale: &Rc<Scale>) {
        let start = self
            .phrase(end, "the year of|the year|year|the age of|age of|age|that of|the date|the")
            .unwrap_or(end);
        let mut operands: Vec<_> = quantities(self.query, start)
            .into_iter()
            .map(|bound| (bound.end, Operand::Quantity(bound.quantity)))
            .collect();
        for (phrases, aggregate) in [
            ("average|mean|overall average", Aggregate::Average),
            ("minimum|lowest|smallest", Aggregate::Least),
            ("maximum|highest|largest", Aggregate::Greatest),
        ] {
            operands
                .extend(self.phrase(start, phrases).map(|end| (end, Operand::Overall(aggregate))));
        }
        if operands.is_empty() && (self.query.text(end - 1) == "than" || scale.is_temporal) {
            operands.push((end, Operand::Next));
        }
        for (end, operand) in operands {
            // People "under 20" are so by their age.
            let is_age = (at..start).any(|at| self.query.text(at) == "age")
                || is_among(self.query.text(at), "under over")
                    && matches!(operand, Operand::Quantity(Quantity::Number(10.0..100.0)))
                    && at > 0
                    && self.query.words[at - 1].lexeme.denotes(Flag::Agent);
            let ages = || Rc::new(Scale { nouns: vec![Lexeme::new("age")], ..Scale::default() });
            self.add(
                at..end,
                Operator::Compare(comparison, operand, if is_age { ages() } else { scale.clone() }),
            );
        }
    }

    fn extremes(&mut self, at: usize) {
        let (word, mut found) = (self.query.text(at), Vec::new());
        if let Some(adjective) = degree(self.query, at, "est").or(is_among(
            word,
            "most least fewest top maximum minimum max min first last",
        )
        .then_some(word))
        {
            found.push((at + 1, scale(adjective)));
        }
        let next = self
            .query
            .words
            .get(at + 1)
            .filter(|next| next.lexeme.is(Flag::Modifier) || is_among(next.text(), FREQUENT));
        if let Some(next) = next.filter(|_| is_among(word, "most least")) {
            let (is_more, scale) = scale(next.text());
            found.push((at + 2, (is_more == (word == "most"), scale)));
        }
        for (end, (greatest, scale)) in
            found.into_iter().filter(|_| self.query.text(at.wrapping_sub(1)) != "at")
        {
            if !is_among(word, "most fewest top first last") && (scale.counts || scale.is_temporal)
            {
                let aggregate = if greatest { Aggregate::Greatest } else { Aggregate::Least };
                self.add_with(
                    at..end,
                    Operator::Aggregate(aggregate),
                    Features(vec![(Feature::ExtremeAsAggregate, 1.0)]),
                );
            }
            self.add(at..end, Operator::Extreme { greatest, scale, takes_all: false });
        }
        let is_extreme = |at: usize| {
            degree(self.query, at, "est").is_some()
                || is_among(self.query.text(at), "most least fewest top first last maximum minimum")
        };
        let rows = number(self.query, at)
            .filter(|(rows, _)| rows.fract() == 0.0 && (1.0..1000.0).contains(rows));
        if let Some((rows, end)) = rows.filter(|_| (0..self.query.words.len()).any(is_extreme)) {
            let mut features = Features::default();
            features.add(Feature::TopMany, (rows as f32 / 10.0).ln().max(0.0));
            self.add_with(at..end, Operator::Top(rows as usize), features);
            if self.query.text(at.wrapping_sub(1)) == "top" {
                self.add(at - 1..end, Operator::Top(rows as usize));
            }
        }
    }

    /// "In descending order of", "sorted by", "from the oldest to the youngest".
    fn orders(&mut self, at: usize) {
        let query = self.query;
        let is_cue = |at: usize| is_among(query.text(at), ORDER);
        if is_cue(at) {
            let end = (at..)
                .find(|&end| {
                    !is_cue(end)
                        && !(is_among(query.text(end), "in the an")
                            && (is_cue(end + 1) || is_cue(end + 2)))
                })
                .unwrap_or(at);
            let has = |words: &str| {
                (at..end).any(|at| words.split(' ').any(|word| query.text(at).starts_with(word)))
            };
            let mut features = Features::default();
            features.add_if(
                Feature::OrderByBareWord,
                end == at + 1
                    && at > 0
                    && has("order sort rank")
                    && !is_among(query.text(end), "by them it according"),
            );
            self.add_with(
                at..end,
                Operator::Order {
                    descending: has("desc decreas revers"),
                    is_alphabetical: has("alpha lexi"),
                },
                features,
            );
        }
        if let Some(adjective) = degree(query, at, "est").filter(|_| query.text(at + 1) == "first")
        {
            let (is_more, scale) = scale(adjective);
            self.add(at..at + 2, Operator::Extreme { greatest: is_more, scale, takes_all: true });
        }
        if query.text(at) == "from" {
            let side = |start: usize| {
                let start = self.phrase(start, "the").unwrap_or(start);
                let last = start
                    + usize::from(
                        is_among(query.text(start), "most least")
                            && is_among(query.text(start + 1), "recent expensive popular"),
                    );
                let adjective = degree(query, last, "est").unwrap_or(query.text(last));
                is_listed(adjective).then(|| (last + 1, scale(adjective).0))
            };
            let both = side(at + 1)
                .and_then(|(end, descending)| Some((side(self.phrase(end, "to")?)?.0, descending)));
            if let Some((end, descending)) = both {
                self.add(at..end, Operator::Order { descending, is_alphabetical: false });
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
