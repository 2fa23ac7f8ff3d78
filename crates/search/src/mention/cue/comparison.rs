//! The cues of comparisons and ranges.

use super::{Cues, LESS, MORE};
use crate::feature::{Feature, Features};
use crate::mention::number::years;
use crate::mention::number::{Bound, Quantity, century, decade, quantities};
use crate::mention::scale::{degree, frequency, scale};
use crate::mention::{Aggregate, Comparison, Operand, Operator, Scale};
use crate::words::class::is_among;
use crate::words::query::{Query, words_in};
use crate::words::unit::seconds_in;
use pathloom_text::Lexeme;
use pathloom_text::word_table::Flag;
use std::ops::Range;
use std::rc::Rc;

/// In "between 2 and 3 hours" both ends are hours, and "between 30 and 10" begins at 10.
fn range(query: &Query, low: &Bound, high: &Bound) -> Operand {
    let (mut from, to) = (low.quantity.clone(), high.quantity.clone());
    if let (&Quantity::Number(number), Quantity::Duration(_)) = (&from, &to) {
        from = Quantity::Duration(number * seconds_in(query.text(high.end - 1)).unwrap_or(1.0));
    }
    match (&from, &to) {
        (Quantity::Number(a), Quantity::Number(b)) if a > b => Operand::Range(to, from),
        (Quantity::Date(a), Quantity::Date(b)) if a > b => Operand::Range(to, from),
        _ => Operand::Range(from, to),
    }
}

impl Cues<'_, '_> {
    pub(super) fn comparisons(&mut self, at: usize) {
        let Some(word) = self.query.words.get(at) else { return };
        let symbol = [
            ("!=", Comparison::Unequal),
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
                    "or more|or higher|or greater|or above|or later|or older|or after|and later|and above|and over|and up",
                    Comparison::AtLeast,
                ),
                (
                    "or less|or fewer|or lower|or below|or earlier|or before|or younger|and earlier|and below|and under",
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
        if is_among(self.query.text(at), "multiple several") {
            let one = Operand::Quantity(Quantity::Number(1.0));
            self.add(at..at + 1, Operator::Compare(Comparison::More, one, plain()));
        }
        let periods = [
            (decade(self.query, at), at + 1),
            (century(self.query, at), at + 2),
            (years(self.query, at), at + 2),
        ];
        for ([first, last], end) in
            periods.into_iter().filter_map(|(years, end)| Some((years?, end)))
        {
            let range = Operand::Range(Quantity::Number(first), Quantity::Number(last));
            self.add(at..end, Operator::Compare(Comparison::Equal, range, scale("after").1));
        }
        let led = self.phrase(at, "between|from|in the range of|in the range|range");
        let (start, joints) = led.map_or((at, "to"), |start| (start, "and|to|until|through"));
        for low in quantities(self.query, start) {
            let next = self.phrase(low.end, joints);
            let is_length = |bound: &Bound| matches!(bound.quantity, Quantity::Duration(_));
            let highs = next.iter().flat_map(|&next| quantities(self.query, next));
            for high in highs.filter(|high| is_length(high) || !is_length(&low)) {
                self.add(
                    at..high.end,
                    Operator::Compare(Comparison::Equal, range(self.query, &low, &high), plain()),
                );
            }
        }

        if let Some((end, comparison, scale)) = self.comparative(at) {
            self.operands(at, end, comparison, &scale);
            self.operands_further_on(at..end, comparison, &scale);
        }
        if self.query.text(at) == "same" && (at + 2..at + 5).any(|at| self.query.text(at) == "as") {
            self.add(at..at + 1, Operator::Compare(Comparison::Equal, Operand::Next, plain()));
        }
    }

    /// The words of a comparison up to its operand: "at least", "no older than", "more expensive than".
    pub(super) fn comparative(&self, at: usize) -> Option<(usize, Comparison, Rc<Scale>)> {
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

    /// What is compared may stand inside the cue: "more downloads than average", "at least a salary
    /// of 100". The mention is then its second half, and takes the `lead` along.
    fn operands_further_on(
        &mut self,
        lead: Range<usize>,
        comparison: Comparison,
        scale: &Rc<Scale>,
    ) {
        let joint = if is_among(self.query.text(lead.end), "a an") { "of" } else { "than" };
        let later = (lead.end + 1..lead.end + 4).find(|&at| self.query.text(at) == joint);
        if let Some(at) = later.filter(|_| self.query.text(lead.end - 1) != "than") {
            let known = self.found.len();
            self.operands(at, at + 1, comparison, scale);
            self.found[known..].iter_mut().for_each(|own| own.lead = words_in(&lead));
        }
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
            if self.query.text(end) == "times" {
                self.add(at..end + 1, Operator::Compare(comparison, operand.clone(), frequency()));
            }
            self.add(
                at..end,
                Operator::Compare(comparison, operand, if is_age { ages() } else { scale.clone() }),
            );
        }
    }
}
