//! Whether "nothing" can be the answer to a reading.

use super::{Reader, Reading};
use crate::feature::Feature;
use crate::mention::Mention;

/// A query of more words than this has more ways to be misread.
const LONG: usize = 8;
/// The features that say that a reading has taken a liberty.
const LIBERTIES: [Feature; 9] = [
    Feature::WordDistance,
    Feature::Step,
    Feature::TextOrdinary,
    Feature::TextPart,
    Feature::TextHead,
    Feature::TextOrdinaryInSentence,
    Feature::TextOrdinaryPart,
    Feature::Category,
    Feature::Sibling,
];

impl Reader<'_, '_> {
    /// Lowers the score of a reading that the graph has nothing for.
    pub(crate) fn note_no_rows(&self, reading: &mut Reading) {
        let is_foreseen = reading.is_yes_no
            || reading.features.has(Feature::ThingLacksLink)
            || reading.features.has(Feature::ValueOfNamesake);
        self.add(reading, if is_foreseen { Feature::NoRowsForeseen } else { Feature::NoRows }, 1.0);
        let liberties = reading.features.0.iter().filter(|own| LIBERTIES.contains(&own.0)).count();
        self.add(reading, Feature::NoRowsPerGuess, liberties as f32);
        self.add_if(reading, Feature::NoRowsInSentence, self.mentions.query.words.len() > LONG);
    }

    /// Whether only rows could show that a reading is meant, so that it is void without any.
    pub(crate) fn needs_rows(&self, reading: &Reading) -> bool {
        let mentions = || reading.parts.iter().map(|part| self.mention(part));
        // Names that are not joined in this way may be in another, or not at all.
        let is_only_names = reading.operators.is_empty()
            && reading.tests.is_empty()
            && reading.parts.len() > 1
            && reading.parts.iter().all(|part| self.is_given(part))
            && self.mentions.query.words.iter().all(|word| !word.is_function());
        let is_unknown = |mention: &Mention| {
            mention.has(Feature::NameUnknown) || mention.has(Feature::KindGuessed)
        };
        // In "who wrote the story for it", no one means an obscure thing called "The Story".
        let is_accident = |mention: &Mention| {
            mention.has(Feature::TextOrdinaryInSentence)
                && mention.features.amount(Feature::ThingOutshone) < -0.3
        };
        is_only_names || mentions().all(is_unknown) || mentions().any(is_accident)
    }
}
