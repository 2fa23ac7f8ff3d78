//! The cues of superlatives and of orders.

use super::Cues;
use crate::feature::{Feature, Features};
use crate::mention::number::number;
use crate::mention::scale::{FREQUENT, degree, frequency, is_listed, scale};
use crate::mention::{Aggregate, Operator};
use crate::words::class::is_among;
use pathloom_text::word_table::Flag;

const ORDER: &str = "order ordered ordering ascendingly descendingly sort sorted sorting ranked arranged ascending descending alphabetical \
    alphabetically alphabetic lexicographical lexicographic lexicographically increasing decreasing asc desc reverse reversed";

impl Cues<'_, '_> {
    pub(super) fn extremes(&mut self, at: usize) {
        let (word, mut found) = (self.query.text(at), Vec::new());
        if let Some(adjective) = degree(self.query, at, "est").or(is_among(
            word,
            "most least fewest top maximum minimum max min first last",
        )
        .then_some(word))
        {
            found.push((at + 1, scale(adjective)));
        }
        let offers_choice = (at..self.query.words.len()).any(|at| self.query.text(at) == "or")
            && self.query.text(at.wrapping_sub(1)) == "is"
            && self.query.text(at + 1) != "than";
        if let Some(adjective) = degree(self.query, at, "er").filter(|_| offers_choice) {
            let (greatest, scale) = scale(adjective);
            self.add(at..at + 1, Operator::Extreme { greatest, scale, takes_all: false });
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
        if let Some(end) = self.phrase(at + 1, "times|of times|of the times|number of times") {
            let greatest = found.first().filter(|own| own.1.1.counts).map(|own| own.1.0);
            found.extend(greatest.map(|greatest| (end, (greatest, frequency()))));
        }
        found.extend((word == "majority").then(|| (at + 1, (true, frequency()))));
        for (end, (greatest, scale)) in
            found.into_iter().filter(|_| self.query.text(at.wrapping_sub(1)) != "at")
        {
            if !is_among(word, "most fewest top first last")
                && !scale.is_frequency
                && (scale.counts || scale.is_temporal)
            {
                let aggregate = if greatest { Aggregate::Greatest } else { Aggregate::Least };
                let mut features = Features(vec![(Feature::ExtremeAsAggregate, 1.0)]);
                let before =
                    at.wrapping_sub(1 + usize::from(self.query.text(at.wrapping_sub(1)) == "the"));
                let chooses =
                    is_among(self.query.text(before), "with has have had having whose top")
                        || before < at && number(self.query, before).is_some();
                features.add_if(Feature::ExtremeAsAggregateChooses, chooses);
                features.add_if(Feature::ExtremeAsAggregateOfTime, scale.is_temporal);
                self.add_with(at..end, Operator::Aggregate(aggregate), features);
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
    pub(super) fn orders(&mut self, at: usize) {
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
        if let Some(end) = self.phrase(at, "starting with the|beginning with the|starting from the")
            && let Some(adjective) = degree(query, end, "est")
        {
            let (greatest, scale) = scale(adjective);
            self.add(at..end + 1, Operator::Extreme { greatest, scale, takes_all: true });
        }
        if is_among(query.text(at), "from high low") {
            let side = |start: usize| {
                let start = self.phrase(start, "the").unwrap_or(start);
                let last = start
                    + usize::from(
                        is_among(query.text(start), "most least")
                            && is_among(query.text(start + 1), "recent recently expensive popular"),
                    );
                let adjective = degree(query, last, "est").unwrap_or(query.text(last));
                is_listed(adjective).then(|| (last + 1, scale(adjective).0))
            };
            let both = side(at + usize::from(query.text(at) == "from"))
                .and_then(|(end, descending)| Some((side(self.phrase(end, "to")?)?.0, descending)));
            if let Some((end, descending)) = both {
                self.add(at..end, Operator::Order { descending, is_alphabetical: false });
            }
        }
    }
}
