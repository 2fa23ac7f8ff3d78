//! What speaks against a result: the readings behind it, and the liberties that it takes.

use crate::Table;
use crate::feature::{Feature, Features};
use crate::rank::{Candidate, Form, Search};
use crate::result;
use crate::search::BEHIND;
use pathloom_store::{Error, Result};

/// The readings that are less far behind than this are run, to see whether they agree.
const NEAR: f32 = 1.0;
/// One with other rows that is less far behind than this always makes the best a guess.
const CLOSE: f32 = 0.4;
/// The most work for one of them, in rows read.
const RIVAL_WORK: u64 = 500_000;

/// The features that make a reading a guess, however far ahead it is.
const GUESSES: [Feature; 6] = [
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
                is_far_fetched || GUESSES.into_iter().any(|own| amount(own) > 0.0)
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
        Ok(Some(signs))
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
