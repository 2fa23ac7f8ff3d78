//! What speaks against a result: the readings behind it, and the liberties that it takes.

use crate::Table;
use crate::feature::{Feature, Features};
use crate::rank::{Candidate, Form, Search};
use crate::reading::{Measure, Reading};
use crate::result;
use crate::search::BEHIND;
use crate::words::class::is_among;
use pathloom_store::{Error, Result};

/// The readings that are less far behind than this are run, to see whether they agree.
const NEAR: f32 = 1.0;
/// One with other rows that is less far behind than this always makes the best a guess.
const CLOSE: f32 = 0.4;
/// A few rows may well tie for the top. More than this suggest that the wrong thing was measured.
const TIES: usize = 2;
/// A word is taken for one of the schema, though its cosine with another is greater by this much.
const PASSED_OVER: f32 = 0.35;
/// The most work for one of them, in rows read.
const RIVAL_WORK: u64 = 500_000;

/// The features that make a reading a guess, however far ahead it is.
const GUESSES: [Feature; 10] = [
    Feature::WordIsLink,
    Feature::NegationLoose,
    Feature::OperandArbitrary,
    Feature::OperandOfUnknownScale,
    Feature::ComparedNamesake,
    Feature::OperandInMixedUnits,
    Feature::PolarApart,
    Feature::ThingAmongEquals,
    Feature::UnitLeftOut,
    Feature::ValueIsYear,
];

impl Search<'_, '_> {
    /// The features by which doubt is weighed, unless the result is a guess whatever they are.
    /// Drops from `others` the near readings that give the same rows.
    pub(crate) fn signs(
        &self,
        candidate: &Candidate,
        table: &Table,
        others: &mut Vec<&Candidate>,
    ) -> Result<Option<Features>> {
        // The words may well mean a reading that has lost only because it has no rows.
        let has_overtaken = |other: &Candidate| {
            matches!(other.form, Form::Tree(_)) && other.promise > candidate.promise + NEAR
        };
        for at in (0..others.len()).rev() {
            if (others[at].score > candidate.score - NEAR || has_overtaken(others[at]))
                && let Some(theirs) = self.table(others[at], RIVAL_WORK)?
                && self.agree([(candidate, table), (others[at], &theirs)])?
            {
                others.remove(at);
            }
        }
        let lead = others.first().map_or(BEHIND, |rival| candidate.score - rival.score);
        let is_guess = match &candidate.form {
            Form::Names(names) => {
                names.phrases.iter().any(|&at| self.mentions.probes[at].1[0].slipped)
            }
            Form::Tree(reading) => {
                let amount = |feature| reading.features.amount(feature);
                // "The running time of series" is not that of the films with the same actors.
                let is_far_fetched = amount(Feature::JoinDisowns) > 0.0
                    && amount(Feature::Sibling) > amount(Feature::SiblingAsked);
                let drops_same =
                    self.mentions.query.select(|word| word.text() == "same") & !reading.used != 0
                        && amount(Feature::Sibling) == 0.0;
                let passes_over = amount(Feature::WordBehind) > PASSED_OVER;
                is_far_fetched
                    || drops_same
                    || passes_over
                    || GUESSES.into_iter().any(|own| amount(own) > 0.0)
            }
        };
        if lead < CLOSE || is_guess || others.iter().copied().any(has_overtaken) {
            return Ok(None);
        }
        let mut signs = candidate.features().clone();
        signs.add(Feature::Result, 1.0);
        signs.add(Feature::ResultLead, lead.min(BEHIND));
        let words = self.mentions.query.content().count_ones().max(1);
        signs.add(Feature::ResultScore, (candidate.score / words as f32).min(2.0));
        signs.add(Feature::ResultWords, (words as f32).ln());
        let rivals = others.iter().map(|other| (other.score - candidate.score).exp());
        signs.add(Feature::ResultRivals, rivals.sum::<f32>().min(2.0));
        if let Form::Tree(reading) = &candidate.form {
            self.note_table(reading, table, &mut signs);
        }
        Ok(Some(signs))
    }

    /// Notes whether a table has the form that the sentence leads one to expect.
    fn note_table(&self, reading: &Reading, table: &Table, signs: &mut Features) {
        let (words, asked) = (&self.mentions.query.words, &reading.columns[..reading.asked]);
        let clauses =
            words.iter().filter(|word| is_among(word.text(), "that who whose which where"));
        signs.add(Feature::ResultClauses, clauses.count() as f32);
        signs.add_if(Feature::ResultOneRow, table.len() == 1);
        let top = reading.order.and_then(|order| order.top);
        signs.add_if(Feature::ResultManyTies, top.is_some_and(|top| table.len() > top + TIES));
        let is_thing =
            |own: &Measure| own.aggregate.is_none() && !self.reader.is_value(reading, own.node);
        signs.add_if(Feature::ResultMixedColumns, asked.len() > 1 && asked.iter().any(is_thing));
        // Each "and" or comma brings one more column or condition.
        let items = 1 + words
            .iter()
            .filter(|word| word.text() == "and" || word.token.marks.contains(','))
            .count();
        let given = reading.nodes.iter().filter(|node| node.anchor.is_some()).count();
        signs.add_if(
            Feature::ResultFewColumns,
            items > asked.len() + reading.tests.len() + given.saturating_sub(1),
        );
        signs.add_if(Feature::ResultManyColumns, items + reading.each.len() < asked.len());
    }

    /// Whether each column that one of two readings asks for is also shown by the other.
    fn agree(&self, [a, b]: [(&Candidate, &Table); 2]) -> Result<bool> {
        const LABELLED: usize = 300;
        let columns = |(candidate, table): (&Candidate, &Table)| {
            let (width, mut columns) =
                (if table.is_empty() { 0 } else { table.row(0).count() }, Vec::new());
            for column in 0..width {
                let label = |cell| match cell {
                    result::Cell::Stored(term) if table.len() <= LABELLED => {
                        self.context.labeler.label_of(term)
                    }
                    result::Cell::Stored(term) => Ok(term.0.to_string()),
                    result::Cell::Computed(spelling) => {
                        Ok(spelling.split('"').nth(1).unwrap_or(spelling).to_owned())
                    }
                };
                columns.push(
                    table
                        .values(column)
                        .into_iter()
                        .map(label)
                        .collect::<Result<std::collections::BTreeSet<_>>>()?,
                );
            }
            let asked = if let Form::Tree(reading) = &candidate.form {
                reading.asked.min(width)
            } else {
                width
            };
            Ok::<_, Error>((columns, asked))
        };
        let ((first, _), (second, asked)) = (columns(a)?, columns(b)?);
        Ok(first.is_empty() == second.is_empty()
            && second[..asked].iter().all(|column| first.contains(column)))
    }
}
